export type Comparison = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type Arithmetic = '+' | '-' | '*' | '/' | '%' | '^';
export type BinaryOperator =
  Comparison | Arithmetic | 'and' | 'or' | '?:' | 'between' | 'instanceof' | 'matches';

/** A link in a chain. With no `target`, it applies to `#this`. It is `safe` after `?.`. */
interface Link {
  target: Node | undefined;
  safe: boolean;
}

interface Shapes {
  literal: { value: string | number | boolean | null };
  /** Stands for the value of a definition's placeholder, which is never part of the tree. */
  slot: { index: number };
  list: { items: Node[] };
  map: { keys: Node[]; values: Node[] };
  variable: { name: string };
  function: { name: string; args: Node[] };
  /** The name starts with `&` for a factory bean itself. */
  bean: { name: string };
  type: { name: string };
  new: { name: string; args: Node[] };
  property: Link & { name: string };
  method: Link & { name: string; args: Node[] };
  index: Link & { index: Node };
  /** A selection or a projection. `weight` is the number of tokens in its body. */
  loop: Link & { mode: '?[' | '^[' | '$[' | '!['; body: Node; weight: number };
  /** `target.#name`, which evaluates a variable or a function with `target` as `#this`. */
  within: { target: Node; body: Node };
  unary: { operator: '+' | '-' | '!'; operand: Node };
  binary: { operator: BinaryOperator; left: Node; right: Node };
  conditional: { test: Node; yes: Node; no: Node };
  assign: { place: Node; value: Node };
  increment: { place: Node; by: 1 | -1; prefix: boolean };
}

/** A node of the syntax tree. `at` is the offset that an error marks. */
export type Node<Kind extends keyof Shapes = keyof Shapes> = {
  [K in Kind]: { kind: K; at: number } & Shapes[K];
}[Kind];

/** Text of a definition's expression that holds a placeholder: a `quoted` string, or just `${...}`. */
export interface Slot {
  readonly text: string;
  readonly quoted: boolean;
  readonly at: number;
}

/** The name, if the node is one and no more. As the key of a map, such a name stands for itself. */
export function bareName(node: Node): string | undefined {
  return node.kind === 'property' && !node.target ? node.name : undefined;
}
