import { BILL } from "./bill.js";
import { COMMON } from "./common.js";
import { COMPARE } from "./compare.js";
import { FORMS } from "./forms.js";
import { PRICES } from "./prices.js";

export const STYLES = [COMMON, PRICES, BILL, COMPARE, FORMS];
