// Writes, for a released declaration, the code that a user could have written against it. Every name
// in that code means today's export, so the code compiles only if the declaration is still honoured.
// Calls are used, since an assignment lets a method's parameter narrow and erases generic overloads.
import ts from 'typescript';
import { hasModifier } from './report.js';

const textOf = (nodes = []) => nodes.map((node) => node.getText());
const angled = (items) => (items.length > 0 ? `<${items.join(', ')}>` : '');
const typeArguments = (node) => angled(node.typeParameters?.map(({ name }) => name.text) ?? []);
const isRequired = ({ questionToken, dotDotDotToken, type }) =>
  !questionToken && !(dotDotDotToken && ts.isArrayTypeNode(type));

/** A function with the type parameters of `owners`. */
function generic(owners, parameters, result, body) {
  const declared = owners
    .flatMap((owner) => owner.typeParameters ?? [])
    .map(
      ({ name, constraint }) => name.text + (constraint ? ` extends ${constraint.getText()}` : ''),
    );
  return `(function ${angled(declared)}(${parameters.join(', ')}): ${result} { ${body} });`;
}

/** `Name<T>` for a declaration, and the same with only the type arguments that have no default. */
function mention(node) {
  const name = node.name.text;
  const required = (node.typeParameters ?? []).filter((parameter) => !parameter.default);
  const shortest = name + typeArguments({ typeParameters: required });
  return generic([node], [`_all: ${name}${typeArguments(node)}`, `_few: ${shortest}`], 'void', '');
}

/** Calls one overload with all of its arguments, and with only those that it requires. */
function call(
  callee,
  signature,
  { owners = [], self = [], result = signature.type.getText() } = {},
) {
  const argumentOf = ({ name, dotDotDotToken }) => (dotDotDotToken ? '...' : '') + name.getText();
  const callWith = (parameters) =>
    `${callee}${typeArguments(signature)}(${parameters.map(argumentOf).join(', ')})`;
  const body =
    `if (Date.now()) return ${callWith(signature.parameters.filter(isRequired))}; ` +
    `return ${callWith(signature.parameters)};`;
  const parameters = [...self, ...textOf(signature.parameters)];
  return generic([...owners, signature], parameters, result === 'void' ? 'unknown' : result, body);
}

const selfOf = (owner) => `$self: ${owner.name.text}${typeArguments(owner)}`;

function accessTo(member, owner) {
  const object = hasModifier(member, 'static') ? owner.name.text : '$self';
  if (!member.name) return object;
  const name = member.name.getText();
  if (ts.isComputedPropertyName(member.name)) return object + name;
  if (ts.isStringLiteral(member.name)) return `${object}[${name}]`;
  // Brackets reach a protected member from outside its class.
  return hasModifier(member, 'protected') ? `${object}['${name}']` : `${object}.${name}`;
}

/** Calls, reads or writes a member, as the user of an object that Vernal gave would. */
function useMember(member, owner) {
  const access = accessTo(member, owner);
  const self = [selfOf(owner)];
  if (ts.isSetAccessor(member)) {
    const [{ type }] = member.parameters;
    return generic([owner], [...self, `$value: ${type.getText()}`], 'void', `${access} = $value;`);
  }
  if (ts.isIndexSignatureDeclaration(member)) {
    const read = `return $self[${member.parameters[0].name.getText()}];`;
    return generic([owner], [...self, ...textOf(member.parameters)], member.type.getText(), read);
  }
  if (member.parameters && !ts.isGetAccessor(member)) {
    const prefix = ts.isConstructSignatureDeclaration(member) ? 'new ' : '';
    const callee = prefix + access + (member.questionToken ? '!' : '');
    const result = member.type.getText().replace(/\bthis\b/g, 'typeof $self');
    return call(callee, member, { owners: [owner], self, result });
  }
  const declared = (member.type ?? member.initializer).getText();
  const type = member.questionToken ? `(${declared}) | undefined` : declared;
  const isWritable = !ts.isGetAccessor(member) && !hasModifier(member, 'readonly');
  const write = isWritable ? `${access} = $value; ` : '';
  return generic([owner], [...self, `$value: ${type}`], type, `${write}return ${access};`);
}

