import { SystemEnvironmentPropertySource } from '../environment/property-source.js';
import { liveRoot, treesOf } from '../environment/tree/roots.js';
import type { Resource } from '../resources/resource.js';
import { readDotenv } from './dotenv.js';
import { beyondLimit } from './limits.js';
import { readText, type ReadOptions } from './read-file.js';

/** A `.env` file, whose names answer keys as the process's variables do. */
export class DotenvSource extends SystemEnvironmentPropertySource {
  readonly warnings: string[] = [];
  readonly #lines: ReadonlyMap<string, number>;

  constructor(resource: Resource, options: ReadOptions) {
    const { description } = resource;
    const { variables, lines } = readDotenv(readText(resource, options), description);
    super(description, Object.fromEntries(variables));
    this.#lines = lines;
    const layer = { source: this, isVariable: true, syntax: 'shell' } as const;
    const root = liveRoot(layer, variables.keys(), (name) => variables.get(name));
    const deep = root.settings.find(({ steps }) => steps.length > options.limits.depth);
    if (deep) throw beyondLimit(`${description}:${lines.get(deep.name)}`, 'depth', options.limits);
    treesOf(this).setRoots([root]);
  }

  /** Whoever copies a value does not know that a shell's syntax is meant, and is given the usual. */
  override getProperty(key: string): string | undefined {
    const text = super.getProperty(key);
    return text?.replace(/(?<!\\)(\$\{[\w.-]+):(?:(-)|\?[^{}]*(?=\}))/g, (_, start, hasDefault) =>
      hasDefault ? `${start}:` : start,
    );
  }

  override getOrigin(key: string): string {
    return `${super.getOrigin(key)}:${this.#lines.get(this.variableFor(key)!)}`;
  }
}
