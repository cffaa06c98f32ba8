import { visible } from '../src/terminal/visible.js';

/** A string always becomes a text node: nothing on this page is parsed as markup. */
export type Child = Node | string | false | undefined;
type Attributes = Record<string, string | number>;

export function html(tag: string, className: string, ...children: Child[]): HTMLElement {
  const element = document.createElement(tag);
  if (className) element.className = className;
  return fill(element, ...children);
}

export function svg(tag: string, attributes: Attributes, ...children: Child[]): SVGElement {
  const element = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, `${value}`);
  return fill(element, ...children);
}

/** Replaces what the element holds. */
export function fill<E extends Element>(element: E, ...children: Child[]): E {
  const present = children.filter((child) => child !== false && child !== undefined);
  element.replaceChildren(...present.map((it) => (typeof it === 'string' ? visible(it) : it)));
  return element;
}

export function byId<E extends Element = HTMLElement>(id: string): E {
  return document.querySelector<E>(`#${id}`)!;
}

/** Joins the class names whose conditions hold. */
export function classes(conditions: Record<string, unknown>): string {
  return Object.keys(conditions)
    .filter((name) => conditions[name])
    .join(' ');
}
