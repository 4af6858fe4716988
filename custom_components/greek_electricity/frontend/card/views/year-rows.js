// One product's year: its figures, its conditions, and its bills when it is opened.

/** @import {Context, Option, Year, YearAhead} from "../types.js" */
import { html, nothing } from "../lit.js";
import { yearTexts } from "../translations/year.js";
import { chip, smallPrint } from "./common.js";
import { optionButtons } from "./year-forms.js";

/** @param {Context} context @param {YearAhead} year */
export function doNothing(context, { do_nothing: year }) {
  const { texts, format, choices } = context;
  const words = yearTexts(texts);
  const ends = year.contract_end && words.ends(format.fullDay(year.contract_end));
  const isOpen = choices.option === "do nothing";
  return html`
    <section class="panel">
      ${opener(context, "do nothing", words.doNothing, total(context, year))}
      ${smallPrint([`${year.name}.`, range(context, year), ends])}
      ${isOpen ? html`<div>${smallPrint(year.notes)} ${bills(context, year)}</div>` : nothing}
    </section>
  `;
}

/** @param {Context} context @param {YearAhead} year @param {Option} option @param {number} rank */
export function optionRow(context, year, option, rank) {
  const { texts, choices } = context;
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
  const name = rank ? `${rank}. ${option.name}` : option.name;
  const figure = total(context, option);
  const heading = isZoned
    ? html`<div class="row"><span class="name">${name}</span> <b>${figure}</b></div>`
    : opener(context, id, name, figure);
  return html`
    <li class=${option.colour}>
      ${heading}
      <div class="row small">
        <span class="muted">${facts.filter(Boolean).join(" · ")}</span>
        ${verdict(context, option)}
      </div>
      ${isZoned ? nothing : smallPrint(caveats(context, option))}
      ${choices.option === id ? details(context, year, option) : nothing}
    </li>
  `;
}

/** @param {Context} context @param {Option} option */
function verdict({ texts, format }, { current, renewal, difference }) {
  if (current && !renewal) return chip(texts.compare.yours);
  const words = yearTexts(texts);
  const amount = format.roundMoney(Math.abs(difference));
  return difference < 0
    ? chip(words.saves(amount), "good")
    : html`<span class="muted">${words.costsMore(amount)}</span>`;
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
  const sentences = [
    even !== null &&
      (even > 0
        ? words.breakEven(format.whole(even), format.whole(market.now))
        : words.neverEven),
    compare_with === option.product &&
      saving_against !== null &&
      words.against(format.money(saving_against)),
  ];
  return html`
    <div>
      ${smallPrint(sentences)}
      ${optionButtons(context, option, do_nothing.contract_end)}
      ${bills(context, option)}
    </div>
  `;
}

/** @param {Context} context @param {string} id @param {string} name @param {string} figure */
function opener({ choices, choose }, id, name, figure) {
  const isOpen = choices.option === id;
  const toggle = () => choose({ option: isOpen ? null : id, form: null });
  return html`
    <button class="row opener" aria-expanded=${isOpen} @click=${toggle}>
      <span class="name">${name}</span>
      <b>${figure}</b>
    </button>
  `;
}

/** @param {Context} context @param {Year} year */
const total = ({ format }, year) =>
  `${year.estimated ? "≈ " : ""}${format.roundMoney(year.total)}`;

/** @param {Context} context @param {Year} year */
const range = ({ texts, format }, { low, high }) =>
  low !== high &&
  yearTexts(texts).range(format.roundMoney(low), format.roundMoney(high));

/** @param {Context} context @param {Year} year */
function bills({ texts, format }, { periods }) {
  const rows = periods.map(
    ({ start, end, kwh, reduced_kwh, total: amount }) => html`
      <tr>
        <th scope="row">${format.period(start, end)}</th>
        <td>${format.whole(kwh + reduced_kwh)} kWh</td>
        <td>${format.money(amount)}</td>
      </tr>
    `,
  );
  return html`
    <table class="small" aria-label=${yearTexts(texts).periods}>
      <tbody>
        ${rows}
      </tbody>
    </table>
  `;
}
