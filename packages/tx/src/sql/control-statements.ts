/** Comments, quoted text and names, and dollar-quoted bodies: none of these holds a statement. */
const OPAQUE =
  /--[^\n]*|\/\*[^]*?(?:\*\/|$)|(?<![\w$])e'(?:[^'\\]+|\\[^]|'')*(?:'|$)|'[^']*(?:'|$)|"[^"]*(?:"|$)|(?<![\w$])(\$(?:[a-z_]\w*)?\$)[^]*?(?:\1|$)/gi;
const CONTROL =
  /^\s*(begin|start\s+transaction|commit|end|rollback|abort|savepoint|release|prepare\s+transaction)\b/i;
const OPENS_BODY = /^\s*create\b[^]*\bbegin\b/i;
const MAY_HIDE_ONE = /;|--|\/\*/;

const controlWordOf = (statement: string): string | undefined =>
  CONTROL.exec(statement)?.[1]!.toUpperCase();

/** The opening of each statement in the text. */
export function statementsIn(sql: string): string[] {
  if (!MAY_HIDE_ONE.test(sql)) return [sql];
  const statements: string[] = [];
  // The body of a trigger or a function has semicolons, and an END of its own.
  let isInBody = false;
  for (const piece of sql.replace(OPAQUE, ' ').split(';')) {
    const word = controlWordOf(piece);
    if (isInBody && word === 'END') isInBody = false;
    else if (word || (!isInBody && piece.trim())) statements.push(piece);
    isInBody ||= OPENS_BODY.test(piece);
  }
  return statements;
}

/** The first words of the statements in the text that begin or end a transaction or a savepoint. */
export function controlStatements(sql: string): string[] {
  return statementsIn(sql)
    .map(controlWordOf)
    .filter((word) => word !== undefined);
}
