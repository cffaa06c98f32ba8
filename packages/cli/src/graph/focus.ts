import { wrongCall } from '../call/errors.js';
import { BeanGraph } from './bean-graph.js';
import type { Description } from './description.js';

/** The name of the bean that has this name or alias. */
export async function findBean({ beans, excluded }: Description, name: string): Promise<string> {
  const bean =
    beans.find((it) => it.name === name) ?? beans.find((it) => it.aliases.includes(name));
  if (bean) return bean.name;
  const exclusion = excluded.find((it) => it.name === name);
  if (exclusion) throw wrongCall(`The bean '${name}' was left out: ${exclusion.reason}.`);
  const names = beans.flatMap((it) => [it.name, ...it.aliases]);
  throw wrongCall(await explainAbsence(name, names));
}

/** The part of a description that lies around one bean. A cycle that it touches is listed whole. */
export function focusOn(description: Description, name: string, depth: number): Description {
  const kept = new BeanGraph(description).neighbourhood(name, depth);
  return {
    ...description,
    beans: description.beans.filter((bean) => kept.has(bean.name)),
    edges: description.edges.filter(({ from, to }) => kept.has(from) && kept.has(to)),
    cycles: description.cycles.filter(({ beans }) => beans.some((it) => kept.has(it))),
    events: description.events
      ?.map(({ type, listeners }) => ({
        type,
        listeners: listeners.filter(({ beanName }) => beanName && kept.has(beanName)),
      }))
      .filter(({ listeners }) => listeners.length > 0),
  };
}

/** Asks a factory of these names, for the same near matches as everywhere else. */
async function explainAbsence(name: string, names: readonly string[]): Promise<string> {
  const { BeanFactory } = await import('@vernal/context');
  const factory = new BeanFactory();
  for (const it of new Set(names)) factory.registerSingleton(it, {});
  const advice = await factory.getBeanAsync(name).then(
    () => undefined,
    ({ message }: Error) => /Did you mean .*/.exec(message)?.[0],
  );
  return `No bean is named '${name}'. ${advice ?? 'Leave out --focus to see them all.'}`;
}
