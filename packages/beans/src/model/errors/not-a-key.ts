import { hasMethod, isForeignToken } from '@vernal/core/internal';
import { BeansError, invalidArgument } from './errors.js';

export const IMPORT_CYCLE_FIX =
  'If two files import each other, name the key later: () => Key, or inject: () => [...].';

export const TWO_COPIES_FIX =
  'Two copies of a package or file are loaded: same name, different identity. ' +
  "Check with 'npm ls', and do not mix 'vernal' with '@vernal/*'.";

/** The error for something that should have been a class or a token. `subject` says where. */
export function notAKey(value: unknown, subject: string): BeansError {
  if (isForeignToken(value)) {
    const reason = `${subject} is the token '${value.name}' of another copy of @vernal/core.`;
    return new BeansError('DUPLICATE_PACKAGE', reason, { fix: TWO_COPIES_FIX });
  }
  const found = value === undefined || value === null ? value : `of type ${typeof value}`;
  return new BeansError('INVALID_KEY', `${subject} is ${found}, not a class or a token.`, {
    fix: value === undefined ? IMPORT_CYCLE_FIX : undefined,
  });
}

/** The error for something that should have been a `BeanFactory` of this copy of the package. */
export function notAFactory(value: unknown): BeansError {
  if (hasMethod(value, 'getMergedBeanDefinition')) {
    return new BeansError(
      'DUPLICATE_PACKAGE',
      'This BeanFactory is of another copy of @vernal/beans.',
      { fix: TWO_COPIES_FIX },
    );
  }
  return invalidArgument('A BeanFactory or an ApplicationContext is needed here.');
}
