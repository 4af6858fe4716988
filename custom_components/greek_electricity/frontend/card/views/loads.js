// The plans, with their switches, and what each device costs.

/** @import {Context, Device, Plan} from "../types.js" */
import { html, nothing } from "../lit.js";
import { loadTexts } from "../translations/loads.js";
import { chip, empty, errorLine, notes, settingsLink, smallPrint } from "./common.js";

/** @param {Context} context */
export function loadsView(context) {
  const { status, texts, choices } = context;
  const words = loadTexts(texts);
  const devices = [...status.devices].sort(
    (a, b) => (b.period_cost ?? 0) - (a.period_cost ?? 0),
  );
  if (!status.plans.length && !devices.length)
    return empty(words.none, words.noneAdvice, settingsLink(texts));
  const planList = html`
    <section class="list">
      <h3>${words.plans}</h3>
      ${status.plans.map((plan) => planItem(context, plan))}
    </section>
  `;
  const deviceList = html`
    <section class="list">
      <h3>${words.devices}</h3>
      ${devices.map((device) => deviceItem(context, device))}
      <p class="muted small">${words.explanation}</p>
    </section>
  `;
  return html`
    ${status.plans.length ? planList : nothing}
    ${choices.form?.name === "failed" ? errorLine(words.failed) : nothing}
    ${devices.length ? deviceList : nothing}
    ${notes([...new Set(devices.flatMap((device) => device.notes))])}
  `;
}

/** @param {Context} context @param {Plan} plan */
function planItem({ texts, format, toggle, choose }, plan) {
  const words = loadTexts(texts);
  const times = plan.periods.map(
    ({ start, end }) =>
      `${format.weekday(start)} ${format.hours(Date.parse(start), Date.parse(end))}`,
  );
  /** @param {"run_now" | "skip"} key */
  const control = (key) => {
    const state = plan[key];
    if (!state) return nothing;
    const press = () =>
      toggle(state).then(
        () => choose({ form: null }),
        () => choose({ form: { name: "failed", values: {} } }),
      );
    const label = words[key][Number(state.on)];
    return html`<button class="link" @click=${press}>${label}</button>`;
  };
  const sentences = [
    plan.cost !== null && words.cost(format.money(plan.cost)),
    Number(plan.saving) > 0 && words.saving(format.money(Number(plan.saving))),
    ...plan.notes,
  ];
  const hasControls = times.length > 0 || plan.kind === "run" || plan.skip?.on;
  const controls = html`<div class="buttons">
    ${control("run_now")} ${control("skip")}
  </div>`;
  return html`
    <div class="item">
      <div class="row">
        <b>${plan.name}</b>
        ${plan.on ? chip(words.on[plan.kind], "good") : nothing}
      </div>
      <p>${times.join(" · ") || words.nothing}</p>
      ${smallPrint(sentences)} ${hasControls ? controls : nothing}
    </div>
  `;
}

/** @param {Context} context @param {Device} device */
function deviceItem({ texts, format }, device) {
  const words = loadTexts(texts);
  const { kwh, cost_today, period_cost, extra_cost, last_run: run } = device;
  /** @param {number | null} amount */
  const money = (amount) => (amount === null ? "—" : format.money(amount));
  const sentences = [
    kwh !== null && `${format.quantity(kwh)} kWh.`,
    cost_today !== null && words.today(money(cost_today)),
    extra_cost !== null && words.extra(money(extra_cost)),
    run &&
      words.lastRun(format.moment(run.end), format.quantity(run.kwh), money(run.cost)),
  ];
  return html`
    <div class="item">
      <div class="row">
        <b>${device.name}</b>
        <b>${device.estimated ? "≈ " : ""}${money(period_cost)}</b>
      </div>
      ${smallPrint(sentences)}
    </div>
  `;
}
