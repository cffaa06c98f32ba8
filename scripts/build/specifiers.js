import ts from 'typescript';

/** The string literals that name modules in a JavaScript or declaration file, in order. */
export function findSpecifiers(fileName, text) {
  const found = [];
  const file = ts.createSourceFile(fileName, text, ts.ScriptTarget.Latest);
  const visit = (node) => {
    const literal = specifierOf(node);
    if (literal && ts.isStringLiteral(literal)) {
      found.push({ name: literal.text, start: literal.getStart(file) + 1, end: literal.end - 1 });
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return found;
}

function specifierOf(node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportTypeNode(node)) return node.argument.literal;
  const isImportCall =
    ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
  return isImportCall ? node.arguments[0] : undefined;
}
