import type { Maker } from '../registry/search/maker.js';
import { obtain, THE_FACTORY } from './obtain.js';
import { probeFactory } from './products.js';
import { evaluateText } from './values/text.js';

export const maker: Maker = {
  evaluateText,
  probeFactory,
  factoryOf: (record) => obtain(record, THE_FACTORY),
};
