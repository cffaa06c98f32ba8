// The CPU time of a process that starts 50 beans: as installed, and by the recipe in
// docs/toolchains.md, before and after Node's compile cache is turned on.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { generate } from '../application/load.js';
import { median } from '../harness/measure.js';

const NODE = process.env.NODE_WITH_COMPILE_CACHE ?? process.execPath;
const STARTS = 7;
// Node would parse those certificates as it starts, which takes longer than what is measured here.
const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined, NODE_COMPILE_CACHE: undefined };

const PRINT_CPU_TIME = `
  const { user, system } = process.cpuUsage();
  process.stdout.write(String(user + system));`;

const application = (beansFile) => `
  import { ApplicationContext } from '@vernal/context';
  import { beans } from '../${beansFile}';

  const context = new ApplicationContext();
  for (const { type, types } of beans) context.registerBean(type, { inject: types });
  context.refresh().then(() => {
    for (const { name, type, types, fields } of beans) {
      const bean = context.getBean(type);
      const isWired = types.every((needed, at) => bean[fields[at]] instanceof needed);
      if (!(bean instanceof type && isWired)) throw new Error(name + ' is not wired.');
    }
    ${PRINT_CPU_TIME}
  });`;

async function writePrograms(folder, beansFile) {
  writeFileSync(join(folder, 'bare.cjs'), PRINT_CPU_TIME);
  writeFileSync(join(folder, 'main.js'), application(beansFile));
  await build({
    entryPoints: [join(folder, 'main.js')],
    outfile: join(folder, 'main.cjs'),
    // Without this, esbuild would follow the repository's `paths` to the packages' source.
    tsconfigRaw: {},
    bundle: true,
    minify: true,
    keepNames: true,
    platform: 'node',
    target: 'es2022',
    logLevel: 'error',
  });
}

function timeStarts(folder) {
  /** In nanoseconds. */
  function cpuTimeOf(file, variables) {
    const output = execFileSync(NODE, [join(folder, file)], { env: { ...env, ...variables } });
    assert.ok(Number(output) > 0, `${file} ended before its beans had started.`);
    return Number(output) * 1000;
  }
  const withCache = { NODE_COMPILE_CACHE: join(folder, 'cache') };
  cpuTimeOf('main.cjs', withCache);
  assert.ok(readdirSync(folder).includes('cache'), `${NODE} has no compile cache.`);

  const starts = Array.from({ length: STARTS }, () => ({
    bare: cpuTimeOf('bare.cjs'),
    installed: cpuTimeOf('main.js'),
    bundled: cpuTimeOf('main.cjs'),
    cached: cpuTimeOf('main.cjs', withCache),
  }));
  return Object.fromEntries(
    ['installed', 'bundled', 'cached'].flatMap((form) => [
      [form, median(starts.map((start) => start[form]))],
      [`${form}OverBare`, median(starts.map((start) => start[form] - start.bare))],
    ]),
  );
}

export async function measure() {
  const beans = await generate('services', 50);
  // Beside the beans, from where Node finds the built packages.
  const folder = mkdtempSync(fileURLToPath(new URL('compile-cache-', beans)));
  try {
    await writePrograms(folder, basename(beans));
    return timeStarts(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
