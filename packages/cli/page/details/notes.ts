import { groupBy } from '../../src/graph/bean-graph.js';
import type { Bean } from '../../src/graph/description.js';
import { html, type Child } from '../dom.js';
import { beanLink, section } from './parts.js';

/** One section for each kind of note that the beans have, such as "Jobs". */
export function noteSections(
  beans: readonly Bean[],
  { withBeans }: { withBeans: boolean },
): Child[] {
  const notes = beans.flatMap(({ name, notes = [] }) => notes.map((note) => ({ ...note, name })));
  return Array.from(
    groupBy(notes, ({ kind }) => kind),
    ([kind, ofKind]) =>
      section(
        `${kind.charAt(0).toUpperCase()}${kind.slice(1)}s`,
        ofKind,
        ({ name, method, text }) =>
          html(
            'div',
            'noted',
            methodOf(withBeans ? name : undefined, method),
            html('p', 'remark', text),
          ),
      ),
  );
}

/** Such as `orders.place()`, with a link to the bean. Either part may be absent. */
export function methodOf(beanName: string | undefined, method: string | undefined): HTMLElement {
  const call = method && `${beanName === undefined ? '' : '.'}${method}()`;
  return html('span', '', beanName && beanLink(beanName), call);
}
