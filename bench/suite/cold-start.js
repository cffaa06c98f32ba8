import { defineCase, defineFigure } from './define.js';

const againstInstalled = (key) => ({ key, label: 'as installed' });

export const coldStart = [
  defineCase('compile-cache', {
    needsCompileCache: true,
    figures: [
      defineFigure('installed', 'Whole process, as installed', 'ns'),
      defineFigure('bundled', 'Whole process, bundled', 'ns', againstInstalled('installed')),
      defineFigure(
        'cached',
        'Whole process, bundled, warm cache',
        'ns',
        againstInstalled('installed'),
      ),
      defineFigure('installedOverBare', 'Above bare Node, as installed', 'ns'),
      defineFigure(
        'bundledOverBare',
        'Above bare Node, bundled',
        'ns',
        againstInstalled('installedOverBare'),
      ),
      defineFigure(
        'cachedOverBare',
        'Above bare Node, bundled, warm cache',
        'ns',
        againstInstalled('installedOverBare'),
      ),
    ],
  }),
];
