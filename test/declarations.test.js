// Under `declaration: true`, the compiler must be able to name each type that it infers. It is
// hardest where a project can reach only the package that it depends on, as under pnpm.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';
import { expect, onTestFinished, test } from 'vitest';
import { packages } from '../scripts/support/workspace.js';

const OPTIONS = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.es2023.d.ts', 'lib.dom.d.ts'],
  types: [],
  strict: true,
  skipLibCheck: true,
  declaration: true,
  emitDeclarationOnly: true,
};

/** A project in which the other packages are installed inside the one that it depends on. */
function projectOn(dependency) {
  const project = mkdtempSync(join(tmpdir(), 'vernal-declarations-'));
  onTestFinished(() => rmSync(project, { recursive: true }));
  writeFileSync(join(project, 'package.json'), '{ "type": "module" }');
  const home = join(project, 'node_modules/@vernal', dependency);
  for (const { name, folder } of packages()) {
    const target = name === dependency ? home : join(home, 'node_modules/@vernal', name);
    for (const part of ['package.json', 'dist']) {
      cpSync(join(folder, part), join(target, part), { recursive: true });
    }
  }
  return project;
}

test.for(['context', 'aop'])('types that are inferred from @vernal/%s can be named', (name) => {
  const file = join(projectOn(name), 'library.ts');
  cpSync(join(import.meta.dirname, `declarations/${name}.ts`), file);
  const program = ts.createProgram([file], OPTIONS);
  const faults = ts.getPreEmitDiagnostics(program);
  expect(faults.map((it) => ts.flattenDiagnosticMessageText(it.messageText, '\n'))).toEqual([]);

  let declarations;
  program.emit(undefined, (_path, text) => (declarations = text));
  const imported = ts.preProcessFile(declarations).importedFiles.map((it) => it.fileName);
  expect([...new Set(imported)]).toEqual([`@vernal/${name}`]);
});
