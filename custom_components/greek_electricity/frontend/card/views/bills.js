// The paper bills that were entered, each with its check.

/** @import {CheckedLine, Context, PaperBill} from "../types.js" */
import { h } from "../dom.js";
import { amountDue } from "./bill-outlook.js";
import { billForm, billReader, idOf, usualUseOfKwh, valuesOf } from "./bills-form.js";
import { chip, newestFirst, notes, pending } from "./common.js";
import { button, formOf, openForm, submit } from "./form.js";

const GROUPS = ["supply", "regulated", "other", "taxes", "third_party", "total"];
const CHIPS = { matches: "good", explained: "caution", differs: "bad" };

/** @param {Context} context */
export function billsView(context) {
  const { texts, ask, choices, canEdit } = context;
  const { form } = choices;
  if (form?.name === "reader") return [billReader(context, form)];
  if (form?.name === "bill") return [billForm(context, form)];
  const answer = ask("action", { action: "list_bills" });
  /** @type {PaperBill[]} */
  const bills = answer.value?.bills ?? [];
  return [
    amountDue(context),
    !bills.length && h("p.muted", {}, texts.bills.advice),
    canEdit
      ? h(
          "div.buttons",
          {},
          h(
            "button.primary",
            { onclick: () => openForm(context, "reader", {}) },
            texts.bills.read,
          ),
          button(texts.bills.type, () =>
            openForm(context, "bill", {
              kind: "settlement",
              ...usualUseOfKwh(context),
            }),
          ),
        )
      : h("p.muted.small", {}, texts.form.adminOnly),
    pending(context, answer),
    newestFirst(
      context,
      bills.map((bill) => billRow(context, bill)),
    ),
  ];
}

/** @param {Context} context @param {PaperBill} bill */
function billRow(context, bill) {
  const { texts, format, choices, choose } = context;
  const isOpen = choices.paperBill === idOf(bill);
  const verdict = bill.verdict
    ? texts.bills.verdicts[bill.verdict]
    : texts.bills.kinds[bill.kind];
  return h(
    "div.item",
    {},
    h(
      "button.row.opener",
      {
        "aria-expanded": isOpen,
        onclick: () => choose({ paperBill: isOpen ? null : idOf(bill), form: null }),
      },
      h("span", {}, format.period(bill.start, bill.end)),
      chip(verdict, bill.verdict ? CHIPS[bill.verdict] : undefined),
    ),
    isOpen && check(context, bill),
  );
}

/** @param {Context} context @param {PaperBill} bill */
function check(context, bill) {
  const { texts, format, canEdit } = context;
  const kwh = bill.total_kwh ?? bill.kwh + bill.reduced_kwh;
  return h(
    "div.list.check",
    {},
    h("strong", { role: "status" }, bill.summary),
    canEdit && bill.causes.length > 0 && apply(context, bill),
    bill.lines.length > 0
      ? table(context, bill.lines)
      : "total" in bill.printed && h("p", {}, format.money(bill.printed.total)),
    kwh >= 0 &&
      h(
        "p.muted",
        {},
        texts.bills.kwh(format.quantity(kwh)),
        bill.sensor_kwh !== null &&
          ` ${texts.bills.sensorKwh(format.quantity(bill.sensor_kwh))}`,
        bill.use_kwh && ` ${texts.bills.kwhInUse}`,
      ),
    notes(bill.notes),
    canEdit && edits(context, bill),
  );
}

/** @param {Context} context @param {PaperBill} bill */
function apply(context, { start, kind, causes }) {
  const { texts, format } = context;
  /** @param {boolean} always */
  const run = (always) => () =>
    submit(context, { name: "apply", values: {} }, "apply_bill_causes", {
      start,
      kind,
      always,
    });
  const isDated = causes.some(
    ({ setting }) => !["month_prices", "reduced_kwh"].includes(setting),
  );
  return h(
    "div.buttons",
    {},
    h(
      "button.primary",
      { onclick: run(false) },
      isDated ? texts.bills.applyFrom(format.day(start)) : texts.bills.apply,
    ),
    isDated && button(texts.bills.applyAlways, run(true)),
  );
}

/** @param {Context} context @param {PaperBill} bill */
function edits(context, bill) {
  const { texts, format, choices } = context;
  const { form } = choices;
  const { start, kind } = bill;
  if (form?.name === "removal") {
    const onSubmit = () => submit(context, form, "remove_bill", { start, kind });
    return formOf(
      context,
      form,
      { label: texts.form.remove, onSubmit },
      h("p", {}, texts.bills.removeThis),
    );
  }
  const values = { ...valuesOf(format, bill), replaces: idOf(bill) };
  return h(
    "div.buttons",
    {},
    button(texts.form.edit, () => openForm(context, "bill", values)),
    button(texts.form.remove, () => openForm(context, "removal", {})),
    form?.refusal && h("p.error", { role: "alert" }, form.refusal.text),
  );
}

/** @param {Context} context @param {CheckedLine[]} lines */
const table = ({ texts, format }, lines) =>
  h(
    "table",
    {},
    h(
      "thead",
      {},
      h(
        "tr",
        {},
        h("td"),
        h("th", {}, texts.bills.printed),
        h("th", {}, texts.bills.computed),
      ),
    ),
    h(
      "tbody",
      {},
      lines.map(({ key, name, printed, computed, difference, agrees }) =>
        h(
          "tr",
          { class: GROUPS.includes(key) ? "group" : undefined },
          h("th", { scope: "row" }, name),
          h(
            "td",
            {},
            format.money(printed),
            agrees === false && h("p.error", {}, format.difference(difference)),
          ),
          h("td", {}, agrees === null ? "?" : format.money(computed)),
        ),
      ),
    ),
  );
