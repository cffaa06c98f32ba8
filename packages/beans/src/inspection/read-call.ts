import type { Class } from '@vernal/core';
import { classInfo, findProperty } from '@vernal/core/internal';
import type { Call } from '../engine/steps/call.js';
import {
  constructorsOf,
  declaredClass,
  noFactoryMethod,
  plainCall,
  showMethod,
} from '../engine/steps/choose-call.js';
import { withMethodOverrides } from '../engine/steps/method-overrides.js';
import {
  chooseOverload,
  showTypes,
  type OverloadChoice,
  type Supplier,
} from '../engine/steps/overloads.js';
import { BeansError } from '../model/errors/errors.js';
import { argumentsOf } from '../model/merge.js';
import {
  configuredInputs,
  factoryBeanInput,
  positionalInputs,
  type Input,
} from '../registry/injection-points.js';
import { expand } from '../registry/search/arguments.js';
import type { Work } from '../runtime/task.js';
import { Link, type Fault } from './nodes.js';
import { requireMethod } from './read-members.js';
import { convert, readInput } from './read-values.js';
import type { Reader } from './reader.js';

/** Reads the call of the constructor, factory or factory method, and its arguments. */
export function readCall(reader: Reader, hasClass: boolean): void {
  const { site, node } = reader;
  const { factory, factoryMethod } = node.plan.definition;
  reader.attempt(() => {
    if (!hasClass) return readUnmatched(reader);
    if (factoryMethod && !factory) return readFactoryMethod(reader, factoryMethod);
    const type = reader.computedClass ?? node.plan.class;
    const call = plainCall(site, type);
    if (call) return readPlainCall(reader, call);
    withMethodOverrides(node.plan, type as Class);
    readOverloads(reader, constructorsOf(site, type as Class, false)!);
  });
  site.resolving(undefined);
}

function readPlainCall(reader: Reader, { inputs, callee }: Call): void {
  const { name, plan, exactClass } = reader.node;
  const { inject, constructorArgs } = plan.definition;
  for (const input of inputs) readInput(reader, input);
  const { length } = exactClass ?? callee!;
  if (length === 0 || inject || constructorArgs) return;
  const what = exactClass ? 'constructor' : 'factory';
  const parameters = length === 1 ? 'a parameter' : `${length} parameters`;
  reader.warn(
    'MISSING_INJECT',
    `The ${what} of '${name}' has ${parameters}, but is given no arguments.`,
    "List them in 'inject'. If none is needed, write inject: [].",
  );
}

/** With no signature to match them to, the arguments still lead to beans. */
function readUnmatched(reader: Reader): unknown[] {
  const { name, plan } = reader.node;
  return configuredInputs(argumentsOf(name, plan.definition)).map((it) => readInput(reader, it));
}

function readFactoryMethod(reader: Reader, method: string | symbol): void {
  const { node } = reader;
  const receiver = factoryBeanInput(node.plan);
  const { owner, isExact } = receiver
    ? readReceiver(reader, receiver)
    : { owner: declaredClass(node.plan, reader.computedClass ?? node.plan.class), isExact: true };
  if (!owner) return void readUnmatched(reader);
  const what = showMethod(owner, method, !receiver);
  const holder: object = receiver ? owner.prototype : owner;
  if (isExact && !findProperty(holder, method)) {
    const given = readUnmatched(reader);
    const call = given.includes(undefined) ? what : what + showTypes(given);
    const missing = (): BeansError => noFactoryMethod(call, method, holder);
    return receiver ? requireMethod(reader, holder, method, missing) : reader.fault(missing);
  }
  const signatures = classInfo(owner)[receiver ? 'methods' : 'staticMethods'].get(method as string);
  const autowire = node.plan.autowire === 'constructor';
  if (signatures) readOverloads(reader, { signatures, autowire, what, isMethod: true });
  else if (!isExact) readUnmatched(reader);
  else for (const input of positionalInputs(node.plan)) readInput(reader, input);
}

function readReceiver(reader: Reader, input: Input): { owner?: Class; isExact: boolean } {
  reader.phase = 'factoryBean';
  readInput(reader, input);
  reader.phase = 'argument';
  const target = reader.node.links.findLast(({ point }) => point === input)?.target;
  if (!target || target.isFactory || typeof target.gives !== 'function') return { isExact: false };
  return { owner: target.gives as Class, isExact: target.exactClass !== undefined };
}

/** Lets the engine choose, with specimens for the beans. */
function readOverloads(reader: Reader, choice: OverloadChoice): void {
  const { graph, site } = reader;
  const supplier = new DrySupplier(reader, expand(choice.signatures).length === 1);
  try {
    supplier.keep(graph.now(chooseOverload(site, choice, supplier)).inputs);
  } catch (thrown) {
    const isTie = thrown instanceof BeansError && thrown.code === 'AMBIGUOUS_OVERLOAD';
    // Arguments of unknown types fit every overload equally, where the real ones need not.
    if (isTie && supplier.hasUnknowns) return;
    site.resolving(supplier.points.get(thrown));
    reader.fault(() => thrown, supplier.doubt);
  }
}

class DrySupplier implements Supplier {
  /** The injection point at which each overload failed. */
  readonly points = new Map<unknown, Input | undefined>();
  hasUnknowns = false;
  /** Set if an argument has only its type to find its parameter by, and that type is unknown. */
  doubt: string | undefined = undefined;

  constructor(
    readonly reader: Reader,
    readonly isSole: boolean,
  ) {}

  // eslint-disable-next-line require-yield -- The engine's supplier may have to wait. This one never does.
  *resolve(inputs: readonly Input[]): Work<unknown[]> {
    const values = inputs.map((input) =>
      input.autowired ? this.#autowire(input) : readInput(this.reader, input),
    );
    if (!values.includes(undefined)) return values;
    this.hasUnknowns = true;
    const { name, plan } = this.reader.node;
    const configured = inputs[0]!.autowired ? [] : argumentsOf(name, plan.definition);
    if (configured.some((it) => (it.index ?? it.name ?? it.type) === undefined)) {
      this.doubt = 'Which parameter each argument is for depends on values that are not known yet.';
    }
    return values;
  }

  convert(input: Input, value: unknown): unknown {
    return convert(this.reader, input, value);
  }

  locate(error: BeansError): BeansError {
    this.points.set(error, this.reader.site.point);
    return error;
  }

  /** Notes what the chosen overload autowires. */
  keep(inputs: readonly Input[]): void {
    if (!this.#isTrial) return;
    for (const input of inputs) if (input.autowired) readInput(this.reader, input);
  }

  /** With one overload and no doubt, every fault counts, and none need end the attempt. */
  get #isTrial(): boolean {
    return !this.isSole || this.doubt !== undefined;
  }

  #autowire(input: Input): unknown {
    const { node, site } = this.reader;
    const known = node.steps.length;
    const value = readInput(this.reader, input);
    if (!this.#isTrial) return value;
    const noted = node.steps.splice(known);
    const fault = noted.find(
      (step): step is Fault => !(step instanceof Link) && step.severity === 'error',
    );
    if (!fault) return value;
    site.resolving(input);
    throw fault.thrown();
  }
}
