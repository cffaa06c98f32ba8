// Compiles the `types.cases.ts` of each package that has one, where `@ts-expect-error` marks what
// the compiler must refuse.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { packages, root } from '../scripts/support/workspace.js';

const { config } = ts.readConfigFile(join(root, 'tsconfig.json'), ts.sys.readFile);
const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
const paths = packages()
  .map(({ folder }) => join(folder, 'test/types.cases.ts'))
  .filter(existsSync);

it.each([false, true])('checks what is marked (legacy decorators: %s)', (isLegacy) => {
  const program = ts.createProgram(paths, { ...options, experimentalDecorators: isLegacy });
  const errors = paths
    .flatMap((path) => program.getSemanticDiagnostics(program.getSourceFile(path)))
    .map(({ file, start, messageText }) => {
      const { line } = file.getLineAndCharacterOfPosition(start);
      return `${file.fileName}:${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
    });
  expect(paths).not.toEqual([]);
  expect(errors).toEqual([]);
});
