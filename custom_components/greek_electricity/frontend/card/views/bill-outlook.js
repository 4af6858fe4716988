// Where the running period is heading: its total, the next tier, next month's price.

/** @import {Context} from "../types.js" */
import { h } from "../dom.js";
import { gauge } from "./common.js";

/** @param {Context} context */
export function projection({ status, texts, format }) {
  if (!status.projection) return undefined;
  const { total, low, high } = status.projection;
  const range = new Set([low, high].map(format.roundMoney));
  return h(
    "div.beside",
    {},
    h("p.muted", {}, texts.bill.projected),
    h("p.second", {}, `≈ ${format.roundMoney(total)}`),
    h("p.muted", {}, range.size > 1 && [...range].join(" – ")),
  );
}

/** @param {Context} context */
export function tier({ status, texts, format }) {
  if (!status.tier) return undefined;
  const { charge, limit, used, remaining, whole_volume, warning } = status.tier;
  return h(
    "section.panel.tier",
    { class: warning ? "warning" : undefined },
    h("h3", {}, texts.tier.remaining(format.whole(Math.floor(remaining)))),
    gauge(used / limit),
    h(
      "p.small",
      {},
      `${format.whole(used)} / ${format.whole(Math.floor(limit))} kWh · `,
      whole_volume ? texts.tier.wholeVolume : texts.tier[charge],
    ),
    warning &&
      h(
        "p",
        {},
        texts.tier.warning(
          format.day(warning.expected_date),
          format.money(warning.extra_cost),
          // Rounded up, the advice would lead past the limit.
          format.quantity(Math.floor(10 * warning.daily_kwh) / 10),
        ),
      ),
  );
}

/** @param {Context} context */
export function nextMonth({ status, texts, format }) {
  if (!status.next_month) return undefined;
  const { price, low, high } = status.next_month;
  return h(
    "section.panel",
    {},
    h(
      "div.row",
      {},
      h("h3", {}, texts.bill.nextMonth),
      h("b", {}, `≈ ${format.price(price)} €/kWh`),
    ),
    h(
      "p.muted.small",
      {},
      texts.bill.nextMonthRange(format.price(low), format.price(high)),
    ),
  );
}

/** What the next settlement will ask for, and about when. @param {Context} context */
export const amountDue = ({ status: { amount_due: due }, texts, format }) =>
  due &&
  h(
    "p.panel.due",
    {},
    texts.bills.due(format.roundMoney(due.amount), format.day(due.expected_due_date)),
    due.on_account > 0 && ` ${texts.bills.lessOnAccount(format.money(due.on_account))}`,
  );
