import type { Class } from '@vernal/core';
import { classOf } from '@vernal/core/internal';
import type { MethodInterceptor } from '../advice/advice.js';
import { canApply, type Advisor } from '../advice/advisor.js';
import { interceptorsOf } from '../advice/interceptors.js';
import type { CallTest, Subject } from '../pointcut/matcher.js';
import {
  classMethods,
  describeField,
  describeMethod,
  functionFields,
  type Callable,
  type Method,
  type MethodName,
} from '../pointcut/method.js';

/** How a proxy is made. Every flag is off by default. */
export interface ProxySettings {
  /** Limits the proxy to these methods, as an interface would. Container callbacks do not count. */
  readonly methods?: readonly (string | symbol)[];
  /** Covers the whole class even if `methods` are given. */
  readonly proxyTargetClass?: boolean;
  /** Lets the target and the advice call `currentProxy()`. */
  readonly exposeProxy?: boolean;
  /** Hides the configuration from `getAdvised`. */
  readonly opaque?: boolean;
  /** Refuses every change once a proxy has been made. */
  readonly frozen?: boolean;
  /** The advisors are known to fit the class, so their class filters are not asked. */
  readonly preFiltered?: boolean;
}

export const SETTINGS = 'methods proxyTargetClass exposeProxy opaque frozen preFiltered';

/** An advisor's part in the calls of one method. */
export interface Link {
  readonly advisor: Advisor;
  readonly interceptors: readonly MethodInterceptor[];
  /** Present if a run-time matcher decides call by call. */
  readonly test?: CallTest;
}

/** What a call of one method passes through. */
export interface Chain {
  readonly method: Method;
  readonly links: readonly Link[];
  /** The advisor whose object takes the call in place of the target. */
  readonly introduction?: Advisor;
}

/**
 * A subject with its advisors and settings, and the chains that follow from them. It never changes,
 * so all proxies of a prototype bean share one, and a proxy sees a change by comparing identities.
 */
export class ProxyPlan {
  /** For the fields that the targets have when their proxies are made. */
  readonly accessors = new Map<MethodName, PropertyDescriptor>();
  readonly #chains = new Map<MethodName, Chain>();
  #introduced: Map<MethodName, [Method, Advisor]> | undefined;

  constructor(
    readonly subject: Subject,
    readonly advisors: readonly Advisor[],
    readonly settings: ProxySettings,
    readonly methods: ReadonlyMap<MethodName, Method> = classMethods(subject.targetClass),
  ) {}

  /** The methods that introductions add. The first advisor to offer a name has it. */
  get introduced(): ReadonlyMap<MethodName, [Method, Advisor]> {
    return (this.#introduced ??= new Map(
      this.advisors
        .filter((advisor) => advisor.introduce && this.#admits(advisor))
        .reverse()
        .flatMap((advisor) =>
          introducedMethods(advisor.introduce!).map((method) => [method.name, [method, advisor]]),
        ),
    ));
  }

  /** The chain of a method. `body` describes one that the class does not have. */
  chainOf(name: MethodName, body?: Callable): Chain {
    let chain = this.#chains.get(name);
    if (!chain) this.#chains.set(name, (chain = this.#buildChain(name, body)));
    return chain;
  }

  #buildChain(name: MethodName, body?: Callable): Chain {
    const { subject } = this;
    const [added, introduction] = this.introduced.get(name) ?? [];
    const method =
      added ?? this.methods.get(name) ?? describeField(subject.targetClass, name, body);
    const links: Link[] = [];
    for (const advisor of this.advisors) {
      if (advisor === introduction) break;
      const matcher = advisor.pointcut?.matcher;
      if (!advisor.advice) continue;
      if (!this.settings.preFiltered && matcher?.filter(subject) === false) continue;
      const verdict = matcher?.match(method, subject) ?? true;
      if (verdict === false) continue;
      const test = verdict === true ? undefined : verdict;
      links.push({ advisor, interceptors: interceptorsOf(advisor.advice), test });
    }
    return { method, links, introduction };
  }

  #admits(advisor: Advisor): boolean {
    return this.settings.preFiltered || canApply(advisor, this.subject, [...this.methods.values()]);
  }
}

function introducedMethods(source: object): Method[] {
  if (typeof source === 'function') return [...classMethods(source as Class).values()];
  const type = classOf(source)!;
  const own = [...functionFields(source)].map(([name, body]) => describeMethod(type, name, body));
  return [...classMethods(type).values(), ...own];
}
