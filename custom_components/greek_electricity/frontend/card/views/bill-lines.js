// A bill's lines in the paper bill's groups, each with its working.

/** @import {Bill, Context, Group, Line} from "../types.js" */
import { h } from "../dom.js";

/** @type {Group[]} */
const GROUPS = ["supply", "regulated", "taxes", "third_party"];

/** @param {Context} context @param {Bill} bill */
export function billLines(context, bill) {
  const { texts, format } = context;
  return h(
    "div.paper",
    {},
    GROUPS.map((group) => {
      const lines = bill.lines.filter((line) => line.group === group);
      return (
        lines.length > 0 &&
        h(
          "details",
          { open: group === "supply" || undefined },
          h(
            "summary.row",
            {},
            h("span", {}, texts.groups[group]),
            h("span", {}, format.money(bill[group])),
          ),
          lines.map((line) => lineRow(context, line)),
        )
      );
    }),
    h(
      "div.row.total",
      {},
      h("span", {}, texts.bill.total),
      h("span", {}, format.money(bill.total)),
    ),
  );
}

/** @param {Context} context @param {Line} line */
function lineRow(context, line) {
  const { texts, format } = context;
  return h(
    "div.row.line",
    {},
    h(
      "span",
      {},
      Reflect.get(texts.lines, line.key) ?? line.key,
      h("small.muted", {}, working(context, line)),
    ),
    h("span", {}, format.money(line.amount)),
  );
}

/** @param {Context} context @param {Line} line */
function working({ texts: { bill }, format }, { key, quantity, unit, rate }) {
  if (typeof quantity !== "number") return undefined;
  const amount = format.quantity(quantity);
  if (unit === "EUR") {
    return `${format.money(quantity)}${rate ? ` × ${format.percent(rate)}` : ""}`;
  }
  const measured = unit === "days" ? bill.days(amount) : `${amount} ${unit}`;
  if (typeof rate !== "number") return measured;
  const yearly = key === "broadcast_fee" || unit === "kVA" || unit === "m²";
  const per = yearly ? bill.year : unit === "days" ? bill.month : unit;
  return `${measured} × ${format.rate(rate)} €/${per}`;
}
