import {
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseAllDocuments,
  visit,
  type Document,
  type ErrorCode,
  type Node,
} from 'yaml';
import { malformed, withPlainLineBreaks, type ConfigDocument } from './document.js';

const QUOTE_IT = 'If it is meant as text, put it in quotes.';

// The library's own messages quote the file, which may be a secret's line.
const REASONS: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: 'A backslash in double quotes starts no known escape. Use single quotes.',
  BAD_INDENT: 'The indentation is wrong, or a bracket is not closed.',
  BAD_SCALAR_START: `A value starts with a character that YAML reserves. ${QUOTE_IT}`,
  BLOCK_AS_IMPLICIT_KEY: "The indentation is wrong, or a value with ': ' in it lacks quotes.",
  DUPLICATE_KEY: 'This key is set twice.',
  MISSING_CHAR: "A ':', a ',', a '-', a space, or a closing quote or bracket is missing.",
  MULTILINE_IMPLICIT_KEY: "A key has no ': ' after it.",
  NON_STRING_KEY: `A key is a list or a mapping, as {{name}} is. ${QUOTE_IT}`,
  TAB_AS_INDENT: 'A tab is used to indent. YAML takes only spaces.',
  TAG_RESOLVE_FAILED: `A value starts with '!', but that is no known tag. ${QUOTE_IT}`,
};

/** Each document of a YAML file. Anchors and `<<` merges are followed. */
export function readYaml(text: string, description: string): ConfigDocument[] {
  const lineCounter = new LineCounter();
  const options = { lineCounter, merge: true, prettyErrors: false, stringKeys: true };
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  const refuse = (offset: number | undefined, reason: string): never => {
    throw malformed(description, lineAt(offset), reason);
  };
  return parseAllDocuments(withPlainLineBreaks(text), options).map((document) => {
    const unknownTag = document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
    const fault = document.errors[0] ?? unknownTag;
    if (fault) {
      const reason = REASONS[fault.code] ?? `This is not valid YAML (${fault.code}).`;
      refuse(startOfFault(document, fault.pos[0], fault.code), reason);
    }
    const lines = new Map<string, number>();
    recordLines(document.contents, '', (key, node) => lines.set(key, lineAt(node.range?.[0])));
    return { properties: toProperties(document, refuse), lines };
  });
}

/** An open quote is noticed only where the text runs out, but the fault is where it opens. */
function startOfFault(document: Document, offset: number, code: ErrorCode): number {
  let start = offset;
  visit(document, {
    Scalar(_, { type, range }) {
      const isOpen = code === 'MISSING_CHAR' && type?.startsWith('QUOTE') && range?.[1] === offset;
      if (isOpen) start = range[0];
    },
  });
  return start;
}

function toProperties(
  document: Document,
  refuse: (offset: number | undefined, reason: string) => never,
): Record<string, unknown> {
  const { contents } = document;
  if (contents === null || (isScalar(contents) && contents.value === null)) return {};
  if (!isMap(contents)) refuse(contents.range?.[0], "The top level must be 'key: value' pairs.");
  visit(document, {
    Alias(_, alias, ancestors) {
      const target = alias.resolve(document);
      if (target && !ancestors.includes(target)) return;
      const reason = target ? 'stands inside its own anchor.' : `has no anchor. ${QUOTE_IT}`;
      refuse(alias.range?.[0], `A value that starts with '*' is an alias, and this one ${reason}`);
    },
    Scalar(_, scalar) {
      // A version 1.10, a postcode 01234 and a long id would each lose digits as a number.
      const { value, source = '' } = scalar;
      if (typeof value !== 'number' || String(value) === source) return;
      if (/^[+-]?[\d.]+(?:e[+-]?\d+)?$|^0x/i.test(source)) scalar.value = source;
    },
  });
  try {
    return document.toJS({ maxAliasCount: 10_000 });
  } catch {
    const reason = "Aliases expand too far, or a '<<' is given something other than a mapping.";
    return refuse(contents.range?.[0], reason);
  }
}

function recordLines(node: unknown, path: string, record: (key: string, at: Node) => void): void {
  if (isSeq(node)) {
    for (const [index, item] of node.items.entries()) {
      if (isNode(item)) record(`${path}[${index}]`, item);
      recordLines(item, `${path}[${index}]`, record);
    }
  } else if (isMap(node)) {
    for (const { key, value } of node.items) {
      if (!isScalar(key)) continue;
      const name = path === '' ? String(key.value) : `${path}.${String(key.value)}`;
      record(name, key);
      recordLines(value, name, record);
    }
  }
}
