import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type TypeScript from 'typescript';
import { wrongCall } from '../../call/errors.js';

export interface CompiledFile {
  readonly code: string;
  readonly isCommonJs: boolean;
  /** What an ES module may import by name, if the code is CommonJS. */
  readonly exportNames: readonly string[];
}

export const TYPESCRIPT_FILE = /\.[cm]?tsx?$/;

/** Whatever the project says of where its output goes, this is one text for each file. */
const IN_MEMORY = {
  noEmit: false,
  noEmitOnError: false,
  emitDeclarationOnly: false,
  declaration: false,
  declarationMap: false,
  composite: false,
  incremental: false,
  outDir: undefined,
  outFile: undefined,
  sourceMap: false,
  inlineSourceMap: true,
  rewriteRelativeImportExtensions: false,
} satisfies TypeScript.CompilerOptions;

/**
 * Compiles a project and the file `root` with the project's own compiler, and gives each file by
 * its real path. The compiler leaves out other packages' sources. Types are not checked.
 */
export function compileProject(tsconfig: string, root: string): Map<string, CompiledFile> {
  const ts = compilerOf(tsconfig);
  const { config } = ts.readConfigFile(tsconfig, ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, dirname(tsconfig));
  const program = ts.createProgram([...fileNames, root], { ...options, ...IN_MEMORY });
  const compiled = new Map<string, CompiledFile>();
  for (const file of program.getSourceFiles()) {
    // A file that does not parse is left to tsx, which says where.
    if (!TYPESCRIPT_FILE.test(file.fileName) || program.getSyntacticDiagnostics(file).length > 0)
      continue;
    program.emit(file, (name, code) => {
      const isCommonJs = !ts.isExternalModule(
        ts.createSourceFile(name, code, ts.ScriptTarget.Latest),
      );
      const exportNames = isCommonJs ? exportNamesOf(file, program.getTypeChecker()) : [];
      compiled.set(realpathSync(file.fileName), { code, isCommonJs, exportNames });
    });
  }
  return compiled;
}

function exportNamesOf(file: TypeScript.SourceFile, checker: TypeScript.TypeChecker): string[] {
  const module = checker.getSymbolAtLocation(file);
  if (!module) return [];
  const assigned = module.exports?.get('export=' as TypeScript.__String);
  const members = assigned
    ? checker.getTypeOfSymbolAtLocation(assigned, file).getProperties()
    : checker.getExportsOfModule(module);
  return members.map(({ name }) => name).filter((name) => name !== 'default');
}

function compilerOf(tsconfig: string): typeof TypeScript {
  // A package of a workspace may leave the compiler to the application that it is part of.
  for (const from of [tsconfig, `${process.cwd()}/`]) {
    try {
      const ts: typeof TypeScript = createRequire(from)('typescript');
      if (typeof ts.createProgram === 'function') return ts;
    } catch {
      // It is not installed, which the same advice serves.
    }
  }
  throw wrongCall(
    `${tsconfig} sets emitDecoratorMetadata, which needs the project's own 'typescript', ` +
      'version 5 or 6. Install that, or give the compiled JavaScript as the entry.',
  );
}
