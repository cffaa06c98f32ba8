/** Past this many arrows, Graphviz's time to untangle and route them grows out of bounds. */
const CAREFUL_ARROWS = 400;

/** Graph attributes that trade looks for time when there are many arrows. */
export function effortFor(arrows: number): Record<string, string> {
  if (arrows <= CAREFUL_ARROWS) return {};
  return { nslimit: '0.1', nslimit1: '1', mclimit: '0.01', remincross: 'false', splines: 'line' };
}
