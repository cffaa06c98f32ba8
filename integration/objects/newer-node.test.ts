import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';

const root = join(import.meta.dirname, '../..');
/** An optional dependency, which is installed on Linux. */
const node = join(root, `integration/node_modules/node-linux-${process.arch}/bin/node`);
const isNeeded = !process.getBuiltinModule('node:sqlite') && existsSync(node);

test.runIf(isNeeded)("Node's resources also close on a Node that has node:sqlite", async () => {
  const args = [
    'run',
    '--config=integration/vitest.config.js',
    '--reporter=json',
    'objects/node.test',
  ];
  const vitest = join(root, 'node_modules/vitest/vitest.mjs');
  const { stdout } = await promisify(execFile)(node, [vitest, ...args], { cwd: root }).catch(
    (error) => expect.fail(error.stdout + error.stderr),
  );
  expect(JSON.parse(stdout)).toMatchObject({ success: true, numPendingTests: 0 });
});
