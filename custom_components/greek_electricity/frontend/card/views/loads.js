// The plans, with their switches, and what each device costs.

/** @import {Context, Device, Plan} from "../types.js" */
import { h } from "../dom.js";
import { loadTexts } from "../translations/loads.js";
import { chip, empty, notes, settingsLink } from "./common.js";

/** @param {Context} context */
export function loadsView(context) {
  const { status, texts, choices } = context;
  const words = loadTexts(texts);
  const devices = [...status.devices].sort(
    (a, b) => (b.period_cost ?? 0) - (a.period_cost ?? 0),
  );
  if (!status.plans.length && !devices.length)
    return [empty(words.none, words.noneAdvice, settingsLink(texts))];
  return [
    status.plans.length > 0 &&
      h(
        "section.list",
        {},
        h("h3", {}, words.plans),
        status.plans.map((plan) => planItem(context, plan)),
      ),
    choices.form?.name === "failed" && h("p.error", { role: "alert" }, words.failed),
    devices.length > 0 &&
      h(
        "section.list",
        {},
        h("h3", {}, words.devices),
        devices.map((device) => deviceItem(context, device)),
        h("p.muted.small", {}, words.explanation),
      ),
    notes([...new Set(devices.flatMap((device) => device.notes))]),
  ];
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
    const onclick = () =>
      state &&
      toggle(state).then(
        () => choose({ form: null }),
        () => choose({ form: { name: "failed", values: {} } }),
      );
    return state && h("button.link", { onclick }, words[key][Number(state.on)]);
  };
  return h(
    "div.item",
    {},
    h(
      "div.row",
      {},
      h("b", {}, plan.name),
      plan.on && chip(words.on[plan.kind], "good"),
    ),
    h("p", {}, times.join(" · ") || words.nothing),
    sentences([
      plan.cost !== null && words.cost(format.money(plan.cost)),
      Number(plan.saving) > 0 && words.saving(format.money(Number(plan.saving))),
      ...plan.notes,
    ]),
    (times.length > 0 || plan.kind === "run" || plan.skip?.on) &&
      h("div.buttons", {}, control("run_now"), control("skip")),
  );
}

/** @param {Context} context @param {Device} device */
function deviceItem({ texts, format }, device) {
  const words = loadTexts(texts);
  const { kwh, cost_today, period_cost, extra_cost, last_run: run } = device;
  /** @param {number | null} amount */
  const money = (amount) => (amount === null ? "—" : format.money(amount));
  return h(
    "div.item",
    {},
    h(
      "div.row",
      {},
      h("b", {}, device.name),
      h("b", {}, device.estimated && "≈ ", money(period_cost)),
    ),
    sentences([
      kwh !== null && `${format.quantity(kwh)} kWh.`,
      cost_today !== null && words.today(money(cost_today)),
      extra_cost !== null && words.extra(money(extra_cost)),
      run &&
        words.lastRun(
          format.moment(run.end),
          format.quantity(run.kwh),
          money(run.cost),
        ),
    ]),
  );
}

/** @param {(string | false | null)[]} parts */
const sentences = (parts) => h("p.muted.small", {}, parts.filter(Boolean).join(" "));
