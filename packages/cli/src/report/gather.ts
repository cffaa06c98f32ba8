import { isAbsolute, relative, resolve } from 'node:path';
import type { Failure } from '../application/findings.js';
import { BeanGraph } from '../graph/bean-graph.js';
import type { Description, Problem } from '../graph/description.js';
import { findCriticalPath } from './critical-path.js';
import type { Report } from './report.js';

export function gatherReport(
  entry: string,
  description: Description,
  problems: readonly Problem[],
  failure: Failure | undefined,
): Report {
  const lastStep = description.steps.at(-1);
  return {
    title: relative('.', resolve(entry)),
    description: { ...description, beans: description.beans.map(withRelativeSource) },
    problems: problems.map(withRelativeSource),
    failure,
    startupTime: lastStep ? lastStep.startedAt + lastStep.totalTime : 0,
    criticalPath: findCriticalPath(new BeanGraph(description)),
  };
}

/** A report gets passed around, and its readers have no use for the folders of this machine. */
function withRelativeSource<T extends Pick<Problem, 'source'>>(subject: T): T {
  if (!subject.source) return subject;
  const { file, line, column } = subject.source;
  return {
    ...subject,
    source: { file: isAbsolute(file) ? relative('.', file) : file, line, column },
  };
}
