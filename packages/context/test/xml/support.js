import { XmlApplicationContext } from '@vernal/context/xml';
import { Environment } from '@vernal/core';
import { onTestFinished } from 'vitest';
import { beans, Box, folderWith } from '../../../beans/test/xml/support.js';

export { beans, Box, folderWith };

/** A refreshed context of the body, with `files` beside it. It is closed after the test. */
export async function start(body, { files, properties = {}, classes, ...options } = {}) {
  const path = folderWith({ 'beans.xml': beans(body), ...files });
  const context = new XmlApplicationContext(path('beans.xml'), {
    environment: new Environment({ properties }),
    classes: { Box, ...classes },
    ...options,
  });
  onTestFinished(() => context.close());
  await context.refresh();
  return context;
}
