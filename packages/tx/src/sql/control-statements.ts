/** Comments, quoted text and names, and dollar-quoted bodies: none of these holds a statement. */
const OPAQUE =
  /--[^\n]*|\/\*[^]*?(?:\*\/|$)|(?<![\w$])e'(?:[^'\\]+|\\[^]|'')*(?:'|$)|'[^']*(?:'|$)|"[^"]*(?:"|$)|(?<![\w$])(\$(?:[a-z_]\w*)?\$)[^]*?(?:\1|$)/gi;
const CONTROL =
  /^\s*(begin|start\s+transaction|commit|end|rollback|abort|savepoint|release|prepare\s+transaction)\b/i;
const OPENS_BODY = /^\s*create\b[^]*\bbegin\b/i;
const MAY_HIDE_ONE = /;|--|\/\*/;

/** The first words of the statements in the text that begin or end a transaction or a savepoint. */
export function controlStatements(sql: string): string[] {
  const statements = MAY_HIDE_ONE.test(sql) ? sql.replace(OPAQUE, ' ').split(';') : [sql];
  const found: string[] = [];
  let isInBody = false;
  for (const statement of statements) {
    const word = CONTROL.exec(statement)?.[1]!.toUpperCase();
    // The body of a trigger or a function has semicolons, and an END of its own.
    if (isInBody && word === 'END') isInBody = false;
    else if (word) found.push(word);
    else if (statements.length > 1) isInBody ||= OPENS_BODY.test(statement);
  }
  return found;
}
