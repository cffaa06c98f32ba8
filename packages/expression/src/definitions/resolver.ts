import {
  Environment,
  VernalError,
  type BeanExpressionContext,
  type BeanExpressionResolver,
  type ExpressionFacts,
  type Class,
} from '@vernal/core';
import { classInfo, classOf } from '@vernal/core/internal';
import { evaluationFailure } from '../boundary.js';
import { compileTemplate } from '../compile/template.js';
import { checkOptions, resolveLimits, type ExpressionLimits, type Limits } from '../limits.js';
import { Evaluation, type EvaluationOptions, type Host } from '../runtime/evaluation.js';
import { Passing } from '../runtime/fault.js';
import { findMentions } from './bean-names.js';
import { parseDefinitionText, type DefinitionText } from './definition-text.js';
import { resolveText, type ResolvedText } from './placeholders.js';

/** The options of a {@link StandardBeanExpressionResolver}. */
export interface BeanExpressionResolverOptions {
  readonly limits?: ExpressionLimits;
  /**
   * Called before each evaluation with new options, which it may change: to add variables,
   * functions and types, say, or to take trust away.
   */
  customize?(options: Required<EvaluationOptions>): void;
}

const CACHED_TEXTS = 1024;

/** The root of a definition's expression. It has no members: its host answers for each name. */
class Beans {}

/**
 * Evaluates `#{...}` in bean definitions, as trusted. A bare name is a bean, or else an object of
 * the definition's scope. What a `${...}` brings in is data, and never runs.
 */
export class StandardBeanExpressionResolver implements BeanExpressionResolver {
  readonly #limits: Limits;
  readonly #options: BeanExpressionResolverOptions;
  readonly #cache = new Map<string, DefinitionText>();

  constructor(options: BeanExpressionResolverOptions = {}) {
    checkOptions('StandardBeanExpressionResolver', options, ['limits', 'customize']);
    if (options.customize !== undefined && typeof options.customize !== 'function') {
      throw new VernalError('INVALID_ARGUMENT', "The option 'customize' must be a function.");
    }
    this.#limits = resolveLimits(options.limits);
    this.#options = options;
  }

  evaluate(text: string, context: BeanExpressionContext): unknown {
    if (!text.includes('#{')) return context.resolvePlaceholders(text);
    const resolved = this.#resolve(text, context);
    if (!resolved) return null;
    const { pieces, slots } = resolved;
    if (pieces.every((piece) => typeof piece === 'string')) return pieces.join('');
    const options = this.#evaluationOptions(context);
    const run = new Evaluation(new Beans(), options, this.#limits, createHost(context, slots));
    try {
      return compileTemplate(pieces)(run.root, run);
    } catch (thrown) {
      throw evaluationFailure(thrown, text);
    }
  }

  inspect(text: string, context: BeanExpressionContext): ExpressionFacts {
    if (!text.includes('#{')) {
      context.resolvePlaceholders(text);
      return { dynamic: false, beans: [] };
    }
    const pieces = this.#resolve(text, context)?.pieces ?? [];
    const parts = pieces.filter((piece) => typeof piece !== 'string');
    const beans = new Map<string, boolean>();
    for (const mention of parts.flatMap((part) => findMentions(part.node))) {
      const { form, certain } = mention;
      const name = form === 'bare' ? meaningOf(mention.name, context) : mention.name;
      const isBean =
        form === 'reference' ||
        context.containsBean(name) ||
        (form === 'bare' && context.getContextualObject(name) == null);
      if (isBean) beans.set(name, certain || beans.get(name) === true);
    }
    return {
      dynamic: parts.length > 0,
      beans: Array.from(beans, ([name, certain]) => ({ name, certain })),
    };
  }

  #resolve(text: string, context: BeanExpressionContext): ResolvedText | null {
    let parsed = this.#cache.get(text);
    if (!parsed) {
      parsed = parseDefinitionText(text, this.#limits);
      if (this.#cache.size === CACHED_TEXTS) this.#cache.delete(this.#cache.keys().next().value!);
      this.#cache.set(text, parsed);
    }
    return resolveText(text, parsed, context, this.#limits);
  }

  #evaluationOptions(context: BeanExpressionContext): EvaluationOptions {
    const getBean = (name: string): unknown => context.getBean(name);
    const options = { variables: {}, functions: {}, types: {}, beans: { getBean }, trusted: true };
    this.#options.customize?.(options);
    return {
      ...options,
      // A copy, since the hook may have put a shared object here, and an assignment would write to it.
      variables: { ...options.variables },
      beans: { getBean: (name) => passing(() => options.beans.getBean(name)) },
    };
  }
}

/** Spring has a bean for each of the JVM's two tables of settings. Here the environment serves. */
function meaningOf(name: string, context: BeanExpressionContext): string {
  const isSystem = name === 'systemProperties' || name === 'systemEnvironment';
  return isSystem && !context.containsBean(name) && context.containsBean('environment')
    ? 'environment'
    : name;
}

function createHost(context: BeanExpressionContext, slots: unknown[]): Host {
  return {
    // A list or a map must be the same object when the evaluation is repeated.
    slots: slots.length > 0 ? context.once(() => slots) : slots,
    once: (step) => context.once(step),
    findName: (written) =>
      passing(() => {
        const name = meaningOf(written, context);
        return context.containsBean(name)
          ? (context.getBean(name) ?? null)
          : (context.getContextualObject(name) ?? undefined);
      }),
    findType: (name) => passing(() => context.findClass(name)),
    convertArguments: (target, method, args) => convertArguments(context, target, method, args),
    findSetting: (target, name) =>
      target instanceof Environment ? (target.getProperty(name) ?? null) : undefined,
  };
}

/** Only a sole overload of this length says what the arguments are meant to be. */
function convertArguments(
  context: BeanExpressionContext,
  target: object,
  method: string,
  args: unknown[],
): unknown[] {
  const declared =
    typeof target === 'function'
      ? classInfo(target as Class).staticMethods
      : classInfo(classOf(target)!).methods;
  const overloads = declared.get(method)?.filter(({ parameters = [] }) => {
    const required = parameters.filter(({ optional }) => !optional).length;
    return args.length >= required && args.length <= parameters.length;
  });
  if (overloads?.length !== 1) return args;
  return args.map((arg, at) => context.convert(arg, overloads[0]!.parameters![at]!.type ?? Object));
}

/** Asks the container, whose errors and signals must come out of the evaluation unchanged. */
function passing<T>(ask: () => T): T {
  try {
    return ask();
  } catch (thrown) {
    throw new Passing(thrown);
  }
}
