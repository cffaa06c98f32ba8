import type { Setting } from './branch.js';
import { canonical, isNumber } from './steps.js';

/** What a reader wants at one place, as far as that is known. */
export interface Shape {
  /** In JSON Schema's words. Without it, anything will do. */
  readonly types?: readonly string[] | undefined;
  /** An object's named fields. */
  readonly fields?: ReadonlyMap<string, Shape> | undefined;
  /** The fields that must be there. */
  readonly required?: readonly string[] | undefined;
  /** What an object's other keys hold, if it is to be given them. */
  readonly rest?: Shape | undefined;
  item?(index: number): Shape;
  /** Whether the validator is known to take just this, so that it need not be probed. */
  readonly isExact?: boolean;
}

export const ANYTHING: Shape = {};
export const ONE_VALUE: Shape = { types: ['string'] };

/** Whether a place of this shape could take the setting, whose first `at` steps lead to it. */
export function fits(shape: Shape, setting: Setting, at: number): boolean {
  const { types, fields } = shape;
  const step = setting.steps[at];
  if (!types) return true;
  if (!step) return !!setting.isEmptySection || types.some((type) => type !== 'object');
  if (types.includes('array') && isNumber(step.name)) return true;
  if (!types.includes('object')) return false;
  if (!fields?.size) return true;
  let name = '';
  return setting.steps.slice(at).some((next, taken) => {
    name = taken === 0 ? next.name : `${name}_${next.name}`;
    const field = byCanonicalName(fields).get(canonical(name));
    return field && fits(field, setting, at + taken + 1);
  });
}

type Fields = ReadonlyMap<string, Shape>;
const canonicalFields = /* @__PURE__ */ new WeakMap<Fields, Fields>();

function byCanonicalName(fields: Fields): Fields {
  let known = canonicalFields.get(fields);
  if (!known) {
    known = new Map([...fields].map(([name, it]) => [canonical(name.replaceAll('.', '_')), it]));
    canonicalFields.set(fields, known);
  }
  return known;
}
