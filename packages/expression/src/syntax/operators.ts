import type { Scanner } from './scanner.js';
import type { BinaryOperator } from './tree.js';

/** The level of the comparisons, which do not chain. */
export const RELATION = 3;

/** The current token as an operator between two operands. `^`, `?:` and `=` have their own rules. */
export function infixOperator({ token, value }: Scanner): BinaryOperator | undefined {
  // prettier-ignore
  switch (token) {
    case '+': case '-': case '*': case '/': case '%':
    case '<': case '<=': case '>': case '>=': case '==': case '!=':
      return token;
    case '&&': return 'and';
    case '||': return 'or';
    case 'name': return wordOperator(value.toLowerCase());
    default: return undefined;
  }
}

function wordOperator(word: string): BinaryOperator | undefined {
  // prettier-ignore
  switch (word) {
    case 'and': return 'and';
    case 'or': return 'or';
    case 'eq': return '==';
    case 'ne': return '!=';
    case 'lt': return '<';
    case 'le': return '<=';
    case 'gt': return '>';
    case 'ge': return '>=';
    case 'div': return '/';
    case 'mod': return '%';
    case 'between': case 'instanceof': case 'matches': return word;
    default: return undefined;
  }
}

/** How tightly an infix operator binds. */
export function levelOf(operator: BinaryOperator): number {
  // prettier-ignore
  switch (operator) {
    case 'or': return 1;
    case 'and': return 2;
    case '+': case '-': return 4;
    case '*': case '/': case '%': return 5;
    default: return RELATION;
  }
}
