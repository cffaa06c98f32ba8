import { classOfNode } from '../bean-class.js';
import { describeGeneration, uniqueNames } from '../describe.js';
import { problemOf } from '../problem.js';
import type { InspectedContext, ValidationProblem } from '../types.js';
import type { Subject } from './check.js';

/** Asks the inspectors that extensions have added. One that throws hides no other's findings. */
export async function checkExtensions(subject: Subject): Promise<ValidationProblem[]> {
  const problems: (readonly ValidationProblem[])[] = [];
  let inspected: InspectedContext | undefined;
  for (const inspector of subject.generation.inspectors) {
    try {
      problems.push((await inspector.validate?.((inspected ??= inspect(subject)))) ?? []);
    } catch (thrown) {
      problems.push([problemOf(thrown)]);
    }
  }
  return problems.flat();
}

function inspect({ generation, graph }: Subject): InspectedContext {
  const nodes = new Map(
    Array.from(uniqueNames(graph.nodes(), graph), ([node, name]) => [name, node]),
  );
  return {
    description: describeGeneration(generation, graph, generation.steps.length > 0),
    environment: generation.environment,
    resolvePlaceholders: (text) => generation.beanFactory.resolveEmbeddedValue(text) ?? '',
    classOf: (beanName) => (nodes.has(beanName) ? classOfNode(nodes.get(beanName)!) : undefined),
  };
}
