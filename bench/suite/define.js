/**
 * A case is what one worker process measures, for each of `libraries`. The part of its name before
 * any slash is its module in `cases/`, which is given `variant`. Node is given `flags`.
 * With `once`, its figures hardly vary, so it is left out of all rounds but the first.
 * With `needsPostgres`, the worker finds a server in DATABASE_URL.
 * With `needsCompileCache`, NODE_WITH_COMPILE_CACHE names another Node if the running one has none.
 */
export const defineCase = (name, definition) => ({
  name,
  module: name.split('/')[0],
  libraries: ['vernal'],
  variant: {},
  flags: [],
  once: false,
  ...definition,
});

/**
 * A figure is the number that a worker reports under `key`. `against` is what Vernal's number is
 * divided by: `{ library, case, key }`, where what is left out is Vernal or this figure's own, or
 * a fixed `{ value }`. Either may have a `label`, and a `limit` for the ratio.
 */
export const defineFigure = (key, title, unit, ...against) => ({ key, title, unit, against });

/** Each library's name in reports, and the package whose version is reported. */
export const libraries = {
  vernal: { title: 'Vernal' },
  hand: { title: 'Hand-written' },
  inferdi: { title: 'InferDI', package: '@inferdi/inferdi' },
  inversify: { title: 'Inversify', package: 'inversify' },
  tsyringe: { title: 'tsyringe', package: 'tsyringe' },
  awilix: { title: 'Awilix', package: 'awilix' },
  nest: { title: 'Nest', package: '@nestjs/core' },
  storage: { title: 'A storage used once' },
  proxy: { title: 'ES Proxy' },
  'nestjs-cls': { title: '@nestjs-cls/transactional', package: '@nestjs-cls/transactional' },
  subscript: { title: 'subscript', package: 'subscript' },
  spel2js: { title: 'spel2js', package: 'spel2js' },
  'cache-manager': { title: 'cache-manager', package: 'cache-manager' },
};
