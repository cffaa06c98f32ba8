import { basename } from 'node:path';
import ts from 'typescript';

export const hasModifier = (node, keyword) =>
  node.modifiers?.some((modifier) => modifier.getText() === keyword) ?? false;

/** `{ name, node }` for each name that a statement declares. */
function declaredBy(statement) {
  const nodes = ts.isVariableStatement(statement)
    ? statement.declarationList.declarations
    : [statement];
  return nodes
    .filter((node) => node.name)
    .map((node) => ({ name: node.name.text, node, statement }));
}

/** A report does not show that a class is exported only as a type, so the entry's source is read. */
function typeOnlyExportsOf(source = '') {
  const { statements } = ts.createSourceFile('index.ts', source, ts.ScriptTarget.Latest);
  const names = statements.flatMap(({ exportClause, isTypeOnly }) =>
    (exportClause?.elements ?? []).filter((element) => isTypeOnly || element.isTypeOnly),
  );
  return new Set(names.map(({ name }) => name.text));
}

/**
 * Reads one file of `api/`. `imports` maps a name to `{ original, from }`, and `exports` maps the
 * name that the report uses to the name that users import.
 */
export function parseReport(release, path) {
  const markdown = release.read(path);
  const [, packageName] = /API Report File for "(.+)"/.exec(markdown);
  const [, code] = /^```ts\n([^]*)^```$/m.exec(markdown);
  const { statements } = ts.createSourceFile(path, code, ts.ScriptTarget.Latest, true);
  // The report of `@vernal/beans/xml` is `beans-xml.api.md`.
  const subpath = basename(path, '.api.md').slice(basename(packageName).length).replace('-', '/');
  const declarations = statements.flatMap(declaredBy);
  const imports = new Map();
  const exports = new Map();
  for (const { name, statement } of declarations) {
    if (hasModifier(statement, 'export')) exports.set(name, name);
  }
  for (const { importClause, exportClause, moduleSpecifier } of statements) {
    if (importClause?.name) {
      imports.set(importClause.name.text, { original: 'default', from: moduleSpecifier.text });
    }
    for (const { name, propertyName = name } of importClause?.namedBindings?.elements ?? []) {
      imports.set(name.text, { original: propertyName.text, from: moduleSpecifier.text });
    }
    for (const { name, propertyName = name } of exportClause?.elements ?? []) {
      exports.set(propertyName.text, name.text);
    }
  }
  const entry = release.read(`packages/${basename(packageName)}/src${subpath}/index.ts`);
  const typeOnly = typeOnlyExportsOf(entry);
  return {
    packageName,
    specifier: packageName + subpath,
    declarations,
    imports,
    exports,
    typeOnly,
  };
}

export const isType = (node) => ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);

/** The declarations of a name as `report` means it: its own, an import's, or its main entry's. */
export function declarationsOf(name, report, reports) {
  const own = report.declarations.filter((declaration) => declaration.name === name);
  if (own.length > 0) return own.map(({ node }) => ({ node, report }));
  const { original = name, from = report.packageName } = report.imports.get(name) ?? {};
  const home = reports.find(({ specifier }) => specifier === from);
  return home && home !== report ? declarationsOf(original, home, reports) : [];
}
