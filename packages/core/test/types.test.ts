import { join } from 'node:path';
import ts from 'typescript';
import { expect, it } from 'vitest';

const SAMPLE = `
  import { ConversionService, Environment } from '../src/index.js';
  import * as v from 'valibot';
  import * as z from 'zod';
  const environment = new Environment();
  export const text = environment.getProperty('a');
  export const list = environment.getRequiredProperty('a', ['integer']);
  export const set = new ConversionService().convert('a', { set: Boolean });
  export const zod = environment.bind('a', z.object({ port: z.number().default(1) }));
  export const valibot = environment.bind('a', v.object({ on: v.boolean() }));
  export const async = environment.bind('a', v.objectAsync({ on: v.boolean() }));
`;

it('infers the types of properties and of bound objects', () => {
  const path = join(import.meta.dirname, 'sample.ts');
  const options = { strict: true, module: ts.ModuleKind.NodeNext, types: [] };
  const host = ts.createCompilerHost(options);
  const { readFile } = host;
  host.readFile = (name) => (name === path ? SAMPLE : readFile(name));
  const program = ts.createProgram([path], options, host);
  const [checker, file] = [program.getTypeChecker(), program.getSourceFile(path)];
  expect(program.getSemanticDiagnostics(file).map((it) => it.messageText)).toEqual([]);
  const types = checker
    .getExportsOfModule(checker.getSymbolAtLocation(file))
    .map((symbol) => [symbol.name, checker.typeToString(checker.getTypeOfSymbol(symbol))]);
  expect(Object.fromEntries(types)).toEqual({
    text: 'string | undefined',
    list: 'number[]',
    set: 'Set<boolean> | null',
    zod: '{ port: number; }',
    valibot: '{ on: boolean; }',
    async: 'Promise<{ on: boolean; }>',
  });
});
