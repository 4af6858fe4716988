import { BILL } from "./bill.js";
import { COMMON } from "./common.js";
import { COMPARE } from "./compare.js";
import { PRICES } from "./prices.js";

export const STYLES = [COMMON, PRICES, BILL, COMPARE].join("");
