// The pieces of a form. What is typed lives in the viewer's choices, and so survives any redraw.

/** @import {Context, Form} from "../types.js" */
/** @import {Attribute, Child} from "../dom.js" */
import { h } from "../dom.js";

/** @param {Context} context @param {string} name @param {Record<string, string>} values */
export const openForm = ({ choose }, name, values) =>
  choose({ form: { name, values } }, "form input, form textarea, form button");

/** @param {Context} context @param {Form} form @param {string} name */
const onEdit =
  ({ choose }, form, name) =>
  (/** @type {{target: HTMLInputElement}} */ { target }) =>
    choose({
      form: { name: form.name, values: { ...form.values, [name]: target.value } },
    });

/** @param {Form} form @param {string} name @param {string} label @param {Child} control */
const labelled = (form, name, label, control) =>
  h(
    "label.field",
    {},
    h("span.muted.small", {}, label),
    control,
    form.refusal?.field === name &&
      h("span.error", { role: "alert" }, form.refusal.text),
  );

/**
 * A figure is typed as text, so that a decimal comma works in any browser.
 * @param {Context} context @param {Form} form @param {string} name @param {string} label
 * @param {Record<string, Attribute>} attributes @param {string} tag
 */
export const field = (
  context,
  form,
  name,
  label,
  attributes = { inputmode: "decimal" },
  tag = "input",
) =>
  labelled(
    form,
    name,
    label,
    h(tag, {
      name,
      value: form.values[name] ?? "",
      autocomplete: "off",
      "aria-invalid": form.refusal?.field === name,
      oninput: onEdit(context, form, name),
      ...attributes,
    }),
  );

/**
 * @param {Context} context @param {Form} form @param {string} name @param {string} label
 * @param {Record<string, string>} options Their names, by value.
 */
export const choice = (context, form, name, label, options) =>
  labelled(
    form,
    name,
    label,
    h(
      "select",
      { name, onchange: onEdit(context, form, name) },
      Object.entries(options).map(([value, text]) =>
        h("option", { value, selected: value === form.values[name] }, text),
      ),
    ),
  );

/**
 * Runs an action. A refusal stays on the form with all that was typed.
 * @param {Context} context @param {Form} form @param {string} action @param {object} data
 * @param {(response: any) => Form | null} next The form to show afterwards.
 */
export async function submit(
  { act, choose, texts },
  form,
  action,
  data,
  next = () => null,
) {
  if (form.isBusy) return;
  choose({ form: { ...form, refusal: undefined, isBusy: true } });
  const response = await act(action, data).catch((error) => ({
    refused: {
      key: "failed",
      field: "base",
      text: error?.message ?? texts.form.notSaved,
    },
  }));
  const refusal = response.refused;
  if (refusal) choose({ form: { ...form, refusal } }, "[aria-invalid=true]");
  else choose({ form: next(response) });
}

/**
 * @param {Context} context @param {Form} form
 * @param {{label: string, onSubmit: () => void, fields?: string[], more?: Child}} buttons
 *   `fields` are those on show, so that a refusal of another is not lost.
 * @param {(Child | Child[])[]} children
 */
export const formOf = (
  { texts, choose },
  form,
  { label, onSubmit, fields = [], more },
  ...children
) =>
  h(
    "form.panel",
    {
      novalidate: true,
      onsubmit: (event) => {
        event.preventDefault();
        onSubmit();
      },
    },
    ...children,
    form.refusal &&
      !fields.includes(form.refusal.field) &&
      h("p.error", { role: "alert" }, form.refusal.text),
    h(
      "div.buttons",
      {},
      h("button.primary", { type: "submit", "aria-disabled": form.isBusy }, label),
      more,
      button(texts.form.cancel, () => choose({ form: null })),
    ),
  );

/** @param {string} text @param {() => void} onclick @param {Record<string, Attribute>} attributes */
export const button = (text, onclick, attributes = {}) =>
  h("button.link", { type: "button", onclick, ...attributes }, text);
