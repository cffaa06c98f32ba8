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
import type { Input } from '../../registry/plan.js';
import {
  Arguments,
  expand,
  fewestParameters,
  type Overload,
} from '../../registry/search/arguments.js';
import { fits, weigh } from '../../registry/search/weights.js';
import type { Creation } from '../../runtime/creation.js';
import { locate } from '../../runtime/site.js';
import type { Work } from '../../runtime/task.js';
import { convertInput } from '../values/convert.js';
import { resolveInputs } from '../values/values.js';

/** The arguments for the overload that fits best, and how to get them again. */
export interface Chosen {
  readonly inputs: readonly Input[];
  readonly values: unknown[];
}

export interface Choice {
  readonly signatures: readonly Signature[];
  /** Whether parameters that were given no value are looked up by type. */
  readonly autowire: boolean;
  /** For messages: "constructor of Orders". */
  readonly what: string;
  readonly isMethod?: boolean;
}

/** Where the arguments come from. A dry run makes the same choice with stand-ins for beans. */
export interface Supplier {
  resolve(creation: Creation, inputs: readonly Input[]): Work<unknown[]>;
  convert(creation: Creation, input: Input, value: unknown): unknown;
  locate(error: BeansError, creation: Creation): BeansError;
}

interface Attempt extends Chosen {
  readonly overload: Overload;
  readonly weight: number;
}

/** The errors of overloads that could not be satisfied. A type check must not get round these. */
export const unsatisfied = new WeakMap<object, Creation['record']>();

/** Picks among declared overloads by Spring's rules, resolving the arguments as it goes. */
export function* chooseOverload(
  creation: Creation,
  choice: Choice,
  supplier: Supplier = realSupplier(),
): Work<Chosen> {
  const { plan, record, request } = creation;
  const configured = request.args ? [] : argumentsOf(record.name, plan.definition);
  const overloads = expand(choice.signatures);
  if (!request.args && configured.length === 0 && !choice.autowire && !choice.isMethod) {
    if (overloads.at(-1)!.parameters.length === 0) return { inputs: [], values: [] };
    const reason = `'${record.name}' has no arguments, but every ${choice.what} takes some.`;
    throw new BeanInstantiationError('NOT_INSTANTIABLE', reason, {
      fix: "Give it 'inject', or set autowire: 'constructor'.",
    });
  }
  const fewest = request.args?.length ?? fewestParameters(configured);
  const resolved = yield* resolveConfigured(creation, configured, supplier);

  const failures: BeansError[] = [];
  let best: Attempt | undefined;
  let tie: Overload | undefined;
  for (const overload of overloads) {
    const { length } = overload.parameters;
    if (best && length < best.values.length && !choice.isMethod) break;
    if (length < fewest || (request.args && length !== fewest)) continue;
    try {
      const attempt = yield* satisfy(
        creation,
        overload,
        resolved,
        choice.autowire,
        overloads.length === 1,
        supplier,
      );
      if (attempt.weight < (best?.weight ?? Infinity)) [best, tie] = [attempt, undefined];
      else if (attempt.weight === best?.weight && isRival(best.overload, overload, choice))
        tie = overload;
    } catch (error) {
      if (!(error instanceof BeansError) || !creation.isRunning) throw error;
      failures.push(supplier.locate(error, creation));
      creation.point = undefined;
    }
  }

  if (!best) throw noMatch(creation, choice, failures, request.args ?? [...resolved.values()]);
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

function realSupplier(): Supplier {
  return { resolve: resolveInputs, convert: convertInput, locate };
}

const MATCH_FIX = "Give the arguments an 'index', a 'type' or a 'name'.";

/** Each configured argument is resolved once, however many overloads are tried: indexed ones first. */
export function* resolveConfigured(
  creation: Creation,
  configured: readonly ConstructorArgument[],
  supplier: Supplier = realSupplier(),
): Work<Map<ConstructorArgument, unknown>> {
  const ordered = [
    ...configured.filter(({ index }) => index !== undefined),
    ...configured.filter(({ index }) => index === undefined),
  ];
  const inputs = ordered.map((argument) => ({
    entry: argument.value,
    label: 'argument',
    member: argument.index ?? argument.name ?? configured.indexOf(argument),
  }));
  const values = yield* supplier.resolve(creation, inputs);
  return new Map(ordered.map((argument, at) => [argument, values[at]]));
}

function* satisfy(
  creation: Creation,
  overload: Overload,
  resolved: Map<ConstructorArgument, unknown>,
  autowire: boolean,
  isSole: boolean,
  supplier: Supplier,
): Work<Attempt> {
  const { container, plan, request } = creation;
  const { parameters } = overload;
  const types = parameters.map(({ type }) => type ?? Object);
  const isLenient = plan.definition.lenientConstructorResolution !== false;
  if (request.args) {
    const values = [...request.args];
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
      const input = (creation.point = { ...point, entry: argument.value, type });
      inputs.push(input);
      unconverted.push(resolved.get(argument));
      values.push(supplier.convert(creation, input, resolved.get(argument)));
    } else if (autowire) {
      const input = {
        ...point,
        entry: undefined,
        name: parameter.name,
        autowired: type,
        mayBeEmpty: isSole,
      };
      inputs.push(input);
      const [value] = yield* supplier.resolve(creation, [input]);
      unconverted.push(value);
      values.push(value);
    } else {
      creation.point = { ...point, entry: undefined };
      throw noValue(parameter, type);
    }
  }
  creation.point = undefined;
  return {
    overload,
    inputs,
    values,
    weight: weigh(container, types, values, unconverted, isLenient),
  };
}

function isRival(a: Overload, b: Overload, { isMethod }: Choice): boolean {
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
  creation: Creation,
  choice: Choice,
  failures: BeansError[],
  given: readonly unknown[],
): BeansError {
  const last = failures.pop();
  if (last) {
    addSuppressed(last, failures);
    unsatisfied.set(last, creation.record);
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
