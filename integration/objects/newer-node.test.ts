import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { findNode, INSTALL_TIME } from '../../scripts/support/node.js';

const root = join(import.meta.dirname, '../..');
const isNeeded = !process.getBuiltinModule('node:sqlite');

test.runIf(isNeeded)(
  "Node's resources also close on a Node that has node:sqlite",
  { timeout: INSTALL_TIME },
  async () => {
    // Early versions of node:sqlite have no dispose symbol.
    const node = await findNode('22.22.3');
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
  },
);
