import { bareName, type Node } from '../syntax/tree.js';

/** A name in an expression that is, or may be, a bean's. */
export interface Mention {
  readonly name: string;
  /** `@name` is a `reference`. A `bare` name may be an object of the scope, and a `key` a map's key. */
  readonly form: 'reference' | 'bare' | 'key';
  readonly certain: boolean;
}

/** Where a node stands: whether it always runs, and whether `#this` and arguments see the root. */
interface Position {
  readonly certain: boolean;
  readonly selfIsRoot: boolean;
  readonly scopeIsRoot: boolean;
}

const TOP: Position = { certain: true, selfIsRoot: true, scopeIsRoot: true };

/** The mentions in a tree, in the order of evaluation. */
export function findMentions(node: Node, position = TOP): Mention[] {
  const { certain } = position;
  const inside = (nodes: (Node | undefined)[], change?: Partial<Position>): Mention[] =>
    nodes.flatMap((child) => (child ? findMentions(child, { ...position, ...change }) : []));
  switch (node.kind) {
    case 'literal':
    case 'slot':
    case 'variable':
    case 'type':
      return [];
    case 'bean':
      return [{ name: node.name, form: 'reference', certain }];
    case 'property':
      if (isRoot(node.target, position)) return [{ name: node.name, form: 'bare', certain }];
      return inside([node.target]);
    case 'index': {
      const { index, target, safe } = node;
      if (isRoot(target, position) && index.kind === 'literal') {
        return [{ name: String(index.value), form: 'bare', certain }];
      }
      const name = bareName(index);
      if (name !== undefined) return [...inside([target]), { name, form: 'key', certain: false }];
      return [
        ...inside([target]),
        ...inside([index], { selfIsRoot: true, certain: certain && !safe }),
      ];
    }
    case 'method':
      return [...inside([node.target]), ...inside(node.args, { selfIsRoot: position.scopeIsRoot })];
    case 'loop': {
      const body = { certain: false, selfIsRoot: false, scopeIsRoot: false };
      return [...inside([node.target]), ...inside([node.body], body)];
    }
    case 'within':
      return [...inside([node.target]), ...inside([node.body], { selfIsRoot: false })];
    case 'binary': {
      const maySkip = ['and', 'or', '?:'].includes(node.operator);
      return [...inside([node.left]), ...inside([node.right], { certain: certain && !maySkip })];
    }
    case 'conditional':
      return [...inside([node.test]), ...inside([node.yes, node.no], { certain: false })];
    case 'function':
    case 'new':
      return inside(node.args);
    case 'list':
      return inside(node.items);
    case 'map':
      return inside(node.keys.flatMap((key, index) => [key, node.values[index]]));
    case 'unary':
      return inside([node.operand]);
    case 'assign':
      return inside([node.place, node.value]);
    case 'increment':
      return inside([node.place]);
  }
}

function isRoot(target: Node | undefined, { selfIsRoot }: Position): boolean {
  if (!target) return selfIsRoot;
  return (
    target.kind === 'variable' && (target.name === 'root' || (target.name === 'this' && selfIsRoot))
  );
}
