// Turns the code blocks of pages into modules, which see the built packages as a user's project would.
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import ts from 'typescript';
import { blocksOf } from './markdown.js';

export const root = resolve(import.meta.dirname, '../..');

const RUNNER = join(import.meta.dirname, 'run-page.js');
const CLAIM = '// =>';
const COMPILER_OPTIONS = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.es2023.d.ts', 'lib.esnext.disposable.d.ts'],
  types: ['node'],
  typeRoots: [join(root, 'node_modules/@types')],
  strict: true,
  verbatimModuleSyntax: true,
  skipLibCheck: true,
  noEmit: true,
};

/** The blocks that are compiled and run. */
export function samplesOf(text) {
  return blocksOf(text).filter((it) => /^[jt]s$/.test(it.language) && !it.isFragment);
}

/** `line: specifier` for each import of a single package, which the README's install does not give. */
export function singlePackageImportsOf(text) {
  return blocksOf(text)
    .filter(({ language }) => /^[jt]s$/.test(language))
    .flatMap(({ code, line }) =>
      ts
        .preProcessFile(code, true, true)
        .importedFiles.filter(({ fileName }) => fileName.startsWith('@vernal/'))
        .map(({ fileName, pos }) => `${line + code.slice(0, pos).split('\n').length}: ${fileName}`),
    );
}

/** A temporary project with a folder for each of `pages`, a map from name to Markdown. */
export class SampleProject {
  #home = mkdtempSync(join(tmpdir(), 'vernal-docs-'));
  #pages = new Map();
  #program;

  constructor(pages) {
    write(join(this.#home, 'package.json'), '{ "type": "module" }');
    symlinkSync(join(root, 'node_modules'), join(this.#home, 'node_modules'), 'junction');
    mkdirSync(join(this.#home, 'pages/node_modules'), { recursive: true });
    symlinkSync(root, join(this.#home, 'pages/node_modules/vernal'), 'junction');
    for (const [name, text] of pages) this.#pages.set(name, this.#writePage(name, text));
    const files = [...this.#pages.values()].flatMap((page) => page.typed);
    this.#program = ts.createProgram(files, COMPILER_OPTIONS);
  }

  /** What the compiler says of a page's TypeScript, with the page's own line numbers. */
  typeErrors(name) {
    return this.#pages.get(name).typed.flatMap((path) => {
      const file = this.#program.getSourceFile(path);
      return [
        ...this.#program.getSyntacticDiagnostics(file),
        ...this.#program.getSemanticDiagnostics(file),
      ].map(({ start, messageText }) => {
        const line = file.getLineAndCharacterOfPosition(start).line + 1;
        return `${name}:${line}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
      });
    });
  }

  /** Runs a page's samples in turn, in one process. Gives all that went wrong, warnings too. */
  run(name, timeout = 60_000) {
    const { folder, modules } = this.#pages.get(name);
    const args = [RUNNER, name, JSON.stringify(modules)];
    // No inherited variables, since samples read their configuration from them.
    const options = { cwd: folder, env: {}, timeout, killSignal: 'SIGKILL' };
    return new Promise((done) => {
      execFile(process.execPath, args, options, (error, stdout, stderr) => {
        if (error?.killed) done(`${name}: a sample does not exit by itself.\n${stderr}`);
        else done(error ? `${name}: exit code ${error.code}.\n${stdout}${stderr}` : stderr);
      });
    });
  }

  remove() {
    rmSync(this.#home, { recursive: true, force: true });
  }

  #writePage(name, text) {
    const folder = join(this.#home, 'pages', name);
    const page = { folder, typed: [], modules: [] };
    for (const { title, code } of blocksOf(text)) if (title) write(join(folder, title), code);
    for (const { language, title, line, code } of samplesOf(text)) {
      const path = join(folder, title ?? `line-${line}.${language}`);
      const source = '\n'.repeat(line) + code;
      const file = path.replace(/\.([cm]?)ts$/, '.$1js');
      if (language === 'ts') page.typed.push(write(path, source));
      write(file, compile(withChecks(source)));
      page.modules.push({ file, line, claims: claimedLines(source) });
    }
    return page;
  }
}

function write(path, text) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text);
  return path;
}

function claimedLines(source) {
  return source.split('\n').flatMap((text, index) => (text.includes(CLAIM) ? index + 1 : []));
}

/** Rewrites each `expression; // => value` as a call of the runner's `checkClaim`. */
function withChecks(source) {
  const file = ts.createSourceFile('sample.ts', source, ts.ScriptTarget.Latest, true);
  let result = '';
  let copied = 0;
  const visit = (node) => {
    const claim = ts.isExpressionStatement(node) && /^ *\/\/ =>(.*)/.exec(source.slice(node.end));
    if (!claim) return void ts.forEachChild(node, visit);
    const line = file.getLineAndCharacterOfPosition(node.end).line + 1;
    result += source.slice(copied, node.getStart());
    result += `checkClaim(${line}, (${node.expression.getText()}), (${claim[1]}\n));`;
    copied = node.end;
  };
  visit(file);
  return result + source.slice(copied);
}

function compile(source) {
  const { target, verbatimModuleSyntax } = COMPILER_OPTIONS;
  const compilerOptions = { target, verbatimModuleSyntax, module: ts.ModuleKind.ESNext };
  return ts.transpileModule(source, { compilerOptions }).outputText;
}
