// The solar view: what the panels saved, where the energy went, and the bank.

/** @import {Context, RunningBill, Solar, SolarAccount} from "../types.js" */
import { h } from "../dom.js";
import { solarTexts } from "../translations/solar.js";
import { chip, empty, gauge, notes, settingsLink, withoutMeter } from "./common.js";

/** @param {Context} context */
export function solarView(context) {
  const { status, texts, format } = context;
  const { solar, bill } = status;
  const words = solarTexts(texts);
  if (!solar) return [empty(words.none, words.noneAdvice, settingsLink(texts))];
  if (!status.has_meter) return [exportPrice(context, solar), withoutMeter(context)];
  if (!bill?.solar) return [empty(texts.bill.noBill, status.no_bill_notes.join(" "))];
  return [
    h(
      "h3",
      {},
      words.schemes[solar.scheme],
      h("span.muted", {}, ` · ${format.period(bill.period_start, bill.period_end)}`),
    ),
    headline(context, solar),
    flows(context, bill, bill.solar),
    outcome(context, solar, bill.solar),
    bankPanel(context, solar),
    notes(solar.notes, solar.estimated ? texts.whyEstimated : undefined),
  ];
}

/** @param {Context} context @param {Solar} solar */
function headline({ texts, format }, { saving, estimated }) {
  const words = solarTexts(texts);
  return h(
    "div.headline",
    {},
    h(
      "div",
      {},
      h("p.muted", {}, words.saved),
      h("p.figure", {}, saving ? format.money(saving.amount) : "—"),
      saving && estimated && chip(texts.estimated, "caution"),
    ),
    saving &&
      h(
        "div.beside",
        {},
        h("p.muted", {}, words.withoutPanels),
        h("p.second", {}, format.money(saving.without_panels)),
      ),
  );
}

/** @param {Context} context @param {RunningBill} bill @param {SolarAccount} account */
function flows({ texts, format }, bill, account) {
  const words = solarTexts(texts);
  const kwh = {
    imported: bill.kwh + bill.reduced_kwh,
    own: account.own_use_kwh,
    exported: account.export_kwh,
  };
  const most = Math.max(...Object.values(kwh).map((each) => each ?? 0));
  return h(
    "div.flows",
    {},
    Object.entries(kwh).map(([flow, amount]) =>
      h(
        "div",
        { class: flow },
        row(
          Reflect.get(words.flows, flow),
          amount === null ? words.unknown : `${format.whole(amount)} kWh`,
        ),
        gauge((amount ?? 0) / most),
      ),
    ),
  );
}

/** @param {Context} context @param {Solar} solar @param {SolarAccount} account */
function outcome(context, solar, account) {
  const { texts, format } = context;
  const words = solarTexts(texts);
  if (solar.scheme === "net_metering")
    return row(words.netted, `${format.whole(account.netted_kwh)} kWh`);
  const credit =
    account.export_kwh === null ? words.unknown : format.money(account.credit);
  return h("div", {}, row(words.credit, credit), exportPrice(context, solar));
}

/** @param {Context} context @param {Solar} solar */
const exportPrice = ({ texts, format }, { export_price }) =>
  export_price !== null &&
  row(solarTexts(texts).exportPrice, `${format.price(export_price)} €/kWh`);

/** @param {Context} context @param {Solar} solar */
function bankPanel({ texts, format }, { bank }) {
  if (!bank) return undefined;
  const words = solarTexts(texts);
  const sentences = [
    bank.value && words.worth(format.roundMoney(bank.value)),
    bank.clears_on ? words.clearsOn(format.fullDay(bank.clears_on)) : words.noEnd,
  ];
  return h(
    "section.panel.bank",
    { class: bank.warning ? "warning" : undefined },
    row(words.bank, `${format.whole(bank.kwh)} kWh`),
    h("p.small", {}, bank.warning ?? sentences.filter(Boolean).join(" ")),
  );
}

/** @param {string} name @param {string} figure */
const row = (name, figure) => h("div.row", {}, h("span", {}, name), h("b", {}, figure));
