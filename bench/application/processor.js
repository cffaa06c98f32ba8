/** How many beans `visit` has seen. */
export const visits = { count: 0 };

/** The body of the custom post-processor, and of each peer's nearest equivalent. */
export function visit(bean) {
  visits.count++;
  return bean;
}
