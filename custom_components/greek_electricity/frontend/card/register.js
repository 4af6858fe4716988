// The entry point: defines the card and lists it in the card picker.

import { TAG, suggestionFor } from "./settings.js";
import { textsFor } from "./translations/index.js";

// Home Assistant replaces the element registry and HTMLElement while it starts, and
// would not find a card that was defined before that. The card takes Lit from it too.
await customElements.whenDefined("home-assistant");
const { GreekElectricityCard } = await import("./card.js");

// A page left open across an upgrade is offered the new version too.
if (!customElements.get(TAG)) {
  customElements.define(TAG, GreekElectricityCard);
  const host = /** @type {Window & {customCards?: object[]}} */ (window);
  (host.customCards ??= []).push({
    type: TAG,
    // The picker searches the name, and people look for it in Greek whatever their profile.
    name: "Greek Electricity (ρεύμα, ΔΕΗ)",
    preview: true,
    getEntitySuggestion: suggestionFor,
    get description() {
      return textsFor(document.documentElement.lang).description;
    },
  });
}
