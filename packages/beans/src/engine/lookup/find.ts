import type { Key } from '@vernal/core';
import { classOf, isInstance, isToken, keyName } from '@vernal/core/internal';
import type { Container } from '../../container.js';
import { BeanNotOfRequiredTypeError } from '../../model/errors/errors.js';
import { TWO_COPIES_FIX } from '../../model/errors/not-a-key.js';
import { noBeanOfType } from '../../registry/missing.js';
import type { Match } from '../../registry/record.js';
import { chooseOne, definitionOf, isCandidate, winnerOf } from '../../registry/search/choice.js';
import { hasType } from '../../registry/search/matching.js';
import { keysOfInstance } from '../../registry/search/prediction.js';
import { BeanRequest } from '../../runtime/request.js';
import type { Work } from '../../runtime/task.js';

/** The bean that `getBean(key)` gives: the nearest factory that has any decides. */
export function* findByKey(
  container: Container,
  key: Key,
  products?: Map<Match, unknown>,
  eager = true,
): Work<Match> {
  for (let at: Container | undefined = container; at; at = at.parent) {
    if (at.types.isCrowded(key)) {
      const few = (yield* at.types.shortlist(key, eager, { admits })).filter(admits);
      const winner = few.length > 0 ? winnerOf(few, key, undefined, at) : undefined;
      if (winner) return winner;
    }
    const matches = yield* at.types.find(key, true, eager);
    if (matches.length === 0) continue;
    if (matches.length === 1) return matches[0]!;
    const candidates = matches.filter(admits);
    const rivals = candidates.length > 0 ? candidates : matches;
    if (products) yield* sampleProducts(rivals, products);
    return chooseOne(rivals, key, undefined, at);
  }
  throw noBeanOfType(container, key);
}

function admits(match: Match): boolean {
  return isCandidate(match, undefined);
}

/** Spring looks at each rival that exists before it chooses, which makes a factory's product. */
export function* sampleProducts(
  rivals: readonly Match[],
  products: Map<Match, unknown>,
): Work<void> {
  if (rivals.length < 2) return;
  for (const match of rivals) {
    if (match === match.record && match.record.isFactory)
      products.set(match, yield new BeanRequest(match.record));
  }
}

/** Whether a bean that was found as `match` really is of the type. */
export function* isOfType(match: Match, bean: unknown, key: Key): Work<boolean> {
  if (bean === null) return false;
  if (!isToken(key) && isInstance(bean, key)) return true;
  const { record } = match;
  // An object need not be an instance of a class that it is declared to provide.
  const isVouchedFor =
    isToken(key) || record.isForeign || definitionOf(match).provides !== undefined;
  if (!isVouchedFor) return false;
  return (
    (isToken(key) && keysOfInstance(bean).includes(key)) ||
    (yield* hasType(record, key, match !== record, false))
  );
}

export function notOfType(
  name: string,
  bean: unknown,
  key: Key,
  cause?: unknown,
): BeanNotOfRequiredTypeError {
  const actual = bean === null ? 'null' : keyName(classOf(bean)!);
  const reason = `'${name}' is ${bean === null ? '' : 'of type '}${actual}, not ${keyName(key)}.`;
  return new BeanNotOfRequiredTypeError('WRONG_BEAN_TYPE', reason, {
    beanName: name,
    fix:
      actual === keyName(key)
        ? TWO_COPIES_FIX
        : `If it can stand for one, list ${keyName(key)} in its 'provides'.`,
    ...(cause === undefined ? {} : { cause }),
  });
}
