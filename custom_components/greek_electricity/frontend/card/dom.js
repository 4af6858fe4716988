// Describes elements and updates the page in place, so that focus and touch survive.
// Strings only ever become text nodes or attribute values, never markup.

/**
 * @typedef {string | number | boolean | undefined | ((event: any) => void)} Attribute
 * @typedef {{tag: string, attributes: Record<string, Attribute>, children: Child[]}} Description
 * @typedef {Description | string | false | null | undefined} Child
 */

/** Marks a template as a style sheet, for editors and the formatter. */
export const css = String.raw;

// Handlers, and what a field ignores as an attribute once the viewer has touched it.
const PROPERTY = /^(on.+|selected|value)$/;

/** @type {WeakMap<Node, Description>} */
const drawn = new WeakMap();

/**
 * @param {string} selector A tag, with classes: "p.note.small".
 * @param {Record<string, Attribute>} attributes A function is an event handler.
 * @param {(Child | Child[])[]} children
 * @returns {Description}
 */
export function h(selector, attributes = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const className = [...classes, attributes.class].filter(Boolean).join(" ");
  return {
    tag,
    attributes: { ...attributes, class: className || undefined },
    children: children.flat(),
  };
}

/**
 * @param {ParentNode} parent
 * @param {Child[]} children An absent child keeps its place, so its siblings stay put.
 */
export function draw(parent, children) {
  children.forEach((child, index) => {
    const old = parent.childNodes[index];
    const node =
      child && typeof child === "object"
        ? drawElement(old, child)
        : drawText(old, child || "");
    if (!old) parent.append(node);
    else if (node !== old) old.replaceWith(node);
  });
  while (parent.childNodes.length > children.length) parent.lastChild?.remove();
}

/** @param {Node | undefined} old @param {string} text */
function drawText(old, text) {
  if (!(old instanceof Text)) return new Text(text);
  if (old.data !== text) old.data = text;
  return old;
}

/** @param {Node | undefined} old @param {Description} description */
function drawElement(old, description) {
  const element =
    old && drawn.get(old)?.tag === description.tag
      ? /** @type {HTMLElement} */ (old)
      : document.createElement(description.tag);
  const before = drawn.get(element)?.attributes ?? {};
  for (const name of Object.keys({ ...before, ...description.attributes })) {
    const value = description.attributes[name];
    if (value === before[name]) continue;
    const isProperty = PROPERTY.test(name);
    if (isProperty) Reflect.set(element, name, value ?? null);
    else if (value === undefined) element.removeAttribute(name);
    else element.setAttribute(name, String(value));
  }
  draw(element, description.children);
  drawn.set(element, description);
  return element;
}
