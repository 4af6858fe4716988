// The card's settings: their check, and the form of the visual editor.

/** @import {Config, ViewName} from "./types.js" */
import { textsFor } from "./translations/index.js";

/** @type {ViewName[]} */
export const VIEW_NAMES = ["prices", "bill", "compare"];
const VIEW_SETTINGS = /** @type {const} */ (["all", ...VIEW_NAMES]);

// Home Assistant calls both functions before it hands the card the viewer's profile.
const pageTexts = () => textsFor(document.documentElement.lang);

/** @param {Config} config */
export function checkSettings(config) {
  if (config.view && !VIEW_SETTINGS.includes(config.view)) {
    throw new Error(
      pageTexts().editor.unknownView(config.view, VIEW_SETTINGS.join(", ")),
    );
  }
}

export function settingsForm() {
  const { editor, views } = pageTexts();
  const options = VIEW_SETTINGS.map((value) => ({ value, label: views[value] }));
  /** @typedef {{name: keyof Config}} Field */
  return {
    schema: [
      {
        name: "entry_id",
        selector: { config_entry: { integration: "greek_electricity" } },
      },
      { name: "view", default: "all", selector: { select: { mode: "list", options } } },
      { name: "title", selector: { text: {} } },
    ],
    computeLabel: (/** @type {Field} */ { name }) => editor.labels[name],
    computeHelper: (/** @type {Field} */ { name }) => editor.helpers[name],
    assertConfig: checkSettings,
  };
}
