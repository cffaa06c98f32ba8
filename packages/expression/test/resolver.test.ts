import { inspect as show } from 'node:util';
import { ExpressionEvaluationError, StandardBeanExpressionResolver } from '@vernal/expression';
import { describe, expect, it } from 'vitest';
import { container } from './container.js';
import { codeOf, thrownBy } from './support.js';

class Counter {
  static made = 0;
  count = 0;

  constructor() {
    Counter.made++;
  }

  next() {
    return ++this.count;
  }

  get ticket() {
    return this.next();
  }
}

describe("a definition's text", () => {
  const { evaluate } = container({
    beans: { pool: { size: 4 }, '&pool': 'factory', 'a-b': 1, none: null, shared: 'bean' },
    scope: { request: { id: 7 }, shared: 'scope' },
    classes: { 'app.Counter': Counter },
    properties: { 'db.url': 'pg://db', mode: 'fast' },
  });

  it.each([
    ['plain # { text }', 'plain # { text }'],
    ['', ''],
    ['#{pool}', { size: 4 }],
    ['#{pool.size} of #{@pool.size * 2}#{null}', '4 of 8'],
    ["#{&pool + @'a-b' + ['a-b']}", 'factory11'],
    ['#{none}', null],
    ['#{request.id + shared}', '7bean'],
    ["#{environment['db.url'] + environment.mode}", 'pg://dbfast'],
    ["#{{environment['no.such'], environment.nothing}}", [null, null]],
    ["#{environment.getProperty('mode')}", 'fast'],
    ['#{new app.Counter().next()}', 1],
    ['#{T(app.Counter)}', Counter],
    ['#{{1}.![#root.pool.size]}', [4]],
  ])('%j has its value', (text, value) => expect(evaluate(text)).toEqual(value));

  it('names what is neither a bean nor in the scope', () => {
    expect(thrownBy(() => evaluate('#{ghost}')).message).toMatch(/No bean.* 'ghost'/);
  });

  it('lets a hook add to what it sees, and keeps assignments from the next evaluation', () => {
    const variables = { n: 1 };
    const resolver = new StandardBeanExpressionResolver({
      customize(options) {
        options.variables = variables;
        options.functions.twice = (n) => 2 * n;
        options.types.Math = Math;
      },
    });
    const { evaluate } = container({ resolver });
    const text = '#{T(Math).max(#twice(++#n), 0)}';
    expect([evaluate(text), evaluate(text)]).toEqual([4, 4]);
  });

  it('can lose its trust to the hook, and keeps to the limits', () => {
    const resolver = new StandardBeanExpressionResolver({
      limits: { maxResultSize: 3 },
      customize: (options) => void (options.trusted = false),
    });
    const { evaluate } = container({ resolver, beans: { counter: new Counter() } });
    expect(codeOf(() => evaluate('#{counter.next()}'))).toBe('EXPRESSION_NOT_TRUSTED');
    expect(codeOf(() => evaluate("#{'a' * 4}"))).toBe('EXPRESSION_LIMIT');
  });

  it('is right for each container that shares a resolver, however many texts there are', () => {
    const resolver = new StandardBeanExpressionResolver();
    const [one, two] = ['1', '2'].map((n) => container({ resolver, properties: { n } }));
    for (let i = 0; i < 1100; i++) {
      const text = `#{\${n} + ${i % 1050}}`;
      expect([one.evaluate(text), two.evaluate(text)]).toEqual([1 + (i % 1050), 2 + (i % 1050)]);
    }
  });
});

describe('placeholders', () => {
  const counter = new Counter();
  const properties = {
    n: '-2',
    key: 'n',
    list: "{1, 'a', {k: true}, null}",
    quote: "' + counter.next() + '",
    code: '#{counter.next()}',
    call: 'counter.next()',
    hash: '#',
    empty: '',
    sum: '1 + 1',
    hidden: '{1, counter.next()}',
    password: 'hunter2',
  };
  const { evaluate } = container({ beans: { counter }, properties });

  it.each([
    ['#{3 - ${n} ^ 2}', -1],
    ['#{${${key}} + ${no:${n}}}', -4],
    ['#{${list}}', [1, 'a', { k: true }, null]],
    ['#{${no:{a: 1}}.a}', 1],
    ["#{'${quote}'}", "' + counter.next() + '"],
    ["#{'${no:it's} ''${n}'''}", "it's '-2'"],
    ["#{'${no:a,b}'.split(',')}", ['a', 'b']],
    ["#{'${code}'}", '#{counter.next()}'],
    ['${code}', '#{counter.next()}'],
    ['${code} #{1}', '#{counter.next()} 1'],
    ['${hash}{counter.next()}#{1}', '#{counter.next()}1'],
    ["\\${n} #{'\\${n}'}", '${n} ${n}'],
    ['\\${no:#{1}}', '${no:#{1}}'],
    ['${no:#{null}}', null],
    ['${no:#{1+2}}', 3],
    ["${no:#{'}'}}", '}'],
    ['${no:${nor:#{${n} * 2}}}', -4],
    ['a${no:b#{1}c#{${n}}}d#{${n}+5}', 'ab1c-2d3'],
    ['${n:#{counter.next() + ${missing}}}', '-2'],
    ['${code:#{counter.next()}}', '#{counter.next()}'],
    ['${empty}#{1}', 1],
    ['${ #{1}', '${ 1'],
  ])('in %s bring in data, which never runs', (text, value) => {
    expect(evaluate(text)).toEqual(value);
    expect(counter.count).toBe(0);
  });

  it.each(['call', 'code', 'sum', 'hidden', 'password'])(
    'outside quotes must be constants, and the value of %s is not shown',
    (key) => {
      const error = thrownBy(() => evaluate(`#{true or \${${key}}}`));
      expect(error).toMatchObject({ code: 'PLACEHOLDER_NOT_CONSTANT', position: 10 });
      expect(error.message).toContain(`#{true or \${${key}}}`);
      expect(show(error)).not.toContain(properties[key]);
      expect(counter.count).toBe(0);
    },
  );

  it.each([
    "#{'${password}' - 1}",
    "#{counter['${password}']}",
    "#{counter['${password}'] = 1}",
    "#{'a'.split('${password}(')}",
    "#{{1}['${password}']}",
    "#{'${password}' ? 1 : 2}",
  ])('keep their value out of the error of %s', (text) => {
    const error = thrownBy(() => evaluate(text));
    expect(error).toBeInstanceOf(ExpressionEvaluationError);
    expect(show(error)).not.toContain('hunter2');
  });

  it.each(['#{@${key}}', "#{@'${key}'}", '#{counter.${key}}', '#{a${key}}', '#{T(${key})}'])(
    'cannot be a name, as in %s',
    (text) => expect(codeOf(() => evaluate(text))).toBe('EXPRESSION_SYNTAX'),
  );

  it('give null if they resolve to null', () => {
    const { evaluate } = container({ overrides: { resolvePlaceholders: () => null } });
    const texts = ['${a}', '${a} #{1}', '#{${a}}', "#{'${a}' ?: 2}"];
    expect(texts.map(evaluate)).toEqual([null, null, null, 2]);
  });
});

