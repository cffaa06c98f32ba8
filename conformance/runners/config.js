import { ConversionService, Environment } from '@vernal/core';
import { parseProperties } from '@vernal/core/config';

const TYPES = { string: String, boolean: Boolean, integer: 'integer', number: Number };

const ERRORS = {
  PLACEHOLDER_UNRESOLVED: 'unresolvable',
  PLACEHOLDER_CIRCULAR: 'circular',
  MALFORMED_CONFIGURATION: 'malformed',
  INVALID_PROFILE: 'malformed',
  CONVERSION_FAILED: 'conversion',
};

export function run(testCase) {
  try {
    return { value: evaluate(testCase) };
  } catch (error) {
    if (!Object.hasOwn(ERRORS, error.code)) throw error;
    return { error: ERRORS[error.code] };
  }
}

/** A vector's kind shows in the inputs that it has. */
function evaluate({ text, properties, lenient, expr, active, to }) {
  if (expr !== undefined) {
    return active.map((activeProfiles) =>
      new Environment({ sources: [], activeProfiles, defaultProfiles: [] }).acceptsProfiles(expr),
    );
  }
  if (to !== undefined) {
    const type = to.endsWith('[]') ? [TYPES[to.slice(0, -2)]] : TYPES[to];
    return new ConversionService().convert(text, type);
  }
  if (properties === undefined) return Object.fromEntries(parseProperties(text));
  const environment = new Environment({ properties });
  return lenient
    ? environment.resolvePlaceholders(text)
    : environment.resolveRequiredPlaceholders(text);
}
