import { graph } from './model.js';

type Listener = (name: string | undefined) => void;

const listeners: Listener[] = [];

/** The bean whose details are shown. It is in the address, for links and for the back button. */
export let selected: string | undefined = fromAddress();

export function select(name: string | undefined): void {
  if (name === selected) return;
  const hash = name === undefined ? '' : new URLSearchParams({ bean: name });
  history.pushState(null, '', `#${hash}`);
  announce(name);
}

/** Calls the listener now, and at each change. */
export function followSelection(listener: Listener): void {
  listeners.push(listener);
  listener(selected);
}

/** Marks the row of the selected bean, and scrolls to it. */
export function followSelectionIn(rows: ReadonlyMap<string, HTMLElement>): void {
  let marked: HTMLElement | undefined;
  followSelection((name) => {
    marked?.removeAttribute('aria-current');
    marked = name === undefined ? undefined : rows.get(name);
    marked?.setAttribute('aria-current', 'true');
    marked?.scrollIntoView({ block: 'nearest' });
  });
}

/** Makes a click on the element select the bean. */
export function selecting<E extends Element>(name: string, element: E): E {
  element.addEventListener('click', () => select(name));
  return element;
}

function announce(name: string | undefined): void {
  selected = name;
  for (const listener of listeners) listener(name);
}

function fromAddress(): string | undefined {
  const name = new URLSearchParams(location.hash.slice(1)).get('bean');
  return name !== null && graph.beans.has(name) ? name : undefined;
}

addEventListener('popstate', () => announce(fromAddress()));
