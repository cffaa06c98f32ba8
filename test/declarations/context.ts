// What a library built on `@vernal/context` exports without writing the types out.
import * as vernal from '@vernal/context';
import { ApplicationContext, Autowired, Bean, Component, inner, token } from '@vernal/context';
import type { Class, Key } from '@vernal/context';

export class Pool {
  constructor(readonly url: string) {}
}
export const POOL = token<Pool>('Pool');
export const context = new ApplicationContext();

export const everything = { ...vernal };
export const { registerBean, beanFactory, environment } = context;
export const bound = context.registerBean.bind(context);
export const definition = beanFactory.getBeanDefinition('pool');
export const scope = context.createScope('request');
export const problems = context.validate();
export const description = context.describe();

export const inject = [vernal.value('${url}'), vernal.provider(POOL), vernal.all(Pool)] as const;
export const innerPool = inner({ class: Pool, inject: ['url'] });
export const innerOf = <T>(factory: () => T) => inner({ factory });
export const innerOfClass = <T>(type: new () => T) => inner({ class: type });
export const condition = vernal.onMissingBean(POOL);

export const Audited = vernal.createAnnotation<{ level: number }>('Audited');
export const audited = Audited({ level: 1 });
export const Prototype = Component({ scope: 'prototype' });
export const Needs = <T>(key: Key<T>) => Component({ inject: [key] });
export const NeedsAll = <const E extends readonly unknown[]>(...inject: E) => Component({ inject });
export const InjectPool = Autowired(POOL);
export const Inject = <T>(key: Key<T>) => Autowired(key);
export const InjectKey = <K extends Key>(key: K) => Autowired(key);
export const Port = vernal.Value('${port}', Number);
export const Setting = <C extends Class>(text: string, type: C) => vernal.Value(text, type);
export const Fetches = vernal.Lookup(POOL);
export const Init = vernal.PostConstruct;
export const init = vernal.PostConstruct();
export const Provides = <T>(key: Key<T>) => Bean(key, { inject: [POOL] });
export const On = <C extends Class<object>>(type: C) => vernal.EventListener(type);
export const NeedsKey = <K extends Key>(key: K) => Component({ inject: [key] });
export const NeedsLater = <C extends Class>(type: C) => Component({ inject: [() => type] });
export const NeedsValue = <V>(value: V) => Component({ inject: [{ value }] });
export const NeedsList = <V>(value: V) => Component({ inject: [[value]] });
export const InjectClass = <C extends Class>(type: C) => Autowired(() => type);
export const InjectBoth = <A extends Key, B extends Key>(a: A, b: B) => Autowired([a, b]);
export const ProvidesFrom = <K extends Key>(key: K) => Bean(Pool, { inject: [key] });
export const helpers = { inner, Autowired, Component, Bean };