describe('a bean that has yet to be made', () => {
  it('makes nothing run twice, and nothing see a later state', () => {
    const counter = new Counter();
    const list = [1];
    const { evaluate } = container({
      beans: { counter, list, a: 'a', b: 'b', tools: { add: (to, item) => to.push(item) } },
      unmade: ['a', 'b'],
      classes: { Counter },
    });
    Counter.made = 0;
    const steps = [
      'counter.count, counter.next(), counter.ticket, counter.count++, new Counter().next()',
      "'' + list, list == {1}, list.![#this], tools.add(list, 2), a",
      '#own = {0}, tools.add(#own, 1), #given = ${no:{5}}, #given[0] = 6, @b, counter.count',
    ];
    expect(evaluate(`#{{${steps}}}`)).toEqual([
      ...[0, 1, 2, 2, 1],
      ...['1', true, [1], 2, 'a'],
      ...[[0, 1], 2, [6], 6, 'b', 3],
    ]);
    expect([Counter.made, counter.count, list]).toEqual([1, 3, [1, 2]]);
  });

  it.each([
    ['getBean', '#{1 + @a}'],
    ['getBean', 'x#{{1}.![#root.a]}'],
    ['resolvePlaceholders', '#{${a}}'],
    ['resolvePlaceholders', '${a}#{1}'],
    ['getContextualObject', '#{request}'],
  ])('lets what %s throws pass unchanged through %s', (method, text) => {
    const thrown = new RangeError('from the container');
    const fail = () => {
      throw thrown;
    };
    const { evaluate } = container({ beans: { a: 1 }, overrides: { [method]: fail } });
    expect(thrownBy(() => evaluate(text))).toBe(thrown);
  });

  it('is told from what a bean throws, which becomes the cause', () => {
    const { evaluate } = container({ beans: { json: { parse: JSON.parse } } });
    const error = thrownBy(() => evaluate("#{json.parse('{')}"));
    expect(error).toBeInstanceOf(ExpressionEvaluationError);
    expect(error.cause).toBeInstanceOf(SyntaxError);
  });
});

describe('inspecting a text', () => {
  const { inspect } = container({
    beans: { a: 1, b: 2, c: 3 },
    unmade: ['a', 'b', 'c'],
    scope: { request: {} },
    properties: { set: '#{a}' },
  });

  it.each([
    ['#{a.b(c) + &f + @ghost + lost}', 'a c &f ghost lost'],
    ['#{a ? b : c}', 'a b? c?'],
    ['#{(a or b) and c ?: @d} #{b}', 'a b c? d?'],
    ['#{a.?[c > #root.b and m(c)]}', 'a b?'],
    ["#{a[key][b]['c' + c]}", 'a b? c'],
    ["#{['a'] + request.id}", 'a'],
    ['${no:#{a}}${set:#{b}}', 'a'],
  ])('finds the beans of %s, and makes none', (text, names) => {
    const beans = names
      .split(' ')
      .map((name) => ({ name: name.replace('?', ''), certain: !name.endsWith('?') }));
    expect(inspect(text)).toEqual({ dynamic: true, beans });
  });

  it.each(['plain', '${set}', '${set:#{a}}'])('finds nothing to run in %s', (text) => {
    expect(inspect(text)).toEqual({ dynamic: false, beans: [] });
  });

  it.each([
    ['#{1 +}', 'EXPRESSION_SYNTAX'],
    ['${missing}', 'PLACEHOLDER_UNRESOLVED'],
    ["#{'${missing}'}", 'PLACEHOLDER_UNRESOLVED'],
    ['#{${set}}', 'PLACEHOLDER_NOT_CONSTANT'],
  ])('fails on %s as evaluating would', (text, code) => {
    expect(codeOf(() => inspect(text))).toBe(code);
  });
});
