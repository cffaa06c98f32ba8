import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { SHOP } from './support/applications.js';
import { createProject, projectOf } from './support/project.js';

const POOL = `define('pool', {
  factory: () => (console.log('opened'), { [Symbol.dispose]: () => console.log('closed') }),
});`;

async function report({ folder, vernal }, args = 'app.js') {
  const result = await vernal(`report ${args}`);
  const html = readFileSync(join(folder, 'vernal-report.html'), 'utf8');
  const data = JSON.parse(/<script id="data"[^>]*>(.*?)<\/script>/.exec(html)[1]);
  return { ...result, html, data };
}

it('starts and closes the application once, and says what it wrote', async () => {
  const { code, stdout, stderr } = await report(projectOf(POOL));
  expect({ code, stderr }).toEqual({ code: 0, stderr: 'opened\nclosed\n' });
  expect(stdout).toMatch(/^Started 1 bean in [\d.]+ m?s\. .*\nWrote vernal-report\.html\n$/);
});

it('finds the critical path, through a cycle, and holds no configuration value', async () => {
  const { data, html } = await report(createProject({ 'app.js': SHOP }));
  const { beans, time } = data.criticalPath;
  const ownTimeOf = (name) => data.description.beans.find((it) => it.name === name).timing.ownTime;
  expect(beans).toEqual(['web', 'orders', 'pool', 'schema']);
  expect(time).toBeCloseTo(beans.reduce((sum, name) => sum + ownTimeOf(name), 0));
  expect(html).not.toContain('hunter2');
});

it('does not say where on the machine the application is', async () => {
  const project = createProject({
    'beans.xml': `<beans xmlns="http://www.springframework.org/schema/beans">
      <bean id="clock" class="./clock.js#Clock"/>
      <bean id="late" class="./clock.js#Clock" lazy-init="true" depends-on="gone"/>
    </beans>`,
    'clock.js': 'export class Clock {}',
  });
  const { code, data, html } = await report(project, join(project.folder, 'beans.xml'));
  expect(code).toBe(0);
  expect(data.description.beans[0].source).toMatchObject({ file: 'beans.xml', line: 2 });
  expect(data.problems).toHaveLength(1);
  expect(html).not.toContain(project.folder);
});

describe('when the application fails', () => {
  it('to start, says why and where, undoes the start, and still writes the report', async () => {
    const { code, stdout, stderr, data } = await report(
      projectOf(`${POOL}
        define('web', { inject: [ref('mailer')] });
        define('mailer', { factory: () => { throw new RangeError('no route'); } });
      `),
    );
    expect({ code, stdout }).toEqual({ code: 1, stdout: 'Wrote vernal-report.html\n' });
    expect(stderr).toMatch(/^opened\nclosed\nThe application failed to start\./);
    expect(stderr).toMatch(/web -> mailer\n.*RangeError: no route\n +at .*app\.js:\d+/s);
    expect(data.failure.problem).toMatchObject({ beanName: 'mailer', path: ['web', 'mailer'] });
    expect(data.description.edges).toMatchObject([{ from: 'web', to: 'mailer' }]);
  });

  it.each([
    ['never settles', '', 'nothing is left to settle'],
    ['throws from a timer', "setTimeout(() => { throw new Error('stray'); })", 'Error: stray'],
  ])('by a bean that %s, names that bean', async (_, work, reason) => {
    const { code, stderr } = await report(
      projectOf(`${POOL} define('stuck', { factory: () => new Promise(() => { ${work} }) })`),
    );
    expect(code).toBe(1);
    expect(stderr).toMatch(/^opened\nclosed\n.*the creation of 'stuck'/s);
    expect(stderr).toContain(reason);
  });

  it('to close, keeps the timings', async () => {
    const { code, stderr, data } = await report(
      projectOf(
        "define('a', { factory: () => ({ [Symbol.dispose]() { throw new Error('busy'); } }) })",
      ),
    );
    expect(code).toBe(1);
    expect(stderr).toMatch(/^The application started, but failed to close\..*busy/s);
    expect(data.criticalPath.beans).toEqual(['a']);
  });

  it('to load, writes nothing', async () => {
    const { folder, vernal } = createProject({ 'app.js': "import './gone.js'" });
    expect(await vernal('report app.js')).toEqual({
      code: 1,
      stdout: '',
      stderr: expect.stringMatching(/^The entry could not be loaded\..*gone\.js/s),
    });
    expect(existsSync(join(folder, 'vernal-report.html'))).toBe(false);
  });
});
