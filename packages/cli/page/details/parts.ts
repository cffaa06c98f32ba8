import type { Problem } from '../../src/graph/description.js';
import { html, type Child } from '../dom.js';
import { graph } from '../model.js';
import { selecting } from '../selection.js';

/** How many items a section shows before it is asked for the rest. */
const FIRST_ITEMS = 12;

/** A heading over a list, or nothing if the list is empty. */
export function section<T>(title: string, items: readonly T[], show: (item: T) => Child): Child {
  if (items.length === 0) return undefined;
  const toItems = (some: readonly T[]): HTMLElement[] => some.map((it) => html('li', '', show(it)));
  const list = html('ul', '', ...toItems(items.slice(0, FIRST_ITEMS)));
  const amount = items.length.toLocaleString('en');
  const more = html('button', 'more', `Show all ${amount}`);
  more.addEventListener('click', () => {
    list.append(...toItems(items.slice(FIRST_ITEMS)));
    more.remove();
  });
  const heading = html('h3', '', title, html('span', 'amount', amount));
  return html('section', '', heading, list, items.length > FIRST_ITEMS && more);
}

/** The name, which leads to the bean if there is one. */
export function beanLink(name: string): HTMLElement {
  if (!graph.beans.has(name)) return html('span', '', name);
  return selecting(name, html('button', 'link', name));
}

export function beanLinks(names: readonly string[]): HTMLElement {
  return html('span', '', ...names.flatMap((name, at) => [at > 0 && ', ', beanLink(name)]));
}

/** A line with a remark at its right end. */
export function remarked(subject: Child, remark: string): HTMLElement {
  return html('div', 'remarked', subject, html('span', 'remark', remark));
}

export function problemCard({ severity, code, message }: Problem, holder?: string): HTMLElement {
  const heading = html('div', 'remarked', html('b', '', code), holder && beanLink(holder));
  const lines = message.split('\n').map((line) => html('p', '', line));
  return html('div', `problem ${severity}`, heading, ...lines);
}
