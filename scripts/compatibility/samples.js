import { availableParallelism } from 'node:os';
import { SampleProject, samplesOf } from '../../test/docs/samples.js';

const PAGES = /^(docs\/[^/]+\.md|((packages|examples)\/[^/]+\/)?README\.md)$/;

/** What is wrong with a page's output, given the warnings that it should have. */
function faultsInOutput(page, output, warnings) {
  // A message goes on over its indented lines.
  const messages = output.split(/\n(?=\S)/).filter((message) => message.trim());
  const faults = [];
  for (const warning of warnings) {
    const at = messages.findIndex((it) => !it.startsWith(`${page}:`) && it.includes(warning));
    if (at >= 0) messages.splice(at, 1);
    else faults.push(`${page}: an exception expects a warning that did not come: ${warning}`);
  }
  const located = (message) => (message.startsWith(`${page}:`) ? message : `${page}: ${message}`);
  return [...faults, ...messages.map((message) => located(message.trimEnd()))];
}

/** Compiles and runs the released manual's samples against today's packages. */
export async function findSampleFaults(release) {
  const pages = release.files(PAGES).filter(([, text]) => samplesOf(text).length > 0);
  if (pages.length === 0) return ['The release has no samples.'];
  const project = new SampleProject(pages);
  try {
    const waiting = pages.map(([page]) => page);
    const faults = waiting.flatMap((page) => project.typeErrors(page));
    async function runWaitingPages() {
      while (waiting.length > 0) {
        const page = waiting.shift();
        faults.push(...faultsInOutput(page, await project.run(page), release.warningsOf(page)));
      }
    }
    await Promise.all(Array.from({ length: availableParallelism() }, runWaitingPages));
    return faults;
  } finally {
    project.remove();
  }
}
