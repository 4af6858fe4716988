// The prices view: now, today, tomorrow, and the parts of one hour's price.

/** @import {Context, Hour, Slot, Status} from "../types.js" */
/** @import {Scale} from "./chart.js" */
import { HOUR, athensHour, dayAfter, hourOf, runsOf, slotsOf } from "../calendar.js";
import { h } from "../dom.js";
import { chart, marksFor, scaleFor } from "./chart.js";
import { empty, notes, sources, viewLink } from "./common.js";

const PARTS = /** @type {const} */ (["supply", "regulated", "taxes"]);
const PRICES_LATE_FROM = 15;

/** @param {Context} context */
export function pricesView(context) {
  const { status, texts, choices } = context;
  const date = status.now.slice(0, 10);
  const today = slotsOf(date, status.today);
  const tomorrow = slotsOf(dayAfter(date), status.tomorrow);
  // Tomorrow's first hour comes with today's auction, and is not yet a day's prices.
  const knowsTomorrow = status.tomorrow.length > 1;
  if (!status.today.length && !knowsTomorrow) {
    return [
      empty(texts.prices.none, status.price_notes.join(" ") || texts.prices.noneAdvice),
    ];
  }

  const slots = [...today, ...tomorrow];
  const now = slots.findIndex(({ start }) => start === hourOf(status.now));
  const picked = slots.find(({ start }) => start === choices.hour) ?? slots[now];
  const pickedDay = today.includes(picked) ? texts.prices.today : texts.prices.tomorrow;
  return [
    headline(context, slots[now], slots[now + 1]),
    ...(isFlat(status)
      ? [h("p", {}, texts.prices.flat)]
      : days(context, date, today, tomorrow)),
    parts(context, pickedDay, picked),
    h("p.muted.small", {}, texts.prices.footnote),
    sources(status.price_source ? [status.price_source] : []),
    notes(status.price_notes, status.price_estimated ? texts.whyEstimated : undefined),
  ];
}

/** @param {Status} status */
const isFlat = ({ follows_market, dual_zone, today, tomorrow }) =>
  !follows_market &&
  !dual_zone &&
  new Set([...today, ...tomorrow].map((hour) => hour.expected_price)).size === 1;

/** @param {Context} context @param {string} date @param {Slot[]} today @param {Slot[]} tomorrow */
function days(context, date, today, tomorrow) {
  const { status, texts } = context;
  const scale = scaleFor([...status.today, ...status.tomorrow]);
  const isLate = athensHour(Date.parse(status.now)) >= PRICES_LATE_FROM;
  return [
    day(context, texts.prices.today, date, today, scale),
    status.tomorrow.length > 1
      ? day(context, texts.prices.tomorrow, dayAfter(date), tomorrow, scale)
      : h(
          "p.muted",
          {},
          isLate ? texts.prices.tomorrowMissing : texts.prices.tomorrowLater,
        ),
    status.follows_market && h("div.buttons", {}, viewLink(context, "week")),
  ];
}

/** @param {Context} context @param {Slot} now @param {Slot} next */
function headline(context, now, next) {
  const { status, texts, format } = context;
  /** @param {Slot} slot */
  const price = ({ hour }) =>
    hour ? `${status.price_estimated ? "≈ " : ""}${format.price(hour.price)}` : "—";
  const trend = Math.sign((next.hour?.price ?? NaN) - (now.hour?.price ?? NaN));
  return h(
    "div.headline",
    {},
    h(
      "div",
      {},
      h(
        "p.muted",
        {},
        `${texts.prices.now} · ${format.hours(now.start, now.start + HOUR)}`,
      ),
      h("p.figure", {}, price(now), h("small", {}, " €/kWh")),
    ),
    h(
      "div.beside",
      {},
      h("p.muted", {}, texts.prices.nextHour),
      h("p.second", {}, trend > 0 && "↑ ", trend < 0 && "↓ ", price(next)),
    ),
  );
}

/**
 * @param {Context} context @param {string} name @param {string} date
 * @param {Slot[]} slots @param {Scale} scale
 */
function day(context, name, date, slots, scale) {
  const { format } = context;
  const prices = slots.flatMap(({ hour }) => (hour ? [hour.price] : []));
  const extremes = [Math.min(...prices), Math.max(...prices)].map(format.price);
  return h(
    "section.day",
    {},
    h(
      "div.row",
      {},
      h("h3", {}, name, h("span.muted", {}, ` · ${format.weekday(date)}`)),
      prices.length > 0 && h("span.muted", {}, [...new Set(extremes)].join(" – ")),
    ),
    chart(context, name, slots, scale),
    legend(context, slots),
  );
}

/** Each mark of the chart with its hours. @param {Context} context @param {Slot[]} slots */
function legend(context, slots) {
  return h(
    "ul.legend",
    {},
    marksFor(context).map(({ kind, name, applies }) => {
      const runs = runsOf(slots, applies);
      const hours = runs.map(({ start, end }) => context.format.hours(start, end));
      return (
        runs.length > 0 &&
        h(
          "li",
          {},
          h("i.mark", { class: kind }),
          h(
            "span",
            {},
            `${name} `,
            hours.flatMap((run, index) => [index > 0 && ", ", h("b", {}, run)]),
          ),
        )
      );
    }),
  );
}

/** @param {Context} context @param {string} dayName @param {Slot} slot */
function parts(context, dayName, { start, hour }) {
  const { texts, format } = context;
  return h(
    "section.panel.parts",
    {},
    h(
      "div.row",
      {},
      h("h3", {}, `${dayName} ${format.hours(start, start + HOUR)}`),
      h("b", {}, hour ? `${format.price(hour.price)} €/kWh` : texts.prices.unknown),
    ),
    hour && partRows(context, hour),
  );
}

/** @param {Context} context @param {Hour} hour */
function partRows(
  { texts, format },
  { parts: amounts, market_price, price, expected_price },
) {
  return [
    h(
      "div.stack",
      {},
      PARTS.map((part) =>
        h("div", { class: part, style: `flex: ${Math.max(0, 1000 * amounts[part])}` }),
      ),
    ),
    ...PARTS.map((part) =>
      h(
        "div.row",
        {},
        h("span", {}, h("i.swatch", { class: part }), texts.groups[part]),
        h("span", {}, format.price(amounts[part])),
      ),
    ),
    format.price(expected_price) !== format.price(price) &&
      h("p.muted.small", {}, texts.prices.expected(format.price(expected_price))),
    market_price !== null &&
      h(
        "div.row.muted",
        {},
        h("span", {}, texts.prices.market),
        h("span", {}, `${format.tick(market_price)} €/MWh`),
      ),
  ];
}
