import { ApplicationContext, Environment } from '@vernal/context';

export const withProperties = (properties, options) =>
  new ApplicationContext({ environment: new Environment({ properties }), ...options });

/** A promise that the test settles. `reached` settles when something first waits at the gate. */
export function gate() {
  const controls = {};
  const promise = new Promise((open, fail) => Object.assign(controls, { open, fail }));
  let reach;
  const reached = new Promise((resolve) => (reach = resolve));
  return { ...controls, reached, wait: () => (reach(), promise) };
}

/** Lets all that is ready to run do so. */
export const settle = () => new Promise((resolve) => setImmediate(resolve));

/** What the promise rejects with. */
export const rejectionOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not reject.')),
    (error) => error,
  );

export function recordingLogger() {
  const [warnings, errors] = [[], []];
  return { warnings, errors, warn: (it) => warnings.push(it), error: (it) => errors.push(it) };
}

/** Defines a bean of a class of its own that has these methods. */
export function define(context, name, methods = {}, settings = {}) {
  class Bean {}
  Object.assign(Bean.prototype, methods);
  context.registerBean(Bean, { name, ...settings });
  return Bean;
}

/** The methods of a bean that notes its disposal. */
export const disposal = (log, name) => ({ [Symbol.dispose]: () => log.push(`dispose ${name}`) });

/** The methods of a lifecycle bean. `start` and `stop` are further work, which may be async. */
export function service(log, name, { phase, start, stop } = {}) {
  let running = false;
  const after = (result, next) => (result instanceof Promise ? result.then(next) : next());
  return {
    ...(phase !== undefined && { getPhase: () => phase }),
    isRunning: () => running,
    start() {
      log.push(`start ${name}`);
      return after(start?.(), () => void (running = true));
    },
    stop() {
      log.push(`stop ${name}`);
      return after(stop?.(), () => void (running = false));
    },
  };
}

export const thrower = (error) => () => {
  throw error;
};
