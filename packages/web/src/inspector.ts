import { VernalError, type ApplicationContext } from '@vernal/context';

/**
 * Has `validate()` list the faulty setting that would fail the refresh. `check` is given the values
 * of `settings` with their placeholders resolved, and throws if one is wrong.
 */
export function validateSettings(
  context: ApplicationContext,
  beanName: string,
  settings: () => readonly unknown[],
  check: (values: unknown[]) => unknown,
): void {
  context.addInspector({
    validate({ resolvePlaceholders }) {
      try {
        const values = settings().map((it) =>
          typeof it === 'string' ? resolvePlaceholders(it) : it,
        );
        // Only a refresh can evaluate an expression.
        if (!values.some((it) => String(it).includes('#{'))) check(values);
      } catch (error) {
        if (!(error instanceof VernalError)) throw error;
        const { code, message } = error;
        // The container itself lists a placeholder that has no value.
        if (code !== 'INVALID_ARGUMENT') return [];
        return [{ severity: 'error', code, beanName, path: [beanName], message }];
      }
      return [];
    },
  });
}
