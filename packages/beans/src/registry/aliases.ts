/** Further names for beans. An alias may point to another alias, or to a name not yet in use. */
export class Aliases {
  readonly #targets = new Map<string, string>();

  has(alias: string): boolean {
    return this.#targets.size > 0 && this.#targets.has(alias);
  }

  /** The name that the alias points to directly. */
  targetOf(alias: string): string | undefined {
    return this.#targets.get(alias);
  }

  set(alias: string, target: string): void {
    this.#targets.set(alias, target);
  }

  remove(alias: string): void {
    this.#targets.delete(alias);
  }

  /** Each alias with the name that it points to. */
  entries(): [alias: string, target: string][] {
    return [...this.#targets];
  }

  /** The name at the end of the chain. */
  resolve(name: string): string {
    for (let next; (next = this.#targets.get(name)) !== undefined;) name = next;
    return name;
  }

  /** The names on the way from `name` to the end of its chain, both included. */
  chain(name: string): string[] {
    const chain = [name];
    for (let next; (next = this.#targets.get(chain.at(-1)!)) !== undefined;) chain.push(next);
    return chain;
  }

  /** Every alias that leads to the name, directly or not. */
  of(name: string): string[] {
    return [...this.#targets.keys()].filter((alias) => this.chain(alias).includes(name, 1));
  }
}
