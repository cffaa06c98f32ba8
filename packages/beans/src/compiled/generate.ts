// All closures made from one piece of source share their inline caches, so in a real application
// every `new` and every check in `toClosure` is megamorphic. Code of its own lets the engine treat
// each plan as it would hand-written code: see docs/performance.md for what that is worth.
//
// The source holds nothing but our own words and numbers. Every class, name and value that comes
// from a user is passed in as an argument.

import type { Member } from '@vernal/core';
import { PublicMember } from '@vernal/core/internal';
import { callbacksOfClass, lifeCycleNamesBeyond } from '../model/callbacks.js';
import { ambient } from '../runtime/call-context.js';
import { Guard } from './guards.js';
import { Deviation, handOver } from './handover.js';
import type { Program, Stage } from './program.js';

let isAllowed = true;
let generated = 0;

/** The function that runs a program, unless the runtime forbids generated code. */
export function toGeneratedCode(program: Program): (() => unknown) | undefined {
  // A page's content security policy reports even an attempt that is caught.
  if (!isAllowed || !globalThis.process?.versions?.node) return undefined;
  const bound: unknown[] = [];
  const source = write(program, (value) => `$${bound.push(value) - 1}`);
  const parameters = [
    'ambient',
    'frame',
    'program',
    'handOver',
    'Deviation',
    ...bound.map((_, at) => `$${at}`),
  ];
  let make;
  try {
    // Equal sources would be compiled once and share their caches again. Hence the count.
    make = new Function(...parameters, `'use strict'; /* ${generated++} */ ${source}`);
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    isAllowed = false;
    return undefined;
  }
  return make(ambient, program.frame, program, handOver, Deviation, ...bound) as () => unknown;
}

/** Gives the name under which the generated code sees a value. */
type Bind = (value: unknown) => string;

function write(program: Program, bind: Bind): string {
  const widest = Math.max(...program.stages.map(({ sources }) => sources.length));
  const locals = Array.from({ length: widest }, (_, at) => `v${at}`);
  const [call, ...injections] = program.stages;
  return `return function create() {
    let ${['raw', 'bean', 'result', ...locals]};
    frame.caller = ambient.frame;
    ambient.frame = frame;
    try {
      ${writeValues(call!, bind)}
      bean = raw = ${writeCall(program, locals.slice(0, call!.sources.length), bind)};
      if (${writeShapeCheck(program, bind)} && !program.isExpected(raw)) throw new Deviation(raw);
      ${injections.map((stage, at) => writeInjection(program, stage, at, bind)).join('\n')}
      ${writeInitializers(program, bind)}
      ${program.needsDisposal ? 'program.registerDisposal(bean, raw);' : ''}
    } catch (thrown) {
      throw handOver(program, thrown, raw, [${locals}]);
    }
    ambient.frame = frame.caller;
    ${program.makesParts ? '' : 'if (frame.leftovers !== undefined)'} program.close(bean, raw);
    return bean;
  };`;
}

function writeValues({ sources, firstCheckpoint }: Stage, bind: Bind): string {
  const lines = sources.map(({ supply, value }, at) =>
    supply
      ? `frame.at = ${firstCheckpoint + at}; v${at} = ${bind(supply)}(raw);`
      : `v${at} = ${bind(value)};`,
  );
  return `${lines.join('\n')} frame.at = ${firstCheckpoint + sources.length};`;
}

function writeCall(
  { call: { callee, method, isConstructor }, instantiate }: Program,
  values: string[],
  bind: Bind,
): string {
  if (instantiate) return `${bind(instantiate)}(${values})`;
  if (method === undefined) return `${isConstructor ? 'new ' : ''}${bind(callee)}(${values})`;
  const [receiver, ...args] = callee ? [bind(callee), ...values] : values;
  return `${receiver}[${bind(method)}](${args})`;
}

/** A test that is false only for an expected instance, and that folds to one check of its shape. */
function writeShapeCheck({ treatment: { type, callbacks } }: Program, bind: Bind): string {
  if (callbacks !== callbacksOfClass(type)) return 'true';
  const tests = [
    "typeof raw !== 'object' || raw === null",
    ...lifeCycleNamesBeyond(callbacks).map((name) => `${bind(name)} in raw`),
    // Last: once the tests above have fixed the shape, this is a constant. Before them it is a call.
    `Object.getPrototypeOf(raw) !== ${bind(type.prototype)}`,
  ];
  return `(${tests.join(' || ')})`;
}

function writeInjection(program: Program, stage: Stage, index: number, bind: Bind): string {
  const step = program.injections[index]!;
  if (step instanceof Guard) return `${writeValues(stage, bind)} ${bind(step.check)}(raw);`;
  const { member } = step;
  const assign = (field: Member): string =>
    field instanceof PublicMember ? `raw[${bind(field.name)}] = v0` : `${bind(field)}.set(raw, v0)`;
  const apply =
    member && member.kind !== 'method'
      ? `if (v0 !== undefined) ${assign(member)};`
      : `program.inject(${index}, raw, [${stage.sources.map((_, at) => `v${at}`)}]);`;
  return `${writeValues(stage, bind)} ${apply}`;
}

/** Initializers that leave the instance as it is run in line. After any other result, the program decides. */
function writeInitializers(
  { initializers, firstInitializerCheckpoint, plan }: Program,
  bind: Bind,
): string {
  const calls = initializers.flatMap(({ concernsRaw, invoke }, at) =>
    concernsRaw
      ? `frame.at = ${firstInitializerCheckpoint + at};
        result = ${bind(invoke)}(raw, raw, ${bind(plan.record.name)});
        if (result !== undefined && result !== raw) {
          bean = program.initializeAfter(${at}, result, raw);
          break steps;
        }`
      : [],
  );
  return `steps: { ${calls.join('\n')} }`;
}
