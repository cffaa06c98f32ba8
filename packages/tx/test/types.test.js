import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';

const root = join(import.meta.dirname, '../../..');
const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);

it.each([false, true])('checks what is marked (legacy decorators: %s)', (isLegacy) => {
  const path = join(import.meta.dirname, 'types.cases.ts');
  const program = ts.createProgram([path], { ...options, experimentalDecorators: isLegacy });
  const file = program.getSourceFile(path);
  const errors = program.getSemanticDiagnostics(file).map(({ start, messageText }) => {
    const { line } = file.getLineAndCharacterOfPosition(start);
    return `line ${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
  });
  expect(errors).toEqual([]);
});
