import {
  Composer,
  Lexer,
  LineCounter,
  Parser,
  visit,
  type CST,
  type Document,
  type ErrorCode,
} from 'yaml';
import { malformed, withPlainLineBreaks, type ConfigDocument } from './document.js';
import { beyondLimit, type Limits } from './limits.js';
import { QUOTE_IT, YamlValues } from './yaml-values.js';

// The library's own messages quote the file, which may be a secret's line.
const REASONS: Partial<Record<ErrorCode, string>> = {
  BAD_DQ_ESCAPE: 'A backslash in double quotes starts no known escape. Use single quotes.',
  BAD_INDENT: 'The indentation is wrong, or a bracket is not closed.',
  BAD_SCALAR_START: `A value starts with a character that YAML reserves. ${QUOTE_IT}`,
  BLOCK_AS_IMPLICIT_KEY: "The indentation is wrong, or a value with ': ' in it lacks quotes.",
  MISSING_CHAR: "A ':', a ',', a '-', a space, or a closing quote or bracket is missing.",
  MULTILINE_IMPLICIT_KEY: "A key has no ': ' after it.",
  NON_STRING_KEY: `A key is a list or a mapping, as {{name}} is. ${QUOTE_IT}`,
  RESOURCE_EXHAUSTION: 'Keys are nested too deep for the call stack.',
  TAB_AS_INDENT: 'A tab is used to indent. YAML takes only spaces.',
  TAG_RESOLVE_FAILED: `A value starts with '!', but that is no known tag. ${QUOTE_IT}`,
};

/** With either of these variables set, the library prints all that it reads. */
const DEBUG_SWITCHES = ['LOG_STREAM', 'LOG_TOKENS'];

/**
 * Each document of a YAML file. Anchors and `<<` merges are followed.
 *
 * js-yaml 5 parses several times faster, gives positions too and prints nothing. But it refuses a
 * list or mapping whose closing bracket stands in its key's column, and such files must load.
 */
export function readYaml(text: string, description: string, limits: Limits): ConfigDocument[] {
  const lineCounter = new LineCounter();
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  const tooDeep = (offset: number): Error =>
    beyondLimit(`${description}:${lineAt(offset)}`, 'depth', limits);

  function* tokens(): Generator<CST.Token> {
    const parser = new Parser(lineCounter.addNewLine);
    lineCounter.addNewLine(0);
    for (const lexeme of new Lexer().lex(withPlainLineBreaks(text))) {
      yield* parser.next(lexeme);
      // Besides the collections, the stack holds the document and a scalar.
      if (parser.stack.length > limits.depth + 2) throw tooDeep(parser.offset);
    }
    yield* parser.end();
  }

  // The library's own search for repeated keys takes quadratic time.
  const composer = new Composer({ merge: true, stringKeys: true, uniqueKeys: false });
  const values = new YamlValues(description, limits, lineAt);
  return silently(() => [...composer.compose(tokens())]).map((document) => {
    const unknownTag = document.warnings.find(({ code }) => code === 'TAG_RESOLVE_FAILED');
    const fault = document.errors[0] ?? unknownTag;
    if (!fault) return values.read(document);
    const reason = REASONS[fault.code] ?? `This is not valid YAML (${fault.code}).`;
    throw malformed(description, lineAt(startOfFault(document, fault.pos[0], fault.code)), reason);
  });
}

/** The library has no option for this. Parsing is synchronous, so no other code sees the change. */
function silently<T>(parse: () => T): T {
  const variables = globalThis.process?.env ?? {};
  const hidden = DEBUG_SWITCHES.filter((name) => variables[name]).map((it) => [it, variables[it]]);
  for (const [name] of hidden) delete variables[name!];
  try {
    return parse();
  } finally {
    Object.assign(variables, Object.fromEntries(hidden));
  }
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
