import { findNode } from '../../scripts/support/node.js';

/** The time limit of a test that may first have to install Node. */
export const INSTALL_TIME = 5 * 60_000;

/** A Node whose `node:sqlite` needs no flag, and has a dispose symbol. */
export const findNodeWithSqlite = () => findNode('22.22.3');
