/**
 * A case is what one worker process measures, for each of `libraries`. The part of its name before
 * any slash is its module in `cases/`, which is given `variant`.
 *
 * Each of its `figures` is `{ key, title, unit, against }`: the worker's result has the number
 * under `key`, and `against` lists what Vernal's number is divided by. That is
 * `{ library, case, key }`, where what is left out is Vernal or this figure's own, or a fixed
 * `{ value }`. Either may have a `limit` for the ratio and a `label`.
 */
export const defineCase = (name, definition) => ({
  name,
  module: name.split('/')[0],
  libraries: ['vernal'],
  variant: {},
  flags: [],
  ...definition,
});

/** Each library's name in reports, and the package whose version is reported. */
export const libraries = {
  vernal: { title: 'Vernal' },
  hand: { title: 'Hand-written' },
  inferdi: { title: 'InferDI', package: '@inferdi/inferdi' },
  inversify: { title: 'Inversify', package: 'inversify' },
  tsyringe: { title: 'tsyringe', package: 'tsyringe' },
  awilix: { title: 'Awilix', package: 'awilix' },
  nest: { title: 'Nest', package: '@nestjs/core' },
  proxy: { title: 'ES Proxy' },
  subscript: { title: 'subscript', package: 'subscript' },
  spel2js: { title: 'spel2js', package: 'spel2js' },
};
