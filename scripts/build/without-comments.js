import ts from 'typescript';

/** What a bundler reads. */
const DIRECTIVE = /@__PURE__|@vite-ignore|webpackIgnore/;
const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;

/** What stands between two tokens, with no comment or empty line, and a tab for each level. */
function compact(gap) {
  return gap
    .replace(COMMENT, (comment) => (DIRECTIVE.test(comment) ? comment : ''))
    .replace(/\s*\n( *)/g, (_, indent) => `\n${'\t'.repeat(indent.length / 4)}`);
}

/**
 * A Rollup plugin that leaves out what Node would read at every start to no purpose. Names and lines
 * of code stay as they are, for stack traces, and the declarations keep their comments.
 */
export function withoutComments() {
  return {
    name: 'without-comments',
    transform(code, id) {
      if (!id.endsWith('.ts')) return null;
      const file = ts.createSourceFile('module.js', code, ts.ScriptTarget.Latest, true);
      const textOf = (node) => {
        if (ts.isJSDoc(node)) return '';
        if (!ts.isToken(node)) return node.getChildren().map(textOf).join('');
        return compact(code.slice(node.pos, node.getStart())) + node.getText();
      };
      return { code: textOf(file), map: null };
    },
  };
}
