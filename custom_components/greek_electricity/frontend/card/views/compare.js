// The compare view: the year ahead, or what each product would have cost this household.

/** @import {Comparison, Context, Offer} from "../types.js" */
import { h } from "../dom.js";
import {
  chip,
  empty,
  gauge,
  historyProgress,
  notes,
  pending,
  reasons,
} from "./common.js";
import { yearView } from "./year.js";

const SHORT_LIST = 5;
const BASES = /** @type {const} */ (["year_ahead", "historical", "current"]);

/** @param {Context} context */
export function compareView(context) {
  if (!context.status.has_meter) return yearView(context);
  if (context.choices.prices === "year_ahead")
    return [basisButtons(context), ...yearView(context)];
  const answer = context.ask("compare", { prices: context.choices.prices });
  const waiting = pending(context, answer);
  return [
    basisButtons(context),
    ...(waiting ? [waiting] : comparison(context, answer.value)),
    historyProgress(context),
  ];
}

/** @param {Context} context */
const basisButtons = ({ texts, choices, choose }) =>
  h(
    "div.segments",
    {},
    BASES.map((prices) =>
      h(
        "button",
        {
          "aria-pressed": prices === choices.prices,
          onclick: () => choose({ prices }),
        },
        texts.compare[prices],
      ),
    ),
  );

/** @param {Context} context @param {Comparison} result */
function comparison(context, result) {
  const { texts, choices, choose } = context;
  const { products } = result;
  const cheapest = products.filter(({ on_sale }) => on_sale).slice(0, SHORT_LIST);
  const shortList = products.filter(
    (offer) => cheapest.includes(offer) || offer.current,
  );
  const shown = choices.allOffers ? products : shortList;
  const dearest = Math.max(...products.map(({ total }) => total));
  return [
    products.length ? headline(context, result) : empty(texts.compare.none),
    h(
      "div.row.panel.paid",
      {},
      h(
        "span",
        {},
        choices.prices === "current" ? texts.compare.yoursToday : texts.compare.paid,
      ),
      h("b", {}, context.format.money(result.current_total)),
    ),
    h(
      "ol.offers",
      {},
      shown.map((offer) =>
        offerRow(context, offer, products.indexOf(offer) + 1, dearest),
      ),
    ),
    shortList.length < products.length &&
      h(
        "button.link",
        { onclick: () => choose({ allOffers: !choices.allOffers }) },
        choices.allOffers
          ? texts.compare.showFewer
          : texts.compare.showAll(products.length),
      ),
    reasons(
      texts.compare.whyEstimated,
      shown
        .filter((offer) => offer.notes.length > 0)
        .map((offer) => ({ name: offer.name, reason: offer.notes.join(" ") })),
    ),
    reasons(texts.compare.skipped(result.skipped.length), result.skipped),
    notes(result.notes),
  ];
}

/** @param {Context} context @param {Comparison} result */
function headline({ texts, format }, { products, start, end, kwh }) {
  // The saving in the headline is one that any household can have.
  const best = products.find(
    ({ only_for, current, on_sale }) =>
      on_sale && !current && only_for.every((group) => group === "no_smart_meter"),
  );
  const estimated = products.some(
    (offer) => offer.estimated && (offer === best || offer.current),
  );
  const saving = `${estimated ? "≈ " : ""}${format.money(-(best?.difference ?? 0))}`;
  return h(
    "div",
    {},
    best && best.difference < 0
      ? [
          h("p.muted", {}, texts.compare.saving(best.name)),
          h("p.figure", {}, saving),
          h("p.small", {}, best.notes.join(" ")),
        ]
      : h("p.second", {}, texts.compare.noSaving),
    h("p.muted", {}, `${format.period(start, end)} · ${format.whole(kwh)} kWh`),
  );
}

/** @param {Context} context @param {Offer} offer @param {number} rank @param {number} dearest */
function offerRow({ status, texts, format }, offer, rank, dearest) {
  const lacking = offer.requires.filter(
    (meter) => !(meter === "two_zone_meter" ? status.dual_zone : status.follows_market),
  );
  const remarks = [
    texts.compare.colours[offer.colour],
    ...[...lacking, ...offer.only_for].map((need) => texts.compare.requires[need]),
    !offer.on_sale && texts.compare.withdrawn,
    offer.list_total > offer.total + 1 &&
      texts.compare.atListPrices(format.roundMoney(offer.list_total)),
    offer.two_zone_total &&
      texts.compare.withTwoZones(format.roundMoney(offer.two_zone_total)),
  ];
  return h(
    "li",
    { class: offer.colour, "aria-current": offer.current },
    h("span.rank.muted", {}, String(rank)),
    h(
      "div",
      {},
      h(
        "div.row",
        {},
        h("span.name", {}, offer.name),
        h("b", {}, `${offer.estimated ? "≈ " : ""}${format.money(offer.total)}`),
      ),
      gauge(offer.total / dearest),
      h(
        "div.row.muted.small",
        {},
        h("span", {}, remarks.filter(Boolean).join(" · ")),
        offer.current
          ? chip(texts.compare.yours)
          : h("span", {}, format.difference(offer.difference)),
      ),
    ),
  );
}
