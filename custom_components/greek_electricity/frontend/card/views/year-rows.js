// One product's year: its figures, its conditions, and its bills when it is opened.

/** @import {Context, Option, Year, YearAhead} from "../types.js" */
import { h } from "../dom.js";
import { yearTexts } from "../translations/year.js";
import { chip } from "./common.js";
import { optionButtons } from "./year-forms.js";

/** @param {Context} context @param {YearAhead} year */
export function doNothing(context, { do_nothing: nothing }) {
  const { texts, format } = context;
  const words = yearTexts(texts);
  const ends = nothing.contract_end && words.ends(format.fullDay(nothing.contract_end));
  return h(
    "section.panel",
    {},
    opener(context, "do nothing", words.doNothing, total(context, nothing)),
    h(
      "p.muted.small",
      {},
      [`${nothing.name}.`, range(context, nothing), ends].filter(Boolean).join(" "),
    ),
    context.choices.option === "do nothing" &&
      h("div", {}, small(nothing.notes), bills(context, nothing)),
  );
}

/** @param {Context} context @param {YearAhead} year @param {Option} option @param {number} rank */
export function optionRow(context, year, option, rank) {
  const { texts, format, choices } = context;
  const words = yearTexts(texts);
  // Its bills and its range are those of the meter that the home has.
  const isZoned = option.lacks.includes("two_zone_meter");
  const id = `${option.product} ${option.name} ${isZoned}`;
  const facts = [
    texts.compare.colours[option.colour],
    option.term_months ? words.term(option.term_months) : words.noTerm,
    option.conditions.length &&
      words.needs(option.conditions.map((each) => words.conditions[each]).join(", ")),
    ...option.lacks.map((need) => texts.compare.requires[need]),
  ];
  const amount = format.roundMoney(Math.abs(option.difference));
  const name = rank ? `${rank}. ${option.name}` : option.name;
  return h(
    "li",
    { class: option.colour },
    isZoned
      ? h("div.row", {}, h("span.name", {}, name), h("b", {}, total(context, option)))
      : opener(context, id, name, total(context, option)),
    h(
      "div.row.small",
      {},
      h("span.muted", {}, facts.filter(Boolean).join(" · ")),
      option.current && !option.renewal
        ? chip(texts.compare.yours)
        : option.difference < 0
          ? chip(words.saves(amount), "good")
          : h("span.muted", {}, words.costsMore(amount)),
    ),
    !isZoned && small(caveats(context, option)),
    choices.option === id && details(context, year, option),
  );
}

/** What a household should read before it signs. @param {Context} context @param {Option} option */
function caveats(context, option) {
  const { texts, format } = context;
  const words = yearTexts(texts);
  return [
    range(context, option),
    option.list_total > option.total + 1 &&
      words.listTotal(format.roundMoney(option.list_total)),
    option.exit_fee > 0 && words.exitFee(format.roundMoney(option.exit_fee)),
    ...option.notes,
    option.product.startsWith("custom_") ? `${words.yourOffer}.` : option.source.text,
  ];
}

/** @param {Context} context @param {YearAhead} year @param {Option} option */
function details(context, { market, do_nothing }, option) {
  const { texts, format, status } = context;
  const words = yearTexts(texts);
  const { break_even: even } = option;
  const { compare_with, saving_against } = status.advice;
  return h(
    "div",
    {},
    small([
      even !== null &&
        (even > 0
          ? words.breakEven(format.whole(even), format.whole(market.level))
          : words.neverEven),
      compare_with === option.product &&
        saving_against !== null &&
        words.against(format.money(saving_against)),
    ]),
    optionButtons(context, option, do_nothing.contract_end),
    bills(context, option),
  );
}

/** @param {Context} context @param {string} id @param {string} name @param {string} figure */
const opener = ({ choices, choose }, id, name, figure) =>
  h(
    "button.row.opener",
    {
      "aria-expanded": choices.option === id,
      onclick: () => choose({ option: choices.option === id ? null : id, form: null }),
    },
    h("span.name", {}, name),
    h("b", {}, figure),
  );

/** @param {Context} context @param {Year} year */
const total = ({ format }, year) =>
  `${year.estimated ? "≈ " : ""}${format.roundMoney(year.total)}`;

/** @param {Context} context @param {Year} year */
const range = ({ texts, format }, { low, high }) =>
  low !== high &&
  yearTexts(texts).range(format.roundMoney(low), format.roundMoney(high));

/** @param {(string | false)[]} sentences */
const small = (sentences) =>
  h("p.muted.small", {}, sentences.filter(Boolean).join(" "));

/** @param {Context} context @param {Year} year */
const bills = ({ texts, format }, { periods }) =>
  h(
    "table.small",
    { "aria-label": yearTexts(texts).periods },
    h(
      "tbody",
      {},
      periods.map(({ start, end, kwh, reduced_kwh, total: amount }) =>
        h(
          "tr",
          {},
          h("th", { scope: "row" }, format.period(start, end)),
          h("td", {}, `${format.whole(kwh + reduced_kwh)} kWh`),
          h("td", {}, format.money(amount)),
        ),
      ),
    ),
  );
