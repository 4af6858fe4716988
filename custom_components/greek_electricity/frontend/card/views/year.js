// The year ahead: what each product that can be signed today should cost.

/** @import {Context, Option, YearAhead} from "../types.js" */
import { html, nothing } from "../lit.js";
import { yearTexts } from "../translations/year.js";
import { notes, pending, reasons, selectOption, smallPrint } from "./common.js";
import { fold, pair } from "./form.js";
import { adviceForm, formButtons } from "./year-forms.js";
import { doNothing, optionRow } from "./year-rows.js";

const BEST_FEW = 3;

/** @param {Context} context */
export function yearView(context) {
  if (!context.status.advice.knows_its_use) return kwhQuestion(context);
  const answer = context.ask("compare", { prices: "year_ahead" });
  return html`
    ${pending(context, answer) ?? ranking(context, answer.value)}
    ${formButtons(context)}
  `;
}

/** @param {Context} context */
function kwhQuestion(context) {
  const { texts, choices, canEdit } = context;
  const words = yearTexts(texts);
  const form =
    choices.form?.name === "advice" ? choices.form : { name: "advice", values: {} };
  return html`
    <div>
      <p class="second">${words.needsKwh}</p>
      <p class="muted">${words.needsKwhAdvice}</p>
    </div>
    ${canEdit ? adviceForm(context, form, ["yearly_kwh"]) : smallPrint([texts.form.adminOnly])}
  `;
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
  /** @param {Option} option */
  const row = (option) => optionRow(context, year, option, open.indexOf(option) + 1);
  /** @param {Option[]} options */
  const list = (options) =>
    html`<ol class="options">
      ${options.map(row)}
    </ol>`;
  const others = open.filter((option) => !shown.includes(option));
  const apart = standingApart(year);
  const passing = others.filter((option) => passes(context, option));
  const filtered = html`${filters(context, others)} ${list(passing)}`;
  return html`
    <div class="stacked">
      ${headline(context, year, open)} ${doNothing(context, year)} ${list(shown)}
      ${fold(`${words.others} (${others.length})`, filtered)}
      ${apart.length ? fold(`${words.apart} (${apart.length})`, list(apart)) : nothing}
      ${reasons(texts.compare.skipped(year.skipped.length), year.skipped)}
      ${notes(year.notes)}
    </div>
  `;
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
  const verdict =
    !best || best.difference > -1
      ? html`<p class="second">${words.noSaving}</p>`
      : html`
          <p class="muted">${words.saving(best.name)}</p>
          <p class="figure">${format.roundMoney(-best.difference)}</p>
        `;
  return html`
    <div>
      ${verdict}
      <p class="muted">${words.aYear} · ${format.whole(year.kwh)} kWh</p>
    </div>
  `;
}

/** @param {Context} context @param {Option} option */
const passes = ({ choices: { colour, supplier } }, option) =>
  (!colour || option.colour === colour) && (!supplier || option.supplier === supplier);

/** @param {Context} context @param {Option[]} options */
function filters({ texts, choices, choose }, options) {
  const words = yearTexts(texts);
  /** @param {"colour" | "supplier"} name @param {string} any @param {(value: string) => string} label */
  const filter = (name, any, label) => {
    const values = ["", ...new Set(options.map((option) => option[name]).sort())];
    const items = values.map((value) =>
      selectOption(value, value ? label(value) : any, choices[name]),
    );
    /** @param {{target: HTMLSelectElement}} event */
    const pick = ({ target }) => choose({ [name]: target.value });
    return html`
      <label class="field">
        <span class="muted small">${words[name]}</span>
        <select @change=${pick}>
          ${items}
        </select>
      </label>
    `;
  };
  return pair([
    filter("colour", words.anyColour, (colour) =>
      Reflect.get(texts.compare.colours, colour),
    ),
    filter("supplier", words.anySupplier, String),
  ]);
}
