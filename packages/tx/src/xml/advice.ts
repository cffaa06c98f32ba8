import { BeanFactory, type BeanDefinition } from '@vernal/beans';
import type { ParserContext, XmlElement } from '@vernal/beans/xml';
import { CONTEXT_LOGGER } from '@vernal/context';
import type { Class, Logger } from '@vernal/core';
import {
  TransactionInterceptor,
  type ManagerReference,
  type OptionsSource,
} from '../container/interceptor.js';
import { annotation, type TransactionalOptions } from '../container/transactional.js';
import { transactionManagerOf } from '../container/keys.js';
import { messageOf } from '../errors.js';
import { TransactionManager } from '../manager/transaction-manager.js';
import { ISOLATIONS, LONGEST_TIMER, PROPAGATIONS } from '../options.js';

/** One `<tx:method>`. */
interface Rule {
  readonly name: string;
  readonly pattern: RegExp;
  readonly options: TransactionalOptions;
}

const DEFAULTS: TransactionalOptions = {};

export function readAdvice(element: XmlElement, context: ParserContext): BeanDefinition {
  const attributes = context.read(element, {
    attributes: { id: 'text', 'transaction-manager': 'text' },
    children: ['attributes'],
  });
  const manager = attributes['transaction-manager'] ?? TransactionManager;
  const [list, second] = element.children;
  if (second) throw context.fault(second, `<${element.name}> takes one <${second.name}>.`);
  const rules = list && readRules(list, context);
  const byName = new Map<string | symbol, TransactionalOptions | undefined>();
  const source: OptionsSource = {
    optionsOf(call) {
      // Spring would pass over a method that has no annotation, though the pointcut chose it.
      if (!rules) return call.getAnnotation(annotation) ?? DEFAULTS;
      const { name } = call.method;
      if (!byName.has(name)) byName.set(name, bestRule(rules, name)?.options);
      return byName.get(name);
    },
    managerOf: ({ database }) => (database ? transactionManagerOf(database) : manager),
  };
  return {
    class: XmlInterceptor,
    role: 'infrastructure',
    inject: [BeanFactory, CONTEXT_LOGGER],
    factory: (factory: BeanFactory, logger: Logger) =>
      new XmlInterceptor(factory, logger, source, manager),
  };
}

class XmlInterceptor extends TransactionInterceptor {
  readonly #manager: ManagerReference;

  constructor(
    factory: BeanFactory,
    logger: Logger,
    source: OptionsSource,
    manager: ManagerReference,
  ) {
    super(factory, logger, source);
    this.#manager = manager;
  }

  /** So that a wrong `transaction-manager` fails the refresh. */
  async afterSingletonsInstantiated(): Promise<void> {
    await this.prepare(this.#manager);
  }
}

/** The rule of this very name, or else the longest pattern that matches, and of those the last. */
function bestRule(rules: readonly Rule[], name: string | symbol): Rule | undefined {
  if (typeof name === 'symbol') return undefined;
  const matching = rules.filter(({ pattern }) => pattern.test(name));
  const longest = matching.toSorted((a, b) => a.name.length - b.name.length).at(-1);
  return matching.find((rule) => rule.name === name) ?? longest;
}

function readRules(list: XmlElement, context: ParserContext): Rule[] {
  context.read(list, { children: ['method'] });
  const rules: Rule[] = [];
  for (const element of list.children) {
    const rule = readRule(element, context);
    if (rules.some(({ name }) => name === rule.name)) {
      throw context.fault(element, `There is already a <${element.name}> named '${rule.name}'.`);
    }
    rules.push(rule);
  }
  if (rules.length === 0) throw context.fault(list, `<${list.name}> lists no method.`);
  return rules;
}

function readRule(element: XmlElement, context: ParserContext): Rule {
  const { name, propagation, isolation, timeout, ...rest } = context.read(element, {
    attributes: {
      name: 'required',
      propagation: PROPAGATIONS,
      isolation: ['DEFAULT', ...ISOLATIONS],
      timeout: 'text',
      'read-only': 'boolean',
      'rollback-for': 'text',
      'no-rollback-for': 'text',
    },
  });
  const pieces = name.split('*').map((piece) => piece.replace(/\W/g, '\\$&'));
  const options = {
    propagation,
    isolation: isolation === 'DEFAULT' ? undefined : isolation,
    readOnly: rest['read-only'],
    timeout: timeout === undefined ? undefined : readTimeout(timeout, element, context),
    noRollbackFor: errorsThatCommit(names(rest['no-rollback-for']), names(rest['rollback-for'])),
  };
  return { name, pattern: new RegExp(`^${pieces.join('.*')}$`), options };
}

/** As in Spring, it is a whole number of seconds, and -1 is no limit. */
function readTimeout(
  text: string,
  element: XmlElement,
  context: ParserContext,
): number | undefined {
  let resolved: string;
  try {
    resolved = context.environment.resolveRequiredPlaceholders(text).trim();
  } catch (cause) {
    throw context.fault(element, messageOf(cause), { cause });
  }
  if (resolved === '-1') return undefined;
  const milliseconds = Number(resolved) * 1000;
  if (/^[1-9]\d*$/.test(resolved) && milliseconds <= LONGEST_TIMER) return milliseconds;
  throw context.fault(element, `The timeout '${resolved}' must be a number of seconds, or -1.`);
}

/** A class has no package at run time, so `shop.OutOfStock` is `OutOfStock`. */
function names(list = ''): string[] {
  return list.split(',').flatMap((name) => name.trim().split('.').at(-1) || []);
}

/** Of the two lists, the one that names the error's nearest class decides. */
function errorsThatCommit(committing: string[], rollingBack: string[]): Class {
  return class {
    static [Symbol.hasInstance](error: unknown): boolean {
      for (let at = Object.getPrototypeOf(Object(error)); at; at = Object.getPrototypeOf(at)) {
        if (rollingBack.includes(at.constructor?.name)) return false;
        if (committing.includes(at.constructor?.name)) return true;
      }
      return false;
    }
  };
}
