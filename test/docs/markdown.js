// Reads the parts of a Markdown page that can be checked.

const FENCE = /^( *)(`{3,})(.*)\n([^]*?)^\1\2$/gm;

const lineAt = (text, index) => text.slice(0, index).split('\n').length;
const prose = (text) => text.replace(FENCE, '');

/** The fenced blocks. `line` is that of the opening fence. */
export function blocksOf(text) {
  return [...text.matchAll(FENCE)].map(({ 1: indent, 3: info, 4: body, index }) => ({
    language: info.split(' ')[0],
    title: /\btitle="([^"]+)"/.exec(info)?.[1],
    isFragment: info.endsWith(' fragment'),
    line: lineAt(text, index),
    code: body.replace(new RegExp(`^${indent}`, 'gm'), ''),
  }));
}

/** The targets of the links and images that stay within the repository. */
export function linksOf(text) {
  const links = prose(text)
    .replace(/`[^`\n]*`/g, '')
    .matchAll(/\]\(([^)\s]+)\)/g);
  return [...links].map((link) => link[1]).filter((target) => !/^[a-z]+:/.test(target));
}

/** The headings, as GitHub turns them into anchors. */
export function anchorsOf(text) {
  return [...prose(text).matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}
