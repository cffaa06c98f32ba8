import { isPlainName } from '../runtime/members.js';

// An engine remembers, for each `object[name]` in the source, the name and the shapes that it met
// there, and is several times slower once it has met a second name. Closures share their source, so
// all expressions share one such site. The first names to be read often each move to their own.

/** The name of a property that can be read directly. All expressions share one for each name. */
export interface Field {
  readonly name: string;
  /** From 1, or 0 for the shared site. */
  site: number;
  reads: number;
}

const SITES = 32;
const OFTEN = 1000;
const REMEMBERED = 1024;
const LONGEST_REMEMBERED = 64;

let fields: Map<string, Field> | undefined;
let sitesTaken = 0;

/** The field of this name, unless reading it takes the general path. */
export function fieldOf(written: string): Field | undefined {
  fields ??= new Map();
  const known = fields.get(written);
  if (known || written.length > LONGEST_REMEMBERED || !isPlainName(written)) return known;
  if (fields.size === REMEMBERED) fields = new Map([...fields].filter(([, { site }]) => site > 0));
  // A key is the engine's own copy of a string: it compares by address, and keeps no text alive.
  const name = Object.keys({ [written]: true })[0]!;
  const field = { name, site: 0, reads: 0 };
  fields.set(name, field);
  return field;
}

export function load(object: Record<string, unknown>, field: Field): unknown {
  const { name, site } = field;
  // prettier-ignore
  switch (site) {
    case 1: return object[name]; case 2: return object[name]; case 3: return object[name];
    case 4: return object[name]; case 5: return object[name]; case 6: return object[name];
    case 7: return object[name]; case 8: return object[name]; case 9: return object[name];
    case 10: return object[name]; case 11: return object[name]; case 12: return object[name];
    case 13: return object[name]; case 14: return object[name]; case 15: return object[name];
    case 16: return object[name]; case 17: return object[name]; case 18: return object[name];
    case 19: return object[name]; case 20: return object[name]; case 21: return object[name];
    case 22: return object[name]; case 23: return object[name]; case 24: return object[name];
    case 25: return object[name]; case 26: return object[name]; case 27: return object[name];
    case 28: return object[name]; case 29: return object[name]; case 30: return object[name];
    case 31: return object[name]; case 32: return object[name];
    default: return loadAtSharedSite(object, field);
  }
}

function loadAtSharedSite(object: Record<string, unknown>, field: Field): unknown {
  if (sitesTaken < SITES && ++field.reads === OFTEN) field.site = ++sitesTaken;
  return object[field.name];
}
