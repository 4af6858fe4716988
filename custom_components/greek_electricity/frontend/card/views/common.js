// Pieces that several views share.

/** @import {Answer, Context, ViewName} from "../types.js" */
/** @import {Child} from "../dom.js" */
import { h } from "../dom.js";

/** @param {Context["texts"]} texts */
export const loading = (texts) =>
  h("div.state", { role: "status" }, h("span.spinner"), texts.loading);

/** @param {string} title @param {string} [advice] @param {Child} [action] */
export const empty = (title, advice, action) =>
  h("div.state", { role: "status" }, h("strong", {}, title), advice, action);

/** @param {Context["texts"]} texts @param {string | undefined} cause @param {() => void} retry */
export const failure = (texts, cause, retry) =>
  h(
    "div.state",
    { role: "alert" },
    h("strong", {}, texts.failed),
    cause,
    h("button.link", { onclick: retry }, texts.retry),
  );

/** What stands in for an answer that failed or has yet to come. @param {Context} context @param {Answer} answer */
export function pending({ texts, retry }, { value, error }) {
  if (error !== undefined) return failure(texts, error, retry);
  return value === undefined && loading(texts);
}

/** @param {Context} context */
export const withoutMeter = (context) =>
  empty(
    context.texts.noMeter,
    context.texts.noMeterAdvice,
    h("div.buttons", {}, viewLink(context, "bills"), viewLink(context, "meter")),
  );

/** @param {Context} context @param {ViewName} view @param {Child} [badge] */
export const viewLink = ({ texts, choose }, view, badge) =>
  h(
    "button.link",
    {
      id: `open-${view}`,
      onclick: () => choose({ opened: view, form: null, showsAll: false }, "#back"),
    },
    texts.views[view],
    badge,
  );

/** @param {Context["texts"]} texts */
export const settingsLink = (texts) =>
  h(
    "a.link",
    { href: "/config/integrations/integration/greek_electricity" },
    texts.openSettings,
  );

/** @param {string} text @param {string} [kind] */
export const chip = (text, kind) => h("span.chip", { class: kind }, text);

/** @param {string[]} sentences @param {string} [title] */
export const notes = (sentences, title) =>
  sentences.length > 0 &&
  h(
    "aside.notes",
    {},
    title && h("strong", {}, title),
    sentences.map((sentence) => h("p", {}, sentence)),
  );

/** Where the supply prices come from. @param {{text: string}[]} origins */
export const sources = (origins) =>
  origins.length > 0 &&
  h("p.muted.small.sources", {}, origins.map(({ text }) => text).join(" "));

/** A bar filled to a share, for the eye alone: the figures stand beside it. @param {number} share */
export const gauge = (share) =>
  h(
    "div.gauge",
    {},
    h("div", { style: `width: ${percent(Math.min(1, Math.max(0, share || 0)))}` }),
  );

/** @param {number} share */
export const percent = (share) => `${(100 * share).toFixed(2)}%`;

/** @param {Context} context */
export const historyProgress = ({ status: { history }, texts, format }) =>
  history &&
  h(
    "div.progress.muted",
    { role: "status" },
    texts.pricingHistory(format.percent(history.done / history.total)),
    gauge(history.done / history.total),
  );

/**
 * The index to which a key moves among `length` items; the same for any other key.
 * @param {KeyboardEvent} event @param {number} index @param {number} length
 */
export function indexAfterKey(event, index, length) {
  const moves = {
    ArrowLeft: index - 1,
    ArrowRight: index + 1,
    Home: 0,
    End: length - 1,
  };
  if (!(event.key in moves) || event.altKey || event.metaKey) return index;
  event.preventDefault();
  return Math.min(length - 1, Math.max(0, Reflect.get(moves, event.key)));
}

const SHOWN_AT_FIRST = 6;

/** The last few of some rows, with a way to see them all. @param {Context} context @param {Child[]} rows */
export function newestFirst({ texts, choices: { showsAll }, choose }, rows) {
  const isCut = !showsAll && rows.length > SHOWN_AT_FIRST;
  return h(
    "div.list",
    {},
    rows.slice(isCut ? -SHOWN_AT_FIRST : 0).reverse(),
    isCut &&
      h(
        "button.link",
        { onclick: () => choose({ showsAll: true }) },
        texts.compare.showAll(rows.length),
      ),
  );
}

/** @param {string} summary @param {{name: string, reason: string}[]} products */
export const reasons = (summary, products) =>
  products.length > 0 &&
  h(
    "details.reasons.small",
    {},
    h("summary.muted", {}, summary),
    products.map(({ name, reason }) =>
      h("p", {}, h("b", {}, name), h("span.muted", {}, reason)),
    ),
  );
