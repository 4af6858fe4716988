// The bill view: the running period with its outlook, or an earlier one.

/** @import {Bill, Context, RunningBill} from "../types.js" */
import { h } from "../dom.js";
import { billLines } from "./bill-lines.js";
import { amountDue, nextMonth, projection, tier } from "./bill-outlook.js";
import {
  chip,
  empty,
  historyProgress,
  notes,
  sources,
  pending,
  viewLink,
  withoutMeter,
} from "./common.js";

/** @param {Context} context */
export function billView(context) {
  if (!context.status.has_meter) return [withoutMeter(context)];
  const view = context.choices.periodsBack ? earlierPeriod : runningPeriod;
  const { open_questions } = context.status;
  const badge =
    open_questions > 0 &&
    chip(context.texts.meter.questions(open_questions), "caution");
  return [
    ...view(context),
    historyProgress(context),
    h("div.buttons", {}, viewLink(context, "bills"), viewLink(context, "meter", badge)),
  ];
}

/** @param {Context} context */
function runningPeriod(context) {
  const { status, texts, format } = context;
  const { bill } = status;
  if (!bill) {
    return [
      navigation(context, texts.bill.thisPeriod, true),
      empty(texts.bill.noBill, status.no_bill_notes.join(" ")),
    ];
  }
  return [
    navigation(context, format.period(bill.period_start, bill.period_end), true),
    headline(context, bill, texts.bill.soFar, projection(context)),
    amountDue(context),
    tier(context),
    billLines(context, bill),
    nextMonth(context),
    billNotes(context, bill),
    dataUntil(context, bill),
  ];
}

/** @param {Context} context */
function earlierPeriod(context) {
  const { texts, format, choices } = context;
  const answer = context.ask("bill", { periods_back: choices.periodsBack });
  /** @type {{bill?: Bill | null, has_earlier?: boolean, notes?: string[]}} */
  const { bill, has_earlier = false, notes: obstacles = [] } = answer.value ?? {};
  const waiting = pending(context, answer);
  if (waiting || !bill) {
    return [
      navigation(context, texts.bill.earlierPeriod, has_earlier),
      waiting ||
        (obstacles.length
          ? empty(texts.bill.noBill, obstacles.join(" "))
          : empty(texts.bill.noUsage)),
    ];
  }
  return [
    navigation(context, format.period(bill.start, bill.end), has_earlier),
    headline(context, bill, texts.bill.total),
    billLines(context, bill),
    solarLine(context, bill),
    billNotes(context, bill),
  ];
}

/** @param {Context} context @param {string} period @param {boolean} hasEarlier */
function navigation({ texts, choices: { periodsBack }, choose }, period, hasEarlier) {
  /** @param {"earlier" | "later"} direction @param {number} step @param {boolean} possible */
  const arrow = (direction, step, possible) =>
    h("button.arrow", {
      class: direction,
      "aria-label": texts.bill[direction],
      // A disabled button would drop the keyboard's focus.
      "aria-disabled": !possible,
      onclick: () => possible && choose({ periodsBack: periodsBack + step }),
    });
  return h(
    "div.periods",
    {},
    arrow("earlier", 1, hasEarlier),
    h("h3", { "aria-live": "polite" }, period),
    arrow("later", -1, periodsBack > 0),
  );
}

/**
 * @param {Context} context @param {Bill} bill @param {string} caption
 * @param {import("../dom.js").Child} [beside]
 */
function headline({ texts, format }, bill, caption, beside) {
  return h(
    "div.headline",
    {},
    h(
      "div",
      {},
      h("p.muted", {}, caption, bill.estimated && chip(texts.estimated, "caution")),
      h("p.figure", {}, format.money(bill.total)),
      h("p.muted", {}, `${format.whole(bill.kwh + bill.reduced_kwh)} kWh`),
    ),
    beside,
  );
}

/** @param {Context} context @param {Bill} bill */
const solarLine = ({ texts, format }, { solar }) =>
  typeof solar?.export_kwh === "number" &&
  h(
    "p.muted.small",
    {},
    texts.bill.exported(format.whole(solar.export_kwh)),
    Boolean(solar.netted_kwh || solar.banked_kwh) &&
      ` ${texts.bill.netted(format.whole(solar.netted_kwh), format.whole(solar.banked_kwh ?? 0))}`,
  );

/** @param {Context} context @param {Bill} bill */
const billNotes = ({ texts }, bill) =>
  h(
    "div",
    {},
    sources(bill.sources),
    notes(bill.notes, bill.estimated ? texts.whyEstimated : undefined),
  );

/** @param {Context} context @param {RunningBill} bill */
const dataUntil = ({ texts, format }, { data_until }) =>
  data_until && h("p.muted.small", {}, texts.bill.dataUntil(format.moment(data_until)));
