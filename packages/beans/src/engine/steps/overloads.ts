import type { Parameter, Signature, TypeSpec } from '@vernal/core';
import { classOf, isToken, typeName } from '@vernal/core/internal';
import type { ConstructorArgument } from '../../model/bean-definition.js';
import {
  BeanCreationError,
  BeanInstantiationError,
  BeansError,
  UnsatisfiedDependencyError,
} from '../../model/errors/errors.js';
import { addSuppressed } from '../../model/errors/suppressed.js';
import { argumentsOf } from '../../model/merge.js';
import {
  autowiredParameter,
  configuredInputs,
  type Input,
} from '../../registry/injection-points.js';
import type { BeanRecord } from '../../registry/record.js';
import {
  Arguments,
  expand,
  fewestParameters,
  type Overload,
} from '../../registry/search/arguments.js';
import { fits, weigh } from '../../registry/search/weights.js';
import type { Site } from '../../runtime/site.js';
import type { Work } from '../../runtime/task.js';

/** The arguments for the overload that fits best, and how to get them again. */
interface Chosen {
  readonly inputs: readonly Input[];
  readonly values: unknown[];
}

export interface OverloadChoice {
  readonly signatures: readonly Signature[];
  /** Whether parameters that were given no value are looked up by type. */
  readonly autowire: boolean;
  /** For messages: "constructor of Orders". */
  readonly what: string;
  readonly isMethod?: boolean;
  /** The caller's arguments, in place of the definition's. */
  readonly args?: readonly unknown[];
}

/** Where the arguments come from. A dry run makes the same choice with stand-ins for beans. */
export interface Supplier {
  resolve(inputs: readonly Input[]): Work<unknown[]>;
  convert(input: Input, value: unknown): unknown;
  locate(error: BeansError): BeansError;
}

interface Attempt extends Chosen {
  readonly overload: Overload;
  readonly weight: number;
}

/** The errors of overloads that could not be satisfied. A type check must not get round these. */
export const unsatisfied = new WeakMap<object, BeanRecord>();

/** Picks among declared overloads by Spring's rules, resolving the arguments as it goes. */
export function* chooseOverload(
  site: Site,
  choice: OverloadChoice,
  supplier: Supplier,
): Work<Chosen> {
  const { plan, record } = site;
  const { args } = choice;
  const configured = args ? [] : argumentsOf(record.name, plan.definition);
  const overloads = expand(choice.signatures);
  if (!args && configured.length === 0 && !choice.autowire && !choice.isMethod) {
    if (overloads.at(-1)!.parameters.length === 0) return { inputs: [], values: [] };
    const reason = `'${record.name}' has no arguments, but every ${choice.what} takes some.`;
    throw new BeanInstantiationError('NOT_INSTANTIABLE', reason, {
      fix: "Give it 'inject', or set autowire: 'constructor'.",
    });
  }
  const fewest = args?.length ?? fewestParameters(configured);
  const resolved = yield* resolveConfigured(configured, supplier);

  const failures: BeansError[] = [];
  let best: Attempt | undefined;
  let tie: Overload | undefined;
  for (const overload of overloads) {
    const { length } = overload.parameters;
    if (best && length < best.values.length && !choice.isMethod) break;
    if (length < fewest || (args && length !== fewest)) continue;
    try {
      const attempt = yield* satisfy(
        site,
        overload,
        resolved,
        choice,
        overloads.length === 1,
        supplier,
      );
      if (attempt.weight < (best?.weight ?? Infinity)) [best, tie] = [attempt, undefined];
      else if (attempt.weight === best?.weight && isRival(best.overload, overload, choice))
        tie = overload;
    } catch (error) {
      if (!(error instanceof BeansError)) throw error;
      failures.push(supplier.locate(error));
      site.resolving(undefined);
    }
  }

  if (!best) throw noMatch(site, choice, failures, args ?? [...resolved.values()]);
  if (tie && plan.definition.lenientConstructorResolution === false) {
    const both = [best.overload, tie].map(show).join(' and ');
    throw new BeanCreationError(
      'AMBIGUOUS_OVERLOAD',
      `The ${choice.what} fits equally as ${both}.`,
      { fix: MATCH_FIX },
    );
  }
  if (best.overload.returns === 'void') {
    throw new BeanCreationError(
      'NO_FACTORY_METHOD',
      `The ${choice.what} is declared to return void.`,
    );
  }
  const { returns } = best.overload;
  if (isToken(returns)) plan.extras.declaredResult = returns;
  return best;
}

