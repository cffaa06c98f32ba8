import { ApplicationContext, Environment } from '@vernal/context';
import { XmlApplicationContext } from '@vernal/context/xml';
import { onTestFinished } from 'vitest';
import { beans, folderWith } from '../xml/support.js';

function closedAfterTest(context) {
  onTestFinished(() => context.close());
  return context;
}

export function newContext({ properties = {}, activeProfiles, ...options } = {}) {
  const environment = new Environment({ properties, activeProfiles });
  return closedAfterTest(new ApplicationContext({ environment, ...options }));
}

/** An unrefreshed context of the body, with `files` beside it. */
export function newXmlContext(body, { files, properties = {}, ...options } = {}) {
  const path = folderWith({ 'beans.xml': beans(body), ...files });
  const environment = new Environment({ properties });
  return closedAfterTest(new XmlApplicationContext(path('beans.xml'), { environment, ...options }));
}

/** A class that fails the test if it is ever built. */
export class Unbuildable {
  constructor() {
    throw new Error('It was built.');
  }
}

export class Plain {}

/** The problems, each as `severity CODE path`. */
export async function summaryOf(context) {
  const problems = await context.validate();
  return problems.map(({ severity, code, path }) =>
    [severity, code, path.join('>')].join(' ').trim(),
  );
}
