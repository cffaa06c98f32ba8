// Writes a graph out as source. Classes that came from one piece of source would share their
// inline caches and their compiled code, which no real application's classes do.

const FIELDS = ['first', 'second', 'third'];

const classOf = (name) => name[0].toUpperCase() + name.slice(1);
const fieldsOf = (bean) => FIELDS.slice(0, bean.needs.length);

function writeClass(bean, { fields, standardDecorators }) {
  const names = fieldsOf(bean);
  const autowired = (at) => (standardDecorators ? `@Autowired(${classOf(bean.needs[at])}) ` : '');
  const assignments = names.map((name, at) => `this.${name} = ${bean.needs[at]};`);
  const members = fields
    ? names.map((name, at) => `${autowired(at)}${name};`).join(' ')
    : `constructor(${bean.needs}) { ${assignments.join(' ')} }`;
  const component = standardDecorators ? `@Component({ scope: '${bean.scope}' }) ` : '';
  return `${component}class ${classOf(bean.name)} { ${members} describe() { return '${bean.name}'; } }`;
}

/** What InferDI's users write where a list of constructor arguments will not do. */
function writeFactory(bean, { fields, processor }) {
  const values = bean.needs.map((name) => `c.get('${name}')`);
  const assignments = fields ? values.map((value, at) => `it.${FIELDS[at]} = ${value};`) : [];
  const made = `const it = new ${classOf(bean.name)}(${fields ? '' : values});`;
  return `(c) => { ${made} ${assignments.join(' ')} return ${processor ? 'visit(it)' : 'it'}; }`;
}

/** The nested `new` that one would write with no container. */
function writeByHand(bean, byName) {
  if (bean.scope === 'singleton') return `singletons.${bean.name}`;
  const values = bean.needs.map((name) => writeByHand(byName.get(name), byName));
  const made = `new ${classOf(bean.name)}(${values})`;
  return bean.scope === 'request' ? `(scope.${bean.name} ??= ${made})` : made;
}

function writeEntry(bean, byName, variant) {
  const members = [
    `name: '${bean.name}'`,
    `type: ${classOf(bean.name)}`,
    `scope: '${bean.scope}'`,
    `names: ${JSON.stringify(bean.needs)}`,
    `types: [${bean.needs.map(classOf)}]`,
    `fields: ${JSON.stringify(fieldsOf(bean))}`,
  ];
  const isSingleton = bean.scope === 'singleton';
  if (!isSingleton) members.push(`byHand: (singletons, scope) => ${writeByHand(bean, byName)}`);
  if (!isSingleton || variant.fields || variant.processor) {
    members.push(`factory: ${writeFactory(bean, variant)}`);
  }
  return `{ ${members.join(', ')} },`;
}

/** A module with a class for each bean, which exports the table `beans` that describes them. */
export function writeModule(graph, variant) {
  const byName = new Map(graph.map((bean) => [bean.name, bean]));
  return [
    variant.standardDecorators ? `import { Autowired, Component } from '@vernal/context';` : '',
    variant.processor ? `import { visit } from '../application/processor.js';` : '',
    ...graph.map((bean) => writeClass(bean, variant)),
    'export const beans = [',
    ...graph.map((bean) => writeEntry(bean, byName, variant)),
    '];',
  ].join('\n');
}

/** A module that exports `accounts`: classes with one method to advise and one to leave alone. */
export function writeAccounts(count) {
  const body = `
    balance = 0;
    deposit(amount) { return (this.balance = (this.balance + amount) & 0xffffff); }
    preview(amount) { return this.balance + amount; }`;
  const classes = Array.from({ length: count }, (_, index) => `class Account${index} {${body} }`);
  return `export const accounts = [\n${classes.join(',\n')}];`;
}
