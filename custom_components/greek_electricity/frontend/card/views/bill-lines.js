// A bill's lines in the paper bill's groups, each with its working.

/** @import {Bill, Context, Group, Line} from "../types.js" */
import { h } from "../dom.js";

/** @type {Group[]} */
const GROUPS = ["supply", "regulated", "taxes", "third_party"];

/** @param {Context} context @param {Bill} bill */
export function billLines(context, bill) {
  const { texts, format, choices, choose } = context;
  /** @param {Group} group @param {boolean} isOpen */
  const remember = (group, isOpen) =>
    choose({
      openGroups: GROUPS.filter((each) =>
        each === group ? isOpen : choices.openGroups.includes(each),
      ),
    });
  return h(
    "div.paper",
    {},
    GROUPS.map((group) => {
      const lines = bill.lines.filter((line) => line.group === group);
      return (
        lines.length > 0 &&
        h(
          "details",
          {
            open: choices.openGroups.includes(group) || undefined,
            ontoggle: (event) => remember(group, event.target.open),
          },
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
  const hasMonths = new Set(lines.map(({ months }) => months.join())).size > 1;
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
        hasMonths && `${line.months.map(format.month).join(", ")}: `,
        hasZones && line.zone && `${texts.bill.zones[line.zone]}: `,
        working(context, line),
        lines.length > 1 && ` = ${format.money(line.amount)}`,
      ),
    ),
  );
}

/** @param {Context} context @param {Line} line */
function working(
  { texts: { bill }, format },
  { quantity, unit, rate, days, rate_days },
) {
  if (typeof quantity !== "number" || typeof rate !== "number") return undefined;
  if (unit === "EUR") return `${format.money(quantity)} × ${format.percent(rate)}`;
  const measured = unit !== "days" && `${format.exact(quantity)} ${unit} × `;
  if (days === undefined || !rate_days)
    return `${measured}${format.rate(rate)} €/${unit}`;
  const per = rate_days > 31 ? bill.year : bill.month;
  return `${measured || ""}${format.rate(rate)} €/${per} × ${bill.days(`${format.exact(days)}/${rate_days}`)}`;
}
