// The year ahead: what each product that can be signed today should cost.

/** @import {Context, Option, YearAhead} from "../types.js" */
import { h } from "../dom.js";
import { yearTexts } from "../translations/year.js";
import { notes, pending, reasons } from "./common.js";
import { adviceForm, formButtons } from "./year-forms.js";
import { doNothing, optionRow } from "./year-rows.js";

const BEST_FEW = 3;

/** @param {Context} context */
export function yearView(context) {
  const { status, texts, choices } = context;
  const words = yearTexts(texts);
  if (!status.advice.knows_its_use) {
    const form =
      choices.form?.name === "advice" ? choices.form : { name: "advice", values: {} };
    return [
      h(
        "div",
        {},
        h("p.second", {}, words.needsKwh),
        h("p.muted", {}, words.needsKwhAdvice),
      ),
      context.canEdit
        ? adviceForm(context, form, ["yearly_kwh"])
        : h("p.muted.small", {}, texts.form.adminOnly),
    ];
  }
  const answer = context.ask("compare", { prices: "year_ahead" });
  const waiting = pending(context, answer);
  return [waiting || ranking(context, answer.value), ...formButtons(context)];
}

/** @param {Context} context @param {YearAhead} year */
function ranking(context, year) {
  const { texts } = context;
  const words = yearTexts(texts);
  const open = year.products.filter(({ lacks }) => !lacks.length);
  // A typed offer is always on show, as it was typed in order to be seen.
  const shown = open.filter(
    (option, rank) => rank < BEST_FEW || option.product.startsWith("custom_"),
  );
  /** @param {Option[]} options */
  const list = (options) =>
    h(
      "ol.options",
      {},
      options.map((option) =>
        optionRow(context, year, option, open.indexOf(option) + 1),
      ),
    );
  const others = open.filter((option) => !shown.includes(option));
  const apart = standingApart(year);
  return h(
    "div.stacked",
    {},
    headline(context, year, open),
    doNothing(context, year),
    list(shown),
    h(
      "details",
      {},
      h("summary.link", {}, `${words.others} (${others.length})`),
      filters(context, others),
      list(others.filter((option) => passes(context, option))),
    ),
    apart.length > 0 &&
      h(
        "details",
        {},
        h("summary.link", {}, `${words.apart} (${apart.length})`),
        list(apart),
      ),
    reasons(texts.compare.skipped(year.skipped.length), year.skipped),
    notes(year.notes),
  );
}

/** Those that the home cannot sign as it is, and those that two zones would make cheaper. @param {YearAhead} year */
function standingApart({ products }) {
  const zoned = products.flatMap((option) => {
    const total = option.two_zone_total;
    if (total === null || total >= option.total) return [];
    const difference = option.difference + total - option.total;
    return {
      ...option,
      total,
      difference,
      current: false,
      lacks: [...option.lacks, /** @type {const} */ ("two_zone_meter")],
    };
  });
  return [...products.filter(({ lacks }) => lacks.length), ...zoned].sort(
    (a, b) => a.difference - b.difference,
  );
}

/** @param {Context} context @param {YearAhead} year @param {Option[]} open */
function headline({ texts, format }, year, open) {
  const words = yearTexts(texts);
  const best = open.find(({ current, renewal }) => !current || renewal);
  const scope = h("p.muted", {}, `${words.aYear} · ${format.whole(year.kwh)} kWh`);
  if (!best || best.difference > -1)
    return h("div", {}, h("p.second", {}, words.noSaving), scope);
  return h(
    "div",
    {},
    h("p.muted", {}, words.saving(best.name)),
    h("p.figure", {}, format.roundMoney(-best.difference)),
    scope,
  );
}

/** @param {Context} context @param {Option} option */
const passes = ({ choices: { colour, supplier } }, option) =>
  (!colour || option.colour === colour) && (!supplier || option.supplier === supplier);

/** @param {Context} context @param {Option[]} options */
function filters({ texts, choices, choose }, options) {
  const words = yearTexts(texts);
  /** @param {"colour" | "supplier"} name @param {string} any @param {(value: string) => string} label */
  const filter = (name, any, label) =>
    h(
      "label.field",
      {},
      h("span.muted.small", {}, words[name]),
      h(
        "select",
        { onchange: (event) => choose({ [name]: event.target.value }) },
        ["", ...new Set(options.map((option) => option[name]).sort())].map((value) =>
          h(
            "option",
            { value, selected: value === choices[name] },
            value ? label(value) : any,
          ),
        ),
      ),
    );
  return h(
    "div.pair",
    {},
    filter("colour", words.anyColour, (colour) =>
      Reflect.get(texts.compare.colours, colour),
    ),
    filter("supplier", words.anySupplier, String),
  );
}
