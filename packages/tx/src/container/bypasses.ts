import type { EdgeDescription, InspectedContext, ValidationProblem } from '@vernal/context';
import { TransactionManager } from '../manager/transaction-manager.js';
import { markingsOf } from './markings.js';

/**
 * Warns of each transactional bean that can reach an adapter's pool, and no transactional client.
 * Its transactions would be empty, while each statement committed by itself.
 */
export function findBypasses({ description, classOf }: InspectedContext): ValidationProblem[] {
  const { beans, edges } = description;
  const names = beans.filter(({ origin }) => origin !== 'parent').map(({ name }) => name);
  const managers = names.filter((name) => classOf(name) === TransactionManager);
  const pools = edges
    .filter(({ from, to }) => managers.includes(from) && to !== 'environment')
    .map(({ to }) => to);
  // Every client depends on its manager.
  const clientUsers = dependentsOf(managers, edges);
  const poolUsers = dependentsOf(pools, edges);

  return names.flatMap((name): ValidationProblem[] => {
    const pool = poolUsers.get(name);
    const type = pool !== undefined && !clientUsers.has(name) && classOf(name);
    const [marking] = type ? markingsOf(type) : [];
    if (!marking) return [];
    const message =
      `@Transactional() on ${marking.place} covers no statement: '${name}' reaches the database ` +
      `only through '${pool}'. Inject the key that was given to enableTransactions() in its place.`;
    return [
      { severity: 'warning', code: 'TRANSACTION_BYPASSED', message, beanName: name, path: [name] },
    ];
  });
}

/** Maps each bean that uses one of the targets, directly or not, to that target. */
function dependentsOf(targets: string[], edges: readonly EdgeDescription[]): Map<string, string> {
  const direct = new Map<string, string[]>();
  for (const { from, to, kind } of edges) {
    if (kind === 'dependsOn') continue;
    if (!direct.has(to)) direct.set(to, []);
    direct.get(to)!.push(from);
  }
  const found = new Map(targets.map((name) => [name, name]));
  // The loop also visits the entries that it adds.
  for (const [name, target] of found) {
    for (const dependent of direct.get(name) ?? []) {
      if (!found.has(dependent)) found.set(dependent, target);
    }
  }
  return found;
}
