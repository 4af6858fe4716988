import { el } from "./el.js";
import { en } from "./en.js";

/** @param {string} language */
export const textsFor = (language) => (language.split("-")[0] === "el" ? el : en);
