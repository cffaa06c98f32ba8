import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { findNode, INSTALL_TIME } from '../../scripts/support/node.js';
import { sqliteSuite } from './sqlite-suite.js';

const sqlite = process.getBuiltinModule('node:sqlite');

if (sqlite) {
  sqliteSuite(() => new sqlite.DatabaseSync(':memory:'));
} else {
  it('passes on a Node that has node:sqlite', { timeout: INSTALL_TIME }, async () => {
    const integration = join(import.meta.dirname, '..');
    // The first version that has it with no flag.
    const node = await findNode('22.13.0');
    const vitest = join(integration, '../node_modules/vitest/vitest.mjs');
    const options = ['--config', join(integration, 'vitest.config.js'), '--reporter=json'];
    const { stdout } = await promisify(execFile)(node, [vitest, 'run', ...options, 'node-sqlite'])
      // A failed run has its report too.
      .catch((error) => error);
    const [{ assertionResults: tests }] = JSON.parse(stdout).testResults;
    expect(tests.filter(({ status }) => status !== 'passed')).toEqual([]);
    expect(tests.length).toBeGreaterThan(20);
  });
}
