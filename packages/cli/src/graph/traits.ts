import type { Bean, Description } from './description.js';

/** The ways in which a bean is not an ordinary singleton, in a word or two each. */
export function traitsOf(bean: Bean, cycle?: Description['cycles'][number]): string[] {
  const { scope, origin } = bean;
  const traits = [
    scope !== 'singleton' && scope,
    (origin === 'parent' || origin === 'override' || origin === 'supplied') && origin,
    bean.abstract && 'abstract',
    bean.lazy && 'lazy',
    bean.factoryBean && 'FactoryBean',
    bean.proxies.length > 0 && 'proxy',
    ...new Set(bean.notes?.map(({ kind }) => kind)),
    cycle && (cycle.resolved ? 'cycle' : 'unresolved cycle'),
  ];
  return traits.filter((trait) => typeof trait === 'string');
}
