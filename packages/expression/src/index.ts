export {
  StandardBeanExpressionResolver,
  type BeanExpressionResolverOptions,
} from './definitions/resolver.js';
export { ExpressionError, ExpressionEvaluationError, ExpressionParseError } from './errors.js';
export { parseExpression, type Expression, type ParseOptions } from './expression.js';
export type { ExpressionLimits } from './limits.js';
export type { EvaluationOptions } from './runtime/evaluation.js';
