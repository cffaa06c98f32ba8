import assert from 'node:assert/strict';

const config = (compatibilityDate) => `
  using Workerd = import "/workerd/workerd.capnp";
  const config :Workerd.Config = (services = [(name = "main", worker = (
    modules = [(name = "worker", esModule = embed "bundle.js")],
    bindings = [(name = "self", service = "main")],
    compatibilityDate = "${compatibilityDate}",
    compatibilityFlags = ["nodejs_compat"]))]);`;

/**
 * Runs `bundle.js` under the compatibility date `firstDate` and two later ones, since each gives a
 * different share of Node's modules.
 */
export async function expectRunInWorkerd(project, workerd, expected, firstDate) {
  for (const date of [firstDate, '2025-10-01', '2026-12-01']) {
    project.write('config.capnp', config(date));
    const { stdout, stderr } = await project.exec(workerd, 'test', 'config.capnp');
    assert.equal(
      stdout.trim(),
      JSON.stringify(expected),
      `With the date ${date}:\n${stdout}${stderr}`,
    );
    assert.doesNotMatch(stderr, /warning|error/i);
  }
}
