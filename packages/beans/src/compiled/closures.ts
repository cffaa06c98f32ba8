import type { Class } from '@vernal/core';
import { ambient } from '../runtime/call-context.js';
import { Deviation, handOver } from './handover.js';
import type { Program, Stage } from './program.js';

/** The function that runs a program, where the runtime does not let us generate code. */
export function toClosure(program: Program): () => unknown {
  const { frame, stages, initializers } = program;
  const build = builder(program);
  const first = initializers.findIndex(({ concernsRaw }) => concernsRaw);

  const fill = (values: unknown[], { sources, firstCheckpoint }: Stage, raw: unknown): void => {
    for (let at = 0; at < sources.length; at++) {
      const { supply, value } = sources[at]!;
      frame.at = firstCheckpoint + at;
      values[at] = supply ? supply(raw) : value;
    }
    frame.at = firstCheckpoint + sources.length;
  };

  return () => {
    let raw: unknown;
    let bean: unknown;
    // At its exact size: `push` would reserve room for seventeen.
    let values = new Array<unknown>(stages[0]!.sources.length);
    frame.caller = ambient.frame;
    ambient.frame = frame;
    try {
      fill(values, stages[0]!, undefined);
      bean = raw = build(values);
      if (!program.isExpected(raw)) throw new Deviation(raw);
      for (let stage = 1; stage < stages.length; stage++) {
        values = new Array<unknown>(stages[stage]!.sources.length);
        fill(values, stages[stage]!, raw);
        program.inject(stage - 1, raw, values);
      }
      if (first >= 0) {
        frame.at = program.firstInitializerCheckpoint + first;
        bean = program.initializeAfter(
          first,
          initializers[first]!.invoke(raw, raw, frame.record.name),
          raw,
        );
      }
      if (program.needsDisposal) program.registerDisposal(bean, raw);
    } catch (thrown) {
      throw handOver(program, thrown, raw, values);
    }
    ambient.frame = frame.caller;
    if (program.makesParts || frame.leftovers) program.close(bean, raw);
    return bean;
  };
}

/** A call with a fixed number of arguments is several times faster than one that spreads them. */
function builder({ call, instantiate }: Program): (values: unknown[]) => unknown {
  const { callee, method, isConstructor, inputs } = call;
  if (method !== undefined) {
    return (values) => {
      const [receiver, ...args] = callee ? [callee, ...values] : values;
      return Reflect.apply(Reflect.get(receiver as object, method), receiver, args);
    };
  }
  if (instantiate || !isConstructor)
    return (values) => Reflect.apply(instantiate ?? callee!, undefined, values);
  const Built = callee as Class as new (...args: unknown[]) => unknown;
  const byArity: ((values: unknown[]) => unknown)[] = [
    () => new Built(),
    (values) => new Built(values[0]),
    (values) => new Built(values[0], values[1]),
    (values) => new Built(values[0], values[1], values[2]),
  ];
  return byArity[inputs.length] ?? ((values) => new Built(...values));
}
