import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { parseCall } from '../src/call/parse.js';
import { createProject, projectOf, ROOT, vernal } from './support/project.js';

it('prints its help, whatever else is asked', async () => {
  const { code, stdout } = await vernal(ROOT, 'graph missing.js --help');
  expect(code).toBe(0);
  expect(stdout).toMatch(/^Usage: vernal <command> <entry>/);
});

it('has each option of its help in the manual', async () => {
  const { stdout } = await vernal(ROOT, '-h');
  const manual = readFileSync(join(ROOT, 'docs/cli.md'), 'utf8');
  const options = stdout.match(/--\w+/g);
  expect(options.filter((option) => !manual.includes(`\`${option}`))).toEqual([]);
});

it("prints its package's version", async () => {
  const { version } = JSON.parse(readFileSync(join(ROOT, 'packages/cli/package.json'), 'utf8'));
  expect(await vernal(ROOT, '--version')).toEqual({ code: 0, stdout: `${version}\n`, stderr: '' });
});

it('exits 2 on a wrong call, with the reason, and does not load the entry', async () => {
  const { vernal } = createProject({ 'app.js': "console.log('loaded')" });
  expect(await vernal('check app.js --verbose')).toEqual({
    code: 2,
    stdout: '',
    stderr: "vernal: There is no option --verbose. See 'vernal --help'.\n",
  });
});

// In this process, since one for each would take most of the time.
describe('a wrong call is refused with its reason', () => {
  it.each([
    ['', 'A command is needed: use check, graph or report.'],
    ['chek app.js', "There is no command 'chek'"],
    ['constructor app.js', "There is no command 'constructor'"],
    ['check', 'An entry is needed'],
    ['check gone.js', "There is no file 'gone.js'."],
    ['check .', "'.' is a folder"],
    ['check package.json', 'is not a JavaScript, TypeScript or XML file'],
    ['check app.js app.js', 'one argument too many'],
    ['check app.js --focus a', "'check' has no option --focus."],
    ['check app.js --json=yes', '--json takes no value.'],
    ['check app.js --profile --json', '--profile needs a value.'],
    ['check app.js --profile a,,b', '--profile has an empty name.'],
    ['check app.js --classes app.js', '--classes is only for an XML entry.'],
    ['check app.js --timeout soon', '--timeout takes seconds'],
    ['check app.js --timeout 0s', 'above 0'],
    ['check app.js --timeout 2d', 'up to a day'],
    ['graph app.js -f png', "no format 'png': use mermaid, dot, svg or json."],
    ['graph app.js -f dot -f svg', '--format is given twice.'],
    ['graph app.js -f dot --json', 'ask for different things'],
    ['graph app.js --depth 2', '--depth needs --focus.'],
    ['graph app.js --focus a --depth 1.5', '--depth takes a whole number'],
    ['graph app.js -o ./app.js', 'would overwrite'],
    ['report app.js -o gone/report.html', "There is no folder 'gone'"],
  ])('vernal %s', async (args, reason) => {
    const before = process.cwd();
    process.chdir(createProject({ 'app.js': '' }).folder);
    onTestFinished(() => process.chdir(before));
    await expect(parseCall(args.split(' ').filter(Boolean))).rejects.toThrow(
      expect.objectContaining({ exitCode: 2, message: expect.stringContaining(reason) }),
    );
  });
});

it.each([
  ['90', 90],
  ['0.5', 0.5],
  ['250ms', 0.25],
  ['2m', 120],
  ['PT1M30S', 90],
])('takes --timeout %s for %d seconds', async (text, timeout) => {
  const entry = join(createProject({ 'app.js': '' }).folder, 'app.js');
  expect(await parseCall(['check', entry, '--timeout', text])).toMatchObject({ timeout });
});

it('uses colours only where they are wanted, and NO_COLOR has the last word', async () => {
  const { vernal } = projectOf("define('a', { inject: [ref('b')] })");
  const hasColours = async (env) => (await vernal('check app.js', env)).stdout.includes('\x1b[');
  expect(await hasColours({})).toBe(false);
  expect(await hasColours({ FORCE_COLOR: '1' })).toBe(true);
  expect(await hasColours({ FORCE_COLOR: '1', NO_COLOR: '1' })).toBe(false);
});
