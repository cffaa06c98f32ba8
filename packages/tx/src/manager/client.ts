import { IllegalTransactionStateError } from '../errors.js';
import { callIn, currentCall, type Call } from './call.js';

type Callable = (...args: unknown[]) => unknown;

const doNothing = (): void => {};

/**
 * Makes a stand-in for `select(client)`, where the client is that of the caller's transaction, or
 * `outside` if there is none. A method that is read inside a transaction stays with it. One that
 * is read outside, as in a constructor, follows its callers.
 */
export function followTransaction<Client, T extends object>(
  manager: object,
  outside: Client,
  select: (client: Client) => T,
): T {
  const objectFor = (call: Call | undefined): T =>
    select(call?.place ? (call.place.client as Client) : outside);

  const callerOf = (reader: Call | undefined): Call | undefined =>
    reader?.place ? (callIn(reader.place.level.root) ?? reader) : currentCall(manager);

  const get = (_: T, key: string | symbol): unknown => {
    // The stand-in can be returned from an async function, and never disposes of the real client.
    if (key === 'then') return undefined;
    const reader = currentCall(manager);
    const value: unknown = Reflect.get(objectFor(reader), key);
    if (key === Symbol.dispose || key === Symbol.asyncDispose) return value && doNothing;
    if (typeof value === 'object' && value !== null) requireUsable(reader);
    if (typeof value !== 'function' || key === 'constructor') return value;
    // A proxy, since a function may have members of its own, as Kysely's `fn` has.
    return new Proxy(value, {
      apply: (_method, _receiver, args) => {
        const object = objectFor(requireUsable(callerOf(reader)));
        return Reflect.apply(Reflect.get(object, key) as Callable, object, args);
      },
    });
  };

  const sample = select(outside);
  // Knex's client is a function. An arrow function has no fixed property that a trap must report.
  const target = (typeof sample === 'function' ? () => {} : {}) as T;
  return new Proxy(target, {
    get,
    has: (_, key) => key !== 'then' && key in objectFor(currentCall(manager)),
    set: (_, key, value) => Reflect.set(objectFor(currentCall(manager)), key, value),
    getPrototypeOf: () => Object.getPrototypeOf(sample),
    apply: (_, _receiver, args) =>
      (objectFor(requireUsable(currentCall(manager))) as Callable)(...args),
  });
}

/** A guarded client refuses or delays each statement itself. Any other can only be withheld. */
function requireUsable(call: Call | undefined): Call | undefined {
  if (!call?.place || call.place.isGuarded) return call;
  const { level } = call.place;
  if (!level.isOpen) throw level.refusal('A use of the client');
  if (level.hasOpenChild) {
    throw new IllegalTransactionStateError(
      'A use of the client was refused while a NESTED call is in progress, whose rollback ' +
        'would undo it. Await that call first.',
    );
  }
  call.tookEffect();
  return call;
}
