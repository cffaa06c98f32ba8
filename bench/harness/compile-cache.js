import modules from 'node:module';
import { findNode, MissingProgramError } from '../../scripts/support/node.js';

/** Measured in place of the running Node, if that has no compile cache. */
const OTHER_NODE = '24.16.0';

let usesOtherNode = false;

/**
 * Finds a Node that has the compile cache if a case needs one, and names it to the workers in
 * NODE_WITH_COMPILE_CACHE. Gives the cases that can run.
 */
export async function provideCompileCache(cases) {
  const needing = cases.filter((it) => it.needsCompileCache);
  if (needing.length === 0 || modules.enableCompileCache) return cases;
  try {
    process.env.NODE_WITH_COMPILE_CACHE = await findNode(OTHER_NODE);
    usesOtherNode = true;
    return cases;
  } catch (error) {
    if (!(error instanceof MissingProgramError)) throw error;
    console.error(`Skipped: ${needing.map((it) => it.name).join(', ')}. ${error.message}`);
    return cases.filter((it) => !it.needsCompileCache);
  }
}

/** The item that the description of the run gains if another Node was measured. */
export const describeOtherNode = () =>
  usesOtherNode ? [`- Cold start: Node ${OTHER_NODE}, which has the compile cache.`] : [];
