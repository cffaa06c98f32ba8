import { BeansError, BeanWrapper, InvalidPropertyError, TypeMismatchError } from '@vernal/beans';
import { ConversionService, describeClass } from '@vernal/core';
import { describe, expect, it } from 'vitest';
import { thrownBy } from './support.js';

class Pool {
  size = 1;
}

class Server {
  #name = 'main';
  pool = new Pool();
  spare = null;
  ports = [80];
  pools = [new Pool()];
  grid = [[0, 1]];
  limits = new Map([['a.b', 1]]);
  byCode = new Map();
  labels = { tier: 'gold' };
  tags = new Set(['x', 'y']);

  get name() {
    return this.#name;
  }
  set name(name) {
    this.#name = name;
  }
  get id() {
    return 7;
  }
}
describeClass(Server, {
  properties: {
    timeout: Number,
    spare: Pool,
    ports: [Number],
    grid: [[Number]],
    limits: { map: Number },
    byCode: { map: String, keys: Number },
  },
});

const wrap = (options) => new BeanWrapper(new Server(), options);

describe('a BeanWrapper', () => {
  it.each([
    ['name', 'main'],
    ['id', 7],
    ['timeout', undefined],
    ['pool.size', 1],
    ['ports[0]', 80],
    ['pools[0].size', 1],
    ['grid[0][1]', 1],
    ['limits[a.b]', 1],
    ["limits['a.b']", 1],
    ['limits["a.b"]', 1],
    ['labels[tier]', 'gold'],
    ['tags[1]', 'y'],
  ])('reads %s', (path, expected) => {
    expect(wrap().getPropertyValue(path)).toBe(expected);
  });

  it.each([
    ['name', (it) => it.name, '5'],
    ['timeout', (it) => it.timeout, 5],
    ['pool.size', (it) => it.pool.size, 5],
    ['ports', (it) => it.ports, [5]],
    ['ports[0]', (it) => it.ports, [5]],
    ['ports[1]', (it) => it.ports, [80, 5]],
    ['pools[0].size', (it) => it.pools[0].size, 5],
    ['grid[0][1]', (it) => it.grid, [[0, 5]]],
    ['limits[new]', (it) => it.limits.get('new'), 5],
    ['byCode[404]', (it) => it.byCode, new Map([[404, '5']])],
    ['labels[new]', (it) => it.labels, { tier: 'gold', new: '5' }],
  ])('converts to the type of %s, and writes it', (path, read, expected) => {
    const wrapper = wrap();
    expect(wrapper.isWritableProperty(path)).toBe(true);
    wrapper.setPropertyValue(path, '5');
    expect(read(wrapper.target)).toEqual(expected);
  });

  it.each([
    'id',
    'gone',
    'pool.gone',
    'spare.size',
    'tags[0]',
    'pool.size[0]',
    'ports[-1]',
    'ports[x]',
    'ports[0',
    'pool.',
    '',
  ])("cannot write '%s', and says so beforehand", (path) => {
    const wrapper = wrap();
    thrownBy(() => wrapper.setPropertyValue(path, 1), InvalidPropertyError);
    expect(wrapper.target).toEqual(new Server());
    expect(wrapper.isWritableProperty(path)).toBe(false);
  });

  it.each(['gone', 'spare.size', 'ports[1]', 'pools[3].size'])('cannot read %s', (path) => {
    expect(thrownBy(() => wrap().getPropertyValue(path), InvalidPropertyError).message).toContain(
      path,
    );
  });

  it('suggests a near name', () => {
    expect(() => wrap().setPropertyValue('pool.szie', 1)).toThrow("Did you mean 'size'?");
  });

  it('leaves a property alone if the value does not convert', () => {
    const wrapper = wrap();
    const error = thrownBy(() => wrapper.setPropertyValue('pool.size', 'big'), TypeMismatchError);
    expect(error.message).toContain('pool.size');
    expect(wrapper.target.pool.size).toBe(1);
  });

  it("tells a property's declared type, or else that of its value", () => {
    const paths = ['spare', 'ports', 'ports[0]', 'pool.size', 'name'];
    expect(paths.map((path) => wrap().getPropertyType(path))).toEqual([
      Pool,
      [Number],
      Number,
      Number,
      String,
    ]);
  });

  it('uses its converters by path and by type, and then its service', () => {
    const wrapper = wrap({
      conversionService: new ConversionService().addConverter(Number, () => 1),
    });
    wrapper.registerConverter({ path: 'pools.size' }, () => 2);
    wrapper.registerConverter(Pool, (size) => Object.assign(new Pool(), { size }));
    for (const path of ['timeout', 'pools[0].size', 'spare']) wrapper.setPropertyValue(path, 'x');
    expect(wrapper.target).toMatchObject({
      timeout: 1,
      pools: [{ size: 2 }],
      spare: { size: 'x' },
    });
  });

  it('wraps only objects', () => {
    for (const target of [null, undefined, 'text'])
      thrownBy(() => new BeanWrapper(target), BeansError);
  });
});
