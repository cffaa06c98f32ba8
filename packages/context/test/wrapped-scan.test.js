import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { ApplicationContext, Service } from '@vernal/context';
import { expect, it, onTestFinished, vi } from 'vitest';

/** A started context that has scanned a module, in which `Service` is a global. */
async function scanned(source) {
  const folder = mkdtempSync(join(tmpdir(), 'vernal-scan-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  onTestFinished(() => vi.unstubAllGlobals());
  vi.stubGlobal('Service', Service);
  writeFileSync(join(folder, 'cart.mjs'), source);
  const context = new ApplicationContext();
  await context.scan(join(folder, '*.mjs'));
  await context.refresh();
  return context;
}

it('finds a component that a decorator has replaced by a subclass of another name', async () => {
  const context = await scanned(`
    export let Cart = class Cart {};
    Service({ scope: 'prototype' })(Cart);
    Cart = class Traced extends Cart {};`);
  expect(context.getBean('cart').constructor.name).toBe('Traced');
  expect(context.getBean('cart')).not.toBe(context.getBean('cart'));
});

it('passes over the subclasses of a component that is itself exported', async () => {
  const context = await scanned(`
    export class Cart {}
    Service()(Cart);
    export class Special extends Cart {}
    export const Mixed = ((Base) => class extends Base {})(Cart);`);
  expect(Object.getPrototypeOf(context.getBean('cart').constructor)).toBe(Function.prototype);
  expect(context.getBeanNamesForType(context.getBean('cart').constructor)).toEqual(['cart']);
});
