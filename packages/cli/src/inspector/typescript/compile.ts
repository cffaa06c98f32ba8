import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import type TypeScript from 'typescript';
import { wrongCall } from '../../call/errors.js';

/** The JavaScript of each TypeScript file, by its real path. */
export type Compiled = ReadonlyMap<string, { code: string; isCommonJs: boolean }>;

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

/** Compiles with the project's own compiler. Type errors are not the command's business. */
export function compileProject(tsconfig: string, root: string): Compiled {
  const ts = compilerOf(tsconfig);
  const { config } = ts.readConfigFile(tsconfig, ts.sys.readFile);
  const { options, fileNames } = ts.parseJsonConfigFileContent(config, ts.sys, dirname(tsconfig));
  const program = ts.createProgram([...fileNames, root], { ...options, ...IN_MEMORY });
  const compiled = new Map<string, { code: string; isCommonJs: boolean }>();
  for (const file of program.getSourceFiles()) {
    // A file that does not parse is left to tsx, which says where.
    if (!/\.[cm]?tsx?$/.test(file.fileName) || program.getSyntacticDiagnostics(file).length > 0)
      continue;
    program.emit(file, (_, code) => {
      const isCommonJs = /^Object\.defineProperty\(exports, "__esModule"/m.test(code);
      compiled.set(realpathSync(file.fileName), { code, isCommonJs });
    });
  }
  return compiled;
}

function compilerOf(tsconfig: string): typeof TypeScript {
  const require = createRequire(tsconfig);
  try {
    const ts: typeof TypeScript = require('typescript');
    if (typeof ts.createProgram === 'function') return ts;
  } catch {
    // It is not installed, which the same advice serves.
  }
  throw wrongCall(
    "The tsconfig sets emitDecoratorMetadata, which needs the project's own 'typescript', " +
      'version 5 or 6. Install that, or give the compiled JavaScript as the entry.',
  );
}
