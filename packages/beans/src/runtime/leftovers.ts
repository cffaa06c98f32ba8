// Nothing tracks a prototype once it has an owner, and an inner bean lives in its owner's scope. If
// the bean that they were made for fails, they have no owner, so its creation keeps them until it ends.

import type { Disposer } from '../lifetime/disposer.js';
import type { OpenScope } from '../lifetime/scopes/request-scope.js';
import type { Input } from '../registry/injection-points.js';
import type { Treatment } from '../registry/plan.js';

/** A finished prototype or inner bean that was made for another bean. */
export interface Part {
  readonly treatment: Treatment;
  readonly raw: unknown;
  readonly parts: readonly Part[] | undefined;
  /** The explicit scope that it was made in. */
  readonly scope: OpenScope | undefined;
  /** The disposer that its scope or factory has. A prototype has none. */
  readonly registered?: Disposer;
  /** Where it was injected, if it is a prototype that the owner's disposer is in charge of. */
  givenAs: Input | undefined;
}

/** What has to be disposed if a creation, a compiled plan or a lookup does not deliver its bean. */
export class Leftovers {
  /** The disposer that the bean's scope or factory was given. */
  disposer: Disposer | undefined = undefined;
  /** The disposers of the bean and its inner beans, if its custom scope has one callback for all. */
  collected: Disposer[] | undefined = undefined;
  #parts: Part[] | undefined = undefined;

  add(part: Part): void {
    (this.#parts ??= []).push(part);
  }

  takeParts(): Part[] | undefined {
    const parts = this.#parts;
    this.#parts = undefined;
    return parts;
  }

  /** Notes that the instance will never be given the values of these inputs. */
  withhold(inputs: readonly Input[]): void {
    const withheld = new Set<Input | undefined>(inputs);
    for (const part of this.#parts ?? []) if (withheld.has(part.givenAs)) part.givenAs = undefined;
  }

  registered(disposer: Disposer): void {
    this.disposer = disposer;
  }

  collectIn(disposers: Disposer[] | undefined): void {
    this.collected = disposers;
  }
}
