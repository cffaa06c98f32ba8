import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

const application = ({ from, type, start, close }) => `
  import { ${type} } from '${from}';

  class Clock { now() { return 42; } }
  class Orders { constructor(clock) { this.clock = clock; } }

  const container = new ${type}();
  container.registerBean(Clock);
  container.registerBean(Orders, { inject: [Clock] });
  await container.${start}();
  console.log(container.getBean(Orders).clock.now());
  await container.${close}();
`;

export async function measure({ variant }) {
  const { outputFiles } = await build({
    stdin: {
      contents: application(variant),
      resolveDir: fileURLToPath(new URL('.', import.meta.url)),
    },
    // Without this, esbuild would follow the repository's `paths` to the packages' source.
    tsconfigRaw: {},
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    target: 'es2022',
    write: false,
    logLevel: 'error',
  });
  const [{ contents }] = outputFiles;
  const output = execFileSync(process.execPath, ['--input-type=module'], { input: contents });
  assert.equal(`${output}`.trim(), '42');
  return { minified: contents.length, gzipped: gzipSync(contents, { level: 9 }).length };
}