const isStillThere = (member, owner) =>
  generic([owner], [selfOf(owner)], 'unknown', `return ${accessTo(member, owner)};`);

const labelOf = (member, owner) => `${owner.name.text}.${member.name?.getText() ?? '()'}`;

const assign = (owner, from, to) => generic([owner], [`$value: ${from}`], to, 'return $value;');

const supertypesOf = (node) => textOf(node.heritageClauses?.flatMap((clause) => clause.types));

/** The released text of a type, under another name. */
function releasedCopy(node) {
  const rest = node.getSourceFile().text.slice(node.name.end, node.end);
  return `${ts.isInterfaceDeclaration(node) ? 'interface' : 'type'} $Released${rest}`;
}

function* usesOfType(node, directions) {
  const name = node.name.text;
  const today = name + typeArguments(node);
  const released = `$Released${typeArguments(node)}`;
  yield [name, mention(node)];
  if (directions.has('taken'))
    yield [name, `${releasedCopy(node)} ${assign(node, released, today)}`];

  if (ts.isTypeAliasDeclaration(node)) {
    // A further choice in a union that users pass in is an addition.
    const mayWiden = ts.isUnionTypeNode(node.type) && directions.has('taken');
    if (directions.has('given') && !mayWiden) {
      yield [name, `${releasedCopy(node)} ${assign(node, today, released)}`];
    }
    return;
  }
  const use = directions.has('given') ? useMember : isStillThere;
  for (const member of node.members) yield [labelOf(member, node), use(member, node)];
  for (const supertype of supertypesOf(node)) {
    yield [name, assign(node, `keyof ${supertype}`, `keyof ${today}`)];
  }
}

/** A subclass that overrides what the release meant to be overridden, and implements no more. */
function subclassOf(node) {
  const overrides = node.members
    .filter((member) => hasModifier(member, 'abstract') || hasModifier(member, 'protected'))
    .map((member) => member.getText().replace(/\babstract /, ''));
  const parameters = angled(textOf(node.typeParameters));
  const superclass = node.name.text + typeArguments(node);
  return `declare class $Subclass${parameters} extends ${superclass} { ${overrides.join(' ')} }`;
}

function* constructionsOf(node, constructors) {
  const name = node.name.text;
  const instance = name + typeArguments(node);
  const needsSubclass = (signature) =>
    hasModifier(node, 'abstract') || hasModifier(signature, 'protected');
  yield [name, subclassOf(node)];
  for (const signature of constructors.filter((it) => !hasModifier(it, 'private'))) {
    const [built, subclass] = needsSubclass(signature)
      ? ['$Subclass', subclassOf(node)]
      : [name, ''];
    const callee = `new ${built}${typeArguments(node)}`;
    yield [`new ${name}`, subclass + call(callee, signature, { owners: [node], result: instance })];
  }
}

function* usesOfClass(node, { isTypeOnly, constructors }) {
  const name = node.name.text;
  const instance = name + typeArguments(node);
  yield [name, mention(node)];
  if (!isTypeOnly) yield* constructionsOf(node, constructors);
  for (const supertype of supertypesOf(node)) yield [name, assign(node, instance, supertype)];
  for (const member of node.members.filter((it) => !ts.isConstructorDeclaration(it))) {
    yield [labelOf(member, node), useMember(member, node)];
  }
}

/** Gives `[label, code]` for each use. `directions` is a type's; the other facts are a class's. */
export function usesOf(node, { directions, ...classFacts }) {
  const name = node.name.text;
  if (ts.isFunctionDeclaration(node)) return [[name, call(name, node)]];
  if (ts.isVariableDeclaration(node)) {
    return [[name, `${name} satisfies ${(node.type ?? node.initializer).getText()};`]];
  }
  if (ts.isClassDeclaration(node)) return [...usesOfClass(node, classFacts)];
  if (directions) return [...usesOfType(node, directions)];
  throw new Error(`${name} is a ${ts.SyntaxKind[node.kind]}, which this check cannot hold yet.`);
}
