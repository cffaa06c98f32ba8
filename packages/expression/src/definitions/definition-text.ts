import { parseFailure } from '../boundary.js';
import { TreeCompiler } from '../compile/compile.js';
import type { Part } from '../compile/template.js';
import type { Limits } from '../limits.js';
import { Parser } from '../syntax/parser.js';
import { placeholderEnd } from '../syntax/scanner.js';
import type { Node, Slot } from '../syntax/tree.js';

/** A `#{...}` that the definition's author wrote. Its `slots` start at `firstSlot` among the text's. */
export interface DefinitionPart extends Part {
  readonly node: Node;
  readonly slots: readonly Slot[];
  readonly firstSlot: number;
}

/**
 * A definition's text, parsed before any placeholder is resolved: that is why nothing which a
 * placeholder brings in can become code.
 *
 * A string among the `pieces` is for the placeholder resolver. In it, an expression that is a
 * placeholder's default has given way to a marker, which survives only if the default is used.
 */
export interface DefinitionText {
  readonly pieces: readonly (string | DefinitionPart)[];
  readonly defaults: readonly DefinitionPart[];
  /** Finds a marker, and captures its index in `defaults`. No setting can guess it. */
  readonly marker: RegExp;
}

/** A `${` or, inside one, a plain `{`, that is not yet closed. */
type Opening = 'key' | 'default' | 'brace';

export function parseDefinitionText(text: string, limits: Limits): DefinitionText {
  const readPart = partReader(text, limits);
  const secret = Math.random().toString(36).slice(2);
  const pieces: (string | DefinitionPart)[] = [];
  const defaults: DefinitionPart[] = [];
  const open: Opening[] = [];
  let stretch = '';
  for (let at = 0; at < text.length;) {
    if (text.startsWith('#{', at) && !open.includes('key')) {
      const { part, end } = readPart(at);
      if (open.length > 0) {
        stretch += `<expression-${defaults.push(part) - 1}-${secret}>`;
      } else {
        pieces.push(stretch, part);
        stretch = '';
      }
      at = end;
    } else {
      stretch += text.slice(at, (at = passLiteral(text, at, open)));
    }
  }
  pieces.push(stretch);
  const marker = new RegExp(`<expression-(\\d+)-${secret}>`);
  return { pieces: pieces.filter((piece) => piece !== ''), defaults, marker };
}

function partReader(
  text: string,
  limits: Limits,
): (at: number) => { part: DefinitionPart; end: number } {
  const parser = new Parser(text, limits, true);
  const compiler = new TreeCompiler(text, limits, true);
  return (at) => {
    try {
      const firstSlot = parser.slots.length;
      const { node, end } = parser.parsePart(at);
      const slots = parser.slots.slice(firstSlot);
      return { part: { at, node, slots, firstSlot, evaluate: compiler.compile(node) }, end };
    } catch (thrown) {
      throw parseFailure(thrown, text);
    }
  };
}

/** Moves past a little literal text, and keeps track of the placeholders that it opens and closes. */
function passLiteral(text: string, at: number, open: Opening[]): number {
  if (text.startsWith('\\${', at)) return Math.max(at + 3, placeholderEnd(text, at + 1));
  if (text.startsWith('\\:', at)) return at + 2;
  if (text.startsWith('${', at) && placeholderEnd(text, at) >= 0) {
    open.push('key');
    return at + 2;
  }
  if (text[at] === '}') open.pop();
  else if (text[at] === '{' && open.length > 0) open.push('brace');
  else if (text[at] === ':' && open.at(-1) === 'key') open[open.length - 1] = 'default';
  return at + 1;
}
