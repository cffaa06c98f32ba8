export { vitestPlugin, type VitestPlugin } from './vitest-plugin.js';
