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
            h(
              "span",
              {},
              lines.some(({ key }) => key === "export_credit")
                ? texts.groups.withCredit
                : texts.groups[group],
            ),
            h("span", {}, format.money(bill[group])),
          ),
          [...new Set(lines.map(({ key }) => key))].map((key) =>
            charge(
              context,
              key,
              lines.filter((line) => line.key === key),
            ),
          ),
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

/**
 * A charge's total, over the working of each of its months, zones and tiers.
 * @param {Context} context @param {string} key @param {Line[]} lines
 */
function charge(context, key, lines) {
  const { texts, format } = context;
  const total = lines.reduce((sum, { amount }) => sum + amount, 0);
  const hasZones =
    lines.some(({ zone }) => zone === "reduced") &&
    lines.some(({ zone }) => zone === "normal");
  return h(
    "div.charge",
    {},
    h(
      "div.row",
      {},
      h("span", {}, Reflect.get(texts.lines, key) ?? key),
      h("span", {}, format.money(total)),
    ),
    lines.map((line) =>
      h(
        "p.muted.small",
        {},
        hasZones && line.zone && `${texts.bill.zones[line.zone]}: `,
        working(context, line),
        lines.length > 1 && ` = ${format.money(line.amount)}`,
      ),
    ),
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
