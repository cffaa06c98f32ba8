import { didYouMean } from '@vernal/core/internal';
import { warning } from '../problem.js';
import type { ValidationProblem } from '../types.js';
import type { Specimen } from './specimen.js';

/** Only those that no ordinary method resembles, as `getObjects` does `getObject`. */
const HOOKS = [
  'afterPropertiesSet',
  'afterSingletonsInstantiated',
  'determineCandidateConstructors',
  'determineLookupMethods',
  'getEarlyBeanReference',
  'isAutoStartup',
  'onApplicationEvent',
  'postProcessAfterInitialization',
  'postProcessAfterInstantiation',
  'postProcessBeanDefinitionRegistry',
  'postProcessBeanFactory',
  'postProcessBeforeDestruction',
  'postProcessBeforeInitialization',
  'postProcessBeforeInstantiation',
  'postProcessMergedBeanDefinition',
  'postProcessProperties',
  'predictBeanType',
  'requiresDestruction',
  'setApplicationContext',
  'setApplicationEventPublisher',
  'setBeanFactory',
  'setBeanName',
  'setEmbeddedValueResolver',
];

/** Spring's names, and the hooks that do their work here. */
const OLDER_NAMES: Readonly<Record<string, string>> = {
  postProcessPropertyValues: 'postProcessProperties',
  setBeanClassLoader: 'setClassResolver',
};

/** Nest's names, and the options that would have such a method called. */
const NEST_NAMES: Readonly<Record<string, 'initMethod' | 'destroyMethod'>> = {
  onModuleInit: 'initMethod',
  onApplicationBootstrap: 'initMethod',
  onModuleDestroy: 'destroyMethod',
  beforeApplicationShutdown: 'destroyMethod',
  onApplicationShutdown: 'destroyMethod',
};

/** The methods that look like hooks, and that the container will never call. */
export function misnamedHooks(bean: Specimen): ValidationProblem[] {
  return [...bean.memberNames()].flatMap((method) => {
    const fix = fixFor(method, bean);
    if (!fix || !bean.has(method) || bean.uses(method)) return [];
    const message = `${method}() of '${bean.name}' is no hook, and the container never calls it. ${fix}`;
    return [warning('MISNAMED_HOOK', message, bean.name)];
  });
}

function fixFor(method: string, bean: Specimen): string | undefined {
  if (Object.hasOwn(NEST_NAMES, method)) {
    const option = NEST_NAMES[method]!;
    const callbacks =
      option === 'initMethod' ? ['afterPropertiesSet'] : [Symbol.dispose, Symbol.asyncDispose];
    const isCovered = bean.definition[option] !== undefined || callbacks.some((it) => bean.has(it));
    return bean.isConstructed && !isCovered ? `Write ${option}: '${method}'.` : undefined;
  }
  if (HOOKS.includes(method)) return undefined;
  const hook = Object.hasOwn(OLDER_NAMES, method)
    ? OLDER_NAMES[method]
    : HOOKS.find((it) => resembles(method, it));
  // A bean that also has the real hook keeps the other name for a reason.
  if (!hook || !bean.lacks(hook) || isSetterInUse(method, bean)) return undefined;
  if (hook === 'isAutoStartup' && !bean.has('isRunning')) return undefined;
  return `Did you mean ${hook}()?`;
}

/** Word by word, since `onApplicationEnd` is only three letters from `onApplicationEvent`. */
function resembles(method: string, hook: string): boolean {
  if (method.length < 10 || !hook.startsWith(method.slice(0, 2))) return false;
  if (method.toLowerCase() === hook.toLowerCase()) return true;
  const [given, wanted] = [method, hook].map((it) => it.split(/(?=[A-Z])/)) as [string[], string[]];
  return given.length === wanted.length && given.every((word, at) => isNear(word, wanted[at]!));
}

function isNear(word: string, wanted: string): boolean {
  const isShortened = word.length >= 4 && wanted.startsWith(word);
  const isMisspelt = (): boolean =>
    wanted.length > 3 && Boolean(didYouMean(word, [wanted]) ?? didYouMean(wanted, [word]));
  return word === wanted || isShortened || isMisspelt();
}

/** As `setBeanNames` is, for the property `beanNames`. */
function isSetterInUse(method: string, { definition }: Specimen): boolean {
  const names = Object.keys(definition.properties ?? {});
  return names.some((name) => `set${name}`.toLowerCase() === method.toLowerCase());
}
