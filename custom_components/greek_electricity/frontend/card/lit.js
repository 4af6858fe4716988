// Lit, as Home Assistant's frontend hands it to custom cards.
// Import this only once `home-assistant` is defined.

/** @import * as Lit from "lit" */

/** @type {typeof Lit.nothing} */
export const nothing = /** @type {any} */ (Symbol.for("lit-nothing"));

/**
 * What can stand between tags. Not `false`, which Lit would show as a word.
 * @typedef {Lit.TemplateResult | string | typeof nothing | null | undefined} Piece
 * @typedef {Piece | Piece[]} Content
 */

// The frontend puts `html` and `css` on LitElement's prototype.
let prototype = customElements.get("home-assistant")?.prototype;
while (!Object.hasOwn(prototype, "html")) prototype = Object.getPrototypeOf(prototype);

/** @type {typeof Lit.LitElement} */
export const LitElement = prototype.constructor;
/** @type {typeof Lit.html} */
export const html = prototype.html;
/** @type {typeof Lit.css} */
export const css = prototype.css;

/**
 * Stands in for Lit's live(), which the frontend does not hand out. A half-typed date
 * has the value "", and `.value` would write that back and wipe the rest of it.
 * @param {ParentNode} root Its controls that have a `.liveValue` are given it.
 */
export function showLiveValues(root) {
  /** @type {NodeListOf<HTMLInputElement & {liveValue?: string}>} */
  const controls = root.querySelectorAll("input, textarea");
  for (const control of controls) {
    const { value, liveValue = value } = control;
    if (value !== liveValue) control.value = liveValue;
  }
}