const MATCH_FIX = "Give the arguments an 'index', a 'type' or a 'name'.";

/** Each configured argument is resolved once, however many overloads are tried: indexed ones first. */
export function* resolveConfigured(
  configured: readonly ConstructorArgument[],
  supplier: Supplier,
): Work<Map<ConstructorArgument, unknown>> {
  const ordered = [
    ...configured.filter(({ index }) => index !== undefined),
    ...configured.filter(({ index }) => index === undefined),
  ];
  const written = configuredInputs(configured);
  const inputs = ordered.map((argument) => written[configured.indexOf(argument)]!);
  const values = yield* supplier.resolve(inputs);
  return new Map(ordered.map((argument, at) => [argument, values[at]]));
}

function* satisfy(
  site: Site,
  overload: Overload,
  resolved: Map<ConstructorArgument, unknown>,
  { autowire, args }: OverloadChoice,
  isSole: boolean,
  supplier: Supplier,
): Work<Attempt> {
  const { container, plan } = site;
  const { parameters } = overload;
  const types = parameters.map(({ type }) => type ?? Object);
  const isLenient = plan.definition.lenientConstructorResolution !== false;
  if (args) {
    const values = [...args];
    return {
      overload,
      inputs: [],
      values,
      weight: weigh(container, types, values, values, isLenient),
    };
  }
  const inputs: Input[] = [];
  const values: unknown[] = [];
  const unconverted: unknown[] = [];
  const remaining = new Arguments(container, [...resolved.keys()], (argument, type) =>
    fits(container, resolved.get(argument), type),
  );
  for (const [index, parameter] of parameters.entries()) {
    const type = types[index]!;
    const argument = remaining.take(
      index,
      parameter,
      !autowire || parameters.length === resolved.size,
    );
    const point = { label: 'argument', member: index };
    if (argument) {
      const input = { ...point, entry: argument.value, type };
      site.resolving(input);
      inputs.push(input);
      unconverted.push(resolved.get(argument));
      values.push(supplier.convert(input, resolved.get(argument)));
    } else if (autowire) {
      const input = { ...autowiredParameter(parameter, index), mayBeEmpty: isSole };
      inputs.push(input);
      const [value] = yield* supplier.resolve([input]);
      unconverted.push(value);
      values.push(value);
    } else {
      site.resolving({ ...point, entry: undefined });
      throw noValue(parameter, type);
    }
  }
  site.resolving(undefined);
  return {
    overload,
    inputs,
    values,
    weight: weigh(container, types, values, unconverted, isLenient),
  };
}

function isRival(a: Overload, b: Overload, { isMethod }: OverloadChoice): boolean {
  if (!isMethod) return true;
  const isAlike = a.parameters.every(({ type }, at) => type === b.parameters[at]?.type);
  return a.parameters.length === b.parameters.length && !isAlike;
}

function noValue({ name }: Parameter, type: TypeSpec): UnsatisfiedDependencyError {
  const reason = `No argument is left for the parameter ${name ?? 'that takes'}${name ? ':' : ''} ${typeName(type)}.`;
  return new UnsatisfiedDependencyError('UNSATISFIED_ARGUMENT', reason, {
    fix: "Add one, or set autowire: 'constructor'.",
  });
}

function noMatch(
  site: Site,
  choice: OverloadChoice,
  failures: BeansError[],
  given: readonly unknown[],
): BeansError {
  const last = failures.pop();
  if (last) {
    addSuppressed(last, failures);
    unsatisfied.set(last, site.record);
    return last;
  }

  const declared = expand(choice.signatures).map(show).join(', ');
  const reason = `There is no ${choice.what}${showTypes(given)}. It is declared as ${declared}.`;
  const code = choice.isMethod ? 'NO_FACTORY_METHOD' : 'NO_MATCHING_CONSTRUCTOR';
  return new BeanCreationError(code, reason, { fix: MATCH_FIX });
}

export function showTypes(values: readonly unknown[]): string {
  return `(${values.map((value) => (value == null ? 'null' : typeName(classOf(value)!))).join(', ')})`;
}

function show({ parameters }: Overload): string {
  return `(${parameters.map(({ type }) => typeName(type ?? Object)).join(', ')})`;
}
