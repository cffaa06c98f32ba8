// Turns the released API reports into a program that uses every name, member and overload, and
// compiles that against the packages that are installed in a project.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../../support/workspace.js';
import { findDirections } from './directions.js';
import { declarationsOf, isType, parseReport } from './report.js';
import { usesOf } from './uses.js';

const OPTIONS = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  lib: ['lib.es2023.d.ts', 'lib.esnext.decorators.d.ts', 'lib.esnext.disposable.d.ts'],
  types: ['node'],
  typeRoots: [join(root, 'node_modules/@types')],
  strict: true,
  skipLibCheck: true,
  noEmit: true,
};

const importLine = (original, name, from) => `import { ${original} as ${name} } from '${from}';`;

/** Makes each name of the report mean today's export. Unexported types stay as they were released. */
function* namesOf(report, reports) {
  const { specifier, packageName, imports, exports, declarations } = report;
  for (const [name, { original, from }] of imports) yield [name, importLine(original, name, from)];
  for (const [name, exported] of exports) {
    if (!imports.has(name)) yield [exported, importLine(exported, name, specifier)];
  }
  for (const { name, statement } of declarations) {
    if (!exports.has(name)) yield [name, `declare ${statement.getText()}`];
  }
  // The report of a subpath names what its main entry exports without importing it.
  const main = reports.find((other) => other.specifier === packageName);
  for (const name of main === report ? [] : main.exports.values()) {
    const isTaken = imports.has(name) || declarations.some((it) => it.name === name);
    if (!isTaken) yield [name, importLine(name, name, packageName)];
  }
}

function* reExportsOf(report, reports) {
  for (const [name, exported] of report.exports) {
    if (!report.imports.has(name)) continue;
    const isValue = declarationsOf(name, report, reports).some(({ node }) => !isType(node));
    const use =
      isValue && !report.typeOnly.has(exported) ? `$${name} satisfies typeof ${name};` : '';
    yield [exported, importLine(exported, `$${name}`, report.specifier) + use];
  }
}

/** A class's own constructors, or else those that it inherits from a released class. */
function constructorsOf({ node, report }, reports) {
  if (!ts.isClassDeclaration(node)) return [];
  const own = node.members.filter(ts.isConstructorDeclaration);
  if (own.length > 0) return own;
  const clause = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword);
  if (!clause) return [{ parameters: [] }];
  const [superclass] = declarationsOf(clause.types[0].expression.getText(), report, reports);
  return superclass ? constructorsOf(superclass, reports) : [];
}

/** The program for one entry, as `[label, code]`. */
function programOf(report, reports, directions) {
  const uses = report.declarations
    .filter(({ name }) => report.exports.has(name))
    .flatMap(({ node }) =>
      usesOf(node, {
        directions: directions.get(node),
        isTypeOnly: report.typeOnly.has(report.exports.get(node.name.text)),
        constructors: constructorsOf({ node, report }, reports),
      }),
    )
    .map(([label, code], index) => [label, `namespace $Use${index} { ${code} }`]);
  return [...namesOf(report, reports), ...reExportsOf(report, reports), ...uses];
}

function labelAt(position, parts) {
  let end = 0;
  return parts.find(([, code]) => position < (end += code.length + 1))[0];
}

/** The compiler's explanation can run to pages, and its first lines say what matters. */
const briefly = (message) =>
  ts.flattenDiagnosticMessageText(message, '\n').split('\n').slice(0, 4).join('\n');

/** Says how the packages in `project` fall short of the release's reports: one fault to a name. */
export function findApiFaults(release, project) {
  const reports = release.files(/^api\//).map(([path]) => parseReport(release, path));
  if (reports.length === 0) return ['The release has no API reports.'];
  const directions = findDirections(reports);
  const files = reports.map((report, index) => {
    const parts = programOf(report, reports, directions);
    const path = join(project, `uses-${index}.mts`);
    writeFileSync(path, parts.map(([, code]) => code).join('\n'));
    return { path, parts, specifier: report.specifier };
  });

  const program = ts.createProgram(
    files.map(({ path }) => path),
    OPTIONS,
  );
  const faults = new Map();
  for (const { path, parts, specifier } of files) {
    const file = program.getSourceFile(path);
    const diagnostics = [
      ...program.getSyntacticDiagnostics(file),
      ...program.getSemanticDiagnostics(file),
    ];
    for (const { start, messageText } of diagnostics) {
      const place = `${specifier}: ${labelAt(start, parts)}`;
      if (!faults.has(place)) faults.set(place, briefly(messageText));
    }
  }
  return [...faults].map(([place, message]) => `${place}: ${message}`);
}
