// Which way a type's values travel decides how it may change. What Vernal gives to users may gain
// members and narrow them. What it takes from users may gain optional members and widen them.
import ts from 'typescript';
import { declarationsOf, isType } from './report.js';

const OPPOSITE = { given: 'taken', taken: 'given' };

function nameReferredToBy(node) {
  if (ts.isTypeReferenceNode(node)) return node.typeName.getText();
  if (ts.isExpressionWithTypeArguments(node)) return node.expression.getText();
}

/** Maps each interface and type alias to a set that has 'given', 'taken' or both. */
export function findDirections(reports) {
  const all = reports.flatMap((report) =>
    report.declarations.map(({ node }) => ({ node, report })),
  );
  const types = all.filter(({ node }) => isType(node));
  const directions = new Map(types.map(({ node }) => [node, new Set()]));

  function reach({ node, report }, direction) {
    if (!isType(node) || directions.get(node).has(direction)) return;
    directions.get(node).add(direction);
    visit(node, report, direction);
  }

  function visit(node, report, direction) {
    const name = nameReferredToBy(node);
    for (const target of name ? declarationsOf(name, report, reports) : [])
      reach(target, direction);
    const turns = ts.isParameter(node) || ts.isTypeParameterDeclaration(node);
    ts.forEachChild(node, (child) => visit(child, report, turns ? OPPOSITE[direction] : direction));
  }

  for (const { node, report } of all) if (!isType(node)) visit(node, report, 'given');
  // No signature names a contract such as `Lifecycle`. It is there for users to implement.
  for (const type of types.filter(({ node }) => directions.get(node).size === 0)) {
    reach(type, 'taken');
  }
  return directions;
}
