// Compiles the files in cases/. A comment `// error: text` asks for one error that holds the text,
// in the lines from there to the next comment or blank line. Any other error fails the test.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { beforeAll, describe, expect, it } from 'vitest';

const root = join(import.meta.dirname, '../../../..');
const folder = join(import.meta.dirname, 'cases');
const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);

const host = ts.createCompilerHost(options);
const parsed = new Map();
const parse = host.getSourceFile;
host.getSourceFile = (name, ...rest) => {
  if (!parsed.has(name)) parsed.set(name, parse(name, ...rest));
  return parsed.get(name);
};

function expectations(text) {
  const lines = text.split('\n');
  return lines.flatMap((line, first) => {
    const wanted = /\/\/ error: (.+)/.exec(line)?.[1];
    if (!wanted) return [];
    const end = lines.findIndex((next, at) => at > first + 1 && /^\s*(\/\/|$)/.test(next));
    return [{ wanted, first, end }];
  });
}

function surprises(program, name) {
  const file = program.getSourceFile(join(folder, name));
  const errors = [
    ...program.getSyntacticDiagnostics(file),
    ...program.getSemanticDiagnostics(file),
  ];
  const unmet = new Set(expectations(file.text));
  const unexpected = errors.flatMap(({ start, messageText }) => {
    const { line } = file.getLineAndCharacterOfPosition(start);
    const message = ts.flattenDiagnosticMessageText(messageText, '\n');
    const isMet = ({ wanted, first, end }) =>
      line > first && line < end && message.includes(wanted);
    return unmet.delete([...unmet].find(isMet)) ? [] : [`line ${line + 1}: ${message}`];
  });
  const missing = [...unmet].map(({ wanted, first }) => `line ${first + 1}: no error: ${wanted}`);
  return [...unexpected, ...missing];
}

describe.each([
  ['standard', {}, /\.legacy\./],
  ['legacy', { experimentalDecorators: true, emitDecoratorMetadata: true }, /\.standard\./],
])('with %s decorators, right wiring compiles and wrong wiring does not', (_, mode, otherMode) => {
  const names = readdirSync(folder).filter((name) => !otherMode.test(name));
  let program;

  beforeAll(() => {
    const files = names.map((name) => join(folder, name));
    program = ts.createProgram(files, { ...options, ...mode }, host);
  });

  it.each(names)('%s', (name) => {
    expect(surprises(program, name)).toEqual([]);
  });
});
