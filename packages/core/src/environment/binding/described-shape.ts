import { ANYTHING, ONE_VALUE, type Shape } from '../tree/shape.js';
import type { StandardSchema } from './standard-schema.js';

/** The parts of JSON Schema that say what form a value has. */
interface JsonSchema {
  readonly $ref?: string;
  readonly type?: string | readonly string[];
  readonly const?: unknown;
  readonly enum?: readonly unknown[];
  readonly anyOf?: readonly JsonSchema[];
  readonly oneOf?: readonly JsonSchema[];
  readonly allOf?: readonly JsonSchema[];
  readonly properties?: Readonly<Record<string, JsonSchema>>;
  readonly required?: readonly string[];
  readonly propertyNames?: JsonSchema;
  readonly patternProperties?: Readonly<Record<string, JsonSchema>>;
  readonly additionalProperties?: JsonSchema | boolean;
  readonly prefixItems?: readonly JsonSchema[];
  readonly items?: JsonSchema | boolean;
  /** Our own mark: a function sees the input first, and may want another form. */
  isPreprocessed?: boolean;
}

interface ZodNode {
  readonly _zod: { readonly def: { readonly type: string; readonly in?: ZodNode } };
}

/** Each library reads its own, and passes over the rest. */
const LIBRARY_OPTIONS = {
  // Zod and ArkType: describe a date or a bigint as anything, rather than fail.
  unrepresentable: 'any',
  fallback: ({ base }: { base: object }): object => base,
  // Zod describes `preprocess(change, schema)` as that schema, though `change` gets the input.
  override({ zodSchema, jsonSchema }: { zodSchema: ZodNode; jsonSchema: JsonSchema }): void {
    if (zodSchema._zod.def.in?._zod.def.type === 'transform') jsonSchema.isPreprocessed = true;
  },
};

/** What the schema says of its input through Standard JSON Schema, if it says anything. */
export function describedShape(schema: StandardSchema): Shape {
  const { jsonSchema } = schema['~standard'] as {
    jsonSchema?: { input(options: object): JsonSchema };
  };
  try {
    const root = jsonSchema?.input({ target: 'draft-2020-12', libraryOptions: LIBRARY_OPTIONS });
    return root ? shapeOf([root], root, true) : ANYTHING;
  } catch {
    // Not every schema can be put in JSON Schema's terms. Such a one is probed.
    return ANYTHING;
  }
}

/** One shape for all the alternatives. Its parts are made on request, since it may contain itself. */
function shapeOf(schemas: readonly JsonSchema[], root: JsonSchema, isTrusted: boolean): Shape {
  const all = new Set(schemas);
  for (const { $ref, anyOf = [], oneOf = [], allOf = [] } of all) {
    const target = $ref === undefined ? [] : [follow($ref, root)];
    for (const inner of [...target, ...anyOf, ...oneOf, ...allOf]) all.add(inner);
  }
  const trusts = isTrusted && ![...all].some((it) => it.isPreprocessed);
  const forms = [...all].filter((it) => it.type ?? !(it.$ref ?? it.anyOf ?? it.oneOf ?? it.allOf));
  const types = forms.map(typesOf);
  const isTyped = trusts && forms.length > 0 && !types.includes(undefined);
  const objects = forms.filter((_, at) => types[at]?.includes('object'));
  const lists = forms.filter((_, at) => types[at]?.includes('array'));
  // An object of which nothing is said is often only the way into a schema that says more.
  const isExact = isTyped && !objects.some(isBare);
  const inner = (found: JsonSchema[]): Shape => shapeOf(found, root, isExact);

  const fields = once(() => {
    const entries = objects.map(fieldsOf);
    const names = new Set(entries.flatMap((it) => [...it.keys()]));
    return new Map(
      [...names].map((name) => [name, inner(entries.flatMap((it) => it.get(name) ?? []))]),
    );
  });
  const rest = once(() => {
    const open = objects.flatMap(restOf);
    if (open.length > 0) return inner(open);
    // A strict object is given the keys that it does not know, so that it can refuse them.
    return objects.some((it) => it.additionalProperties === false) ? ONE_VALUE : undefined;
  });
  const itemAt = (index: number): Shape =>
    inner(lists.map(({ prefixItems, items }) => prefixItems?.[index] ?? asSchema(items)));
  const item = once(() => itemAt(Infinity));
  return {
    isExact,
    types: isTyped ? (types.flat() as string[]) : undefined,
    required: objects[0]?.required?.filter((it) => objects.every((o) => o.required?.includes(it))),
    get fields() {
      return fields();
    },
    get rest() {
      return rest();
    },
    item: (index) => (lists.some((it) => it.prefixItems?.[index]) ? itemAt(index) : item()),
  };
}

function typesOf(schema: JsonSchema): readonly string[] | undefined {
  if (schema.type) return [schema.type].flat().map((it) => (it === 'integer' ? 'number' : it));
  const values = schema.enum ?? ('const' in schema ? [schema.const] : undefined);
  return values?.map((value) => (value === null ? 'null' : typeof value));
}

/** A record whose keys are listed has them as fields. */
function fieldsOf(schema: JsonSchema): Map<string, JsonSchema> {
  const value = asSchema(schema.additionalProperties);
  const listed = (schema.propertyNames?.enum ?? []).map((name) => [`${name}`, value] as const);
  return new Map([...listed, ...Object.entries(schema.properties ?? {})]);
}

function restOf({ properties, additionalProperties, patternProperties }: JsonSchema): JsonSchema[] {
  // ArkType describes any object as one with no properties.
  const namesNoKey = Object.keys({ ...properties, ...patternProperties }).length === 0;
  const isOpen = additionalProperties ?? namesNoKey;
  const others = isOpen ? [asSchema(additionalProperties)] : [];
  return [...others, ...Object.values(patternProperties ?? {})];
}

function isBare(schema: JsonSchema): boolean {
  const rest = restOf(schema);
  return fieldsOf(schema).size === 0 && rest.some((it) => Object.keys(it).length === 0);
}

function asSchema(schema: JsonSchema | boolean | undefined): JsonSchema {
  return typeof schema === 'object' ? schema : {};
}

function follow(reference: string, root: JsonSchema): JsonSchema {
  const [start, ...path] = reference.split('/');
  const found = path.reduce<unknown>((at, name) => Object(at)[name], root);
  return asSchema(start === '#' && (found as JsonSchema | undefined));
}

function once<T>(make: () => T): () => T {
  let made: [T] | undefined;
  return () => (made ??= [make()])[0];
}
