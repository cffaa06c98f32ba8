import { compileWithTypeScript } from '../vitest.config.js';

if (!process.env.DATABASE_URL || !process.env.REDIS_URL) {
  throw new Error('These tests need their servers. Run them with `npm run integration`.');
}

export default {
  root: `${import.meta.dirname}/..`,
  plugins: [compileWithTypeScript()],
  test: {
    include: ['integration/**/*.test.{js,ts}'],
    setupFiles: ['./test/fail-on-warning.js'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
};
