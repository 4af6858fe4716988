// What surrounds a view: the heading, the tabs, and the states without a supply.

/** @import {Bill, Config, Context, Status, ViewName} from "../types.js" */
/** @import {SupplyLink} from "../link.js" */
import { h } from "../dom.js";
import { VIEW_NAMES } from "../settings.js";
import {
  chip,
  empty,
  failure,
  indexAfterKey,
  loading,
  settingsLink,
} from "./common.js";

/**
 * @param {Config} config @param {SupplyLink} link
 * @param {Context["texts"]} texts @param {(entryId: string) => void} follow
 * @param {string} [product]
 */
export function header(config, link, texts, follow, product) {
  /** @type {Partial<Status>} */
  const { title: name, demo } = link.status?.loaded ? link.status : {};
  const picker = !config.entry_id && supplyPicker(link, texts, follow);
  const title = String(config.title ?? "");
  const heading = title || picker || name || "Greek Electricity";
  return h(
    "header",
    {},
    h(
      "div",
      {},
      h("h2", {}, heading),
      h("p.muted", {}, title && picker, product !== heading && product),
    ),
    demo && chip(texts.demo, "caution"),
  );
}

/** @param {SupplyLink} link @param {Context["texts"]} texts @param {(entryId: string) => void} follow */
function supplyPicker({ supplies = [], entryId, status }, texts, follow) {
  if (supplies.length < 2) return undefined;
  return h(
    "select",
    { "aria-label": texts.supply, onchange: (event) => follow(event.target.value) },
    supplies.map(({ entry_id, title }) =>
      h(
        "option",
        { value: entry_id, selected: entry_id === entryId },
        entry_id === entryId && status?.loaded ? status.title : title,
      ),
    ),
  );
}

/** The tabs that apply to a home. @param {Status} status */
function tabsOf({ solar, plans, devices }) {
  const applies = { solar: Boolean(solar), loads: plans.length + devices.length > 0 };
  return VIEW_NAMES.filter((view) => Reflect.get(applies, view) ?? true);
}

/** @param {Context} context */
export const pickedTab = ({ status, choices }) =>
  tabsOf(status).includes(choices.view) ? choices.view : VIEW_NAMES[0];

/** @param {Context} context */
export function tabs(context) {
  const { texts, choose } = context;
  const [names, picked] = [tabsOf(context.status), pickedTab(context)];
  /** @param {KeyboardEvent & {currentTarget: HTMLElement}} event */
  const onkeydown = (event) => {
    const index = indexAfterKey(event, names.indexOf(picked), names.length);
    choose({ view: names[index] });
    event.currentTarget.querySelectorAll("button")[index].focus();
  };
  return h(
    "div.tabs",
    { role: "tablist", onkeydown },
    names.map((view) =>
      h(
        "button",
        {
          id: `tab-${view}`,
          role: "tab",
          "aria-selected": view === picked,
          tabindex: view === picked ? 0 : -1,
          onclick: () => choose({ view }),
        },
        texts.views[view],
      ),
    ),
  );
}

/** Stands in for the tabs, above a view that was opened from another. @param {Context} context @param {ViewName} opened */
export const backBar = ({ texts, choose }, opened) =>
  h(
    "div.row.back",
    {},
    h("h3", {}, texts.views[opened]),
    h(
      "button.link",
      {
        id: "back",
        onclick: () => choose({ opened: null, form: null }, `#open-${opened}`),
      },
      texts.back,
    ),
  );

/** @param {SupplyLink} link @param {Context["texts"]} texts @param {boolean} isStarting */
export function withoutSupply(link, texts, isStarting) {
  const { error, status, supplies } = link;
  if (isStarting) return loading(texts);
  // Without any supply, Home Assistant does not load the integration or its commands.
  if (error?.code === "unknown_command" || (supplies && !link.entryId)) {
    return empty(texts.noSupply, texts.noSupplyAdvice, settingsLink(texts));
  }
  if (status || error?.code === "not_found") {
    return empty(texts.notLoaded, texts.notLoadedAdvice, settingsLink(texts));
  }
  return error ? failure(texts, error.message, () => link.open()) : loading(texts);
}

/** The products of the bill on show, which need not be today's. @param {Context} context */
export function billedProducts({ status, choices, ask }) {
  /** @type {Bill | null | undefined} */
  const bill = choices.periodsBack
    ? ask("bill", { periods_back: choices.periodsBack }).value?.bill
    : status.bill;
  if (!bill) return choices.periodsBack ? "" : status.product_name;
  return bill.products.map(({ name }) => name).join(" → ");
}
