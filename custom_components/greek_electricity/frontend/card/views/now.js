// The opening view: the price, the bill, and the one most useful piece of advice.

/** @import {Context, ViewName} from "../types.js" */
import { hourOf, runsOf, slotsOf } from "../calendar.js";
import { h } from "../dom.js";
import { pricesView } from "./prices.js";

// A tier is not worth a word for less, and no home can live on less.
const LEAST_EUROS = 5;
const LEAST_DAILY_KWH = 3;

/** @typedef {{text: string, view?: ViewName}} Advice */

/** @param {Context} context */
export function nowView(context) {
  const [headline, ...days] = pricesView(context);
  return [headline, h("div.panel", {}, billRow(context), adviceRow(context)), ...days];
}

/** @param {Context} context */
function billRow(context) {
  const {
    status: { bill, projection, has_meter },
    texts,
    format,
  } = context;
  if (!bill)
    return linkRow(
      context,
      "bill",
      has_meter ? texts.bill.noBill : texts.now.enterBill,
    );
  return linkRow(
    context,
    "bill",
    h(
      "span",
      {},
      `${texts.now.bill} `,
      h("b", {}, `${bill.estimated ? "≈ " : ""}${format.money(bill.total)}`),
      projection &&
        h(
          "span.muted",
          {},
          ` ${texts.now.heading(format.roundMoney(projection.total))}`,
        ),
    ),
  );
}

/** @param {Context} context */
function adviceRow(context) {
  const advice =
    aboutTheBill(context) ?? aboutTheProduct(context) ?? aboutToday(context);
  return (
    advice &&
    h(
      "div.advice",
      {},
      advice.view
        ? linkRow(context, advice.view, advice.text)
        : h("p", {}, advice.text),
    )
  );
}

/** What is wrong, or is about to cost money. @param {Context} context @returns {Advice | undefined} */
function aboutTheBill({ status: { open_questions, tier, solar }, texts, format }) {
  if (open_questions) return { text: texts.now.questions, view: "bill" };
  if (solar?.bank?.warning) return { text: solar.bank.warning, view: "solar" };
  if (
    !tier?.warning ||
    tier.warning.extra_cost < LEAST_EUROS ||
    tier.warning.daily_kwh < LEAST_DAILY_KWH
  )
    return undefined;
  const { daily_kwh, extra_cost } = tier.warning;
  return {
    text: texts.now.tier(
      format.quantity(Math.floor(10 * daily_kwh) / 10),
      format.roundMoney(extra_cost),
    ),
    view: "bill",
  };
}

/** @param {Context} context @returns {Advice | undefined} */
function aboutTheProduct({ status: { advice }, texts, format }) {
  const [best] = advice.best;
  if (!best || best.saving < advice.saving_threshold) return undefined;
  return {
    text: texts.now.offer(best.name, format.roundMoney(best.saving)),
    view: "compare",
  };
}

/** @param {Context} context @returns {Advice | undefined} */
function aboutToday({ status, texts, format }) {
  const ahead = slotsOf(status.now.slice(0, 10), status.today).filter(
    ({ start }) => start >= hourOf(status.now),
  );
  const [spike] = runsOf(ahead, (hour) => hour.spike && status.follows_market);
  if (spike) return { text: texts.now.spike(format.hours(spike.start, spike.end)) };
  const [cheap] = runsOf(ahead, (hour) => hour.cheapest);
  return cheap && { text: texts.now.cheap(format.hours(cheap.start, cheap.end)) };
}

/** @param {Context} context @param {ViewName} view @param {import("../dom.js").Child} content */
const linkRow = ({ choose }, view, content) =>
  h(
    "button.leads",
    {
      onclick: () =>
        choose({ view, periodsBack: 0, prices: "year_ahead" }, `#tab-${view}`),
    },
    content,
  );
