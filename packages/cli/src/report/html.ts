import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { gzipSync } from 'node:zlib';
import type { Report } from './report.js';

/** The page with all that it needs inside it, and a policy that lets it load nothing else. */
export async function toHtml(report: Report): Promise<string> {
  const [template, style, script, graphviz] = await Promise.all([
    readPage('report.html'),
    readPage('report.css'),
    readPage('report.js'),
    readFile(new URL(import.meta.resolve('@viz-js/viz'))),
  ]);
  const policy = [
    "default-src 'none'",
    `script-src ${hash(script)} blob: 'wasm-unsafe-eval'`,
    `style-src ${hash(style)}`,
    'img-src data:',
  ];
  // With no `<`, nothing in the data can end its element.
  const data = JSON.stringify(report).replaceAll('<', '\\u003c');
  const parts: Record<string, string> = {
    policy: `<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}" />`,
    style: `<style>${style}</style>`,
    data: `<script id="data" type="application/json">${data}</script>`,
    // It holds WebAssembly as raw characters, which HTML would not keep.
    graphviz: `<script id="graphviz" type="text/plain">${gzipSync(graphviz).toString('base64')}</script>`,
    script: `<script type="module">${script}</script>`,
  };
  return template.replace(/<!-- insert (\w+) -->/g, (_, name: string) => parts[name]!);
}

/** A browser takes the hash after it has made all line ends alike. */
async function readPage(name: string): Promise<string> {
  const text = await readFile(new URL(`page/${name}`, import.meta.url), 'utf8');
  return text.replaceAll('\r\n', '\n');
}

function hash(text: string): string {
  return `'sha256-${createHash('sha256').update(text).digest('base64')}'`;
}
