// The common build, with what the command loads by path: the process that runs the application,
// and the report's page.
import { readFileSync } from 'node:fs';
import typescript from '@rollup/plugin-typescript';
import common from '../../rollup.config.js';

const { version } = JSON.parse(readFileSync('package.json', 'utf8'));

const read = (name) => readFileSync(`page/${name}`, 'utf8');
const sheets = ['base', 'bean-list', 'graph', 'details', 'timeline'];

const pageFiles = {
  name: 'page-files',
  generateBundle() {
    const style = sheets.map((name) => read(`styles/${name}.css`)).join('\n');
    this.emitFile({ type: 'asset', fileName: 'report.css', source: style });
    this.emitFile({ type: 'asset', fileName: 'report.html', source: read('report.html') });
  },
};

export default [
  {
    ...common,
    input: {
      ...common.input,
      inspector: 'src/inspector/main.ts',
      'load-hook': 'src/inspector/typescript/load-hook.ts',
    },
    output: {
      ...common.output,
      intro: ({ name }) => (name === 'cli' ? `const VERSION = '${version}';` : ''),
    },
  },
  {
    input: 'page/main.ts',
    output: { file: 'dist/page/report.js', format: 'es' },
    plugins: [
      typescript({ tsconfig: 'page/tsconfig.json', module: 'NodeNext', noEmitOnError: true }),
      pageFiles,
    ],
  },
];
