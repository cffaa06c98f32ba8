export { showPoint } from '../runtime/site.js';
export { isUnknowable, NOT_CHECKED, restrained, restrainExpressions } from './dry.js';
export { Graph } from './graph.js';
export { mirror } from './mirror.js';
export { isEager, type BeanNode, type Link } from './nodes.js';
export { Survey, type Cycle, type Finding } from './survey.js';
