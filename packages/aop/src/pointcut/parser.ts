import type { Annotation, AnnotationUse, Class, ClassResolver } from '@vernal/core';
import { classOf, didYouMean, originalClassOf } from '@vernal/core/internal';
import { readExecution } from './execution.js';
import {
  allOf,
  anyOf,
  byAnnotation,
  byMethod,
  bySubject,
  not,
  type Matcher,
  type Subject,
} from './matcher.js';
import { classAnnotations, methodAnnotations } from './method.js';
import { Scanner } from './scanner.js';
import {
  ELLIPSIS,
  named,
  orSubtype,
  readExactName,
  readList,
  readTypePattern,
  type TypeTest,
} from './type-pattern.js';
import { matchesSequence, nameTest } from './wildcards.js';

/** The pointcuts that a text can refer to as `name()`. */
export interface NamedPointcuts {
  find(name: string): Matcher | undefined;
  readonly names: readonly string[];
}

/** Each reads what stands between its designator's parentheses. */
const DESIGNATORS: Readonly<Record<string, (scanner: Scanner) => Matcher>> = {
  execution: readExecution,
  within: readWithin,
  target: readTarget,
  // A proxy is an instance of its target's class, so the two designators agree.
  this: readTarget,
  bean: readBean,
  args: readArgs,
  '@annotation'(scanner) {
    const isWanted = readAnnotation(scanner);
    return byAnnotation(isWanted, (method, { targetClass, classes }) =>
      methodAnnotations(method, targetClass).some((use) => isWanted(use, classes)),
    );
  },
  '@within'(scanner) {
    const isWanted = readAnnotation(scanner);
    const isOn = (type: Class, { classes }: Subject): boolean =>
      classAnnotations(type).some((use) => isWanted(use, classes));
    return {
      ...byAnnotation(isWanted, (method, subject) => isOn(method.declaringClass, subject)),
      filter: (subject) => isOn(subject.targetClass, subject) || undefined,
    };
  },
  '@target'(scanner) {
    const isWanted = readAnnotation(scanner);
    return byAnnotation(isWanted, (_, { targetClass, classes }) =>
      classAnnotations(targetClass).some((use) => isWanted(use, classes)),
    );
  },
};

/** Parses AspectJ pointcut text, or throws an error that marks the place. */
export function parsePointcut(text: string, references?: NamedPointcuts): Matcher {
  const scanner = new Scanner(text);
  const operand = (): Matcher => readDesignator(scanner, references);
  const matcher = scanner.readLogic({ operand, not, allOf, anyOf });
  scanner.expectEnd();
  return matcher;
}

/** Parses an AspectJ type pattern into a matcher of whole classes. */
export function parseTypePattern(text: string): Matcher {
  const scanner = new Scanner(text);
  const test = readTypePattern(scanner);
  scanner.expectEnd();
  return bySubject(({ targetClass, classes }) => test(targetClass, classes));
}

function readDesignator(scanner: Scanner, references?: NamedPointcuts): Matcher {
  const start = scanner.position;
  const name = scanner.read(/@?[\p{ID_Continue}$.]+/uy, 'a designator such as execution(...)');
  const read = Object.hasOwn(DESIGNATORS, name) ? DESIGNATORS[name] : undefined;
  const reference = read ? undefined : references?.find(name);
  if (!read && !reference) scanner.fail(explainUnknown(name, references), start);
  scanner.expect('(');
  const matcher = reference ?? read!(scanner);
  scanner.expect(')');
  return matcher;
}

function explainUnknown(name: string, references?: NamedPointcuts): string {
  if (name === 'not') return "The word 'not' needs a space on each side. Write '!' here.";
  const known = [...Object.keys(DESIGNATORS), ...(references?.names ?? [])];
  const fix = didYouMean(name, known) ?? `Use ${known.join(', ')}.`;
  return `'${name}' is no designator or named pointcut. ${fix}`;
}

function readWithin(scanner: Scanner): Matcher {
  const test = readTypePattern(scanner);
  // A bean's class may be a subclass that a decorator has put in the place of the named one.
  const fits = (type: Class, { beanNames, classes }: Subject): boolean =>
    test(beanNames.length > 0 ? originalClassOf(type) : type, classes);
  return {
    filter: (subject) => fits(subject.targetClass, subject),
    match: ({ declaringClass }, subject) => fits(declaringClass, subject),
  };
}

function readTarget(scanner: Scanner): Matcher {
  const test = named(readExactName(scanner, 'a class name'));
  scanner.accept('+');
  return byMethod((_, { keys, classes }) => keys.some((key) => test(key, classes)));
}

function readBean(scanner: Scanner): Matcher {
  const fits = nameTest(scanner.read(/[^\s()]+/y, 'a bean name'));
  return bySubject(({ beanNames }) => beanNames.some(fits));
}

function readArgs(scanner: Scanner): Matcher {
  const pattern = readList<TypeTest | '*'>(scanner, () =>
    scanner.accept('*') ? '*' : readArgumentType(scanner),
  );
  return byMethod((_, { classes }) => (args) => {
    return matchesSequence(pattern, args, ELLIPSIS, (part, argument) => {
      if (typeof part === 'string') return true;
      const type = classOf(argument);
      return type !== undefined && part(type, classes);
    });
  });
}

/** AspectJ binds a variable there, which would be taken for a class and never match. */
function readArgumentType(scanner: Scanner): TypeTest {
  const start = scanner.position;
  const segments = readExactName(scanner, 'a class name');
  if (segments.length === 1 && /^\p{Ll}/u.test(segments[0]!)) {
    const fix = "Write '*' or a class such as Number, and read call.args in the advice.";
    scanner.fail(`A pointcut binds no variables, and knows no primitive types. ${fix}`, start);
  }
  return orSubtype(named(segments));
}

function readAnnotation(scanner: Scanner): (use: AnnotationUse, classes: ClassResolver) => boolean {
  const name = readExactName(scanner, "an annotation's name").join('.');
  return ({ annotation }, classes) =>
    (annotation as Annotation).annotationName === name || classes.find(name) === annotation;
}
