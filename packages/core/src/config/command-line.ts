import { MapPropertySource, type PropertySource } from '../environment/property-source.js';

/**
 * The `--key=value` arguments before any `--`. A bare `--key` is `true`, and a repeated key is a
 * list. Other arguments are the application's own.
 */
export function commandLineSource(args: readonly string[]): PropertySource {
  const properties = new Map<string, string | string[]>();
  for (const argument of args) {
    if (argument === '--') break;
    const [, key, value = 'true'] = /^--([^=]+)(?:=(.*))?$/s.exec(argument) ?? [];
    if (key === undefined) continue;
    const earlier = properties.get(key);
    properties.set(key, earlier === undefined ? value : [earlier, value].flat());
  }
  return new MapPropertySource('commandLineArgs', properties);
}
