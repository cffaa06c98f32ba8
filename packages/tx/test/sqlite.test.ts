import sqlite from 'node-sqlite3-wasm';
import { sqliteSuite } from '../../../integration/tx/sqlite-suite.js';

sqliteSuite(() => new sqlite.Database());
