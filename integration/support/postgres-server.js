import { execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { freePort, LOOPBACK } from './ports.js';

/** Debian keeps the server's programs off the PATH, in a folder for each version. */
const DEBIAN = '/usr/lib/postgresql';

/** PostgreSQL refuses to run as root. */
const isRoot = process.getuid?.() === 0;

/** The folder that holds `initdb` and `pg_ctl`, if PostgreSQL is installed. */
export function findPostgres() {
  const versions = existsSync(DEBIAN) ? readdirSync(DEBIAN).sort((a, b) => b - a) : [];
  return [
    ...process.env.PATH.split(delimiter),
    ...versions.map((version) => join(DEBIAN, version, 'bin')),
  ].find((folder) => ['initdb', 'pg_ctl'].every((name) => existsSync(join(folder, name))));
}

/** A throwaway server on loopback, with all its files in one folder. */
export class PostgresServer {
  url;
  #folder;

  constructor(folder) {
    this.#folder = folder;
  }

  async start() {
    const password = randomUUID();
    this.#createCluster(password);
    const port = await freePort();
    const settings = [
      `listen_addresses=${LOOPBACK}`,
      `port=${port}`,
      'unix_socket_directories=',
      'max_connections=300',
      'fsync=off',
    ];
    const options = settings.map((setting) => `-c ${setting}`).join(' ');
    try {
      this.#run('pg_ctl', 'start', '--wait', '--pgdata=data', '--log=log', '-o', options);
    } catch (cause) {
      const log = join(this.#folder, 'log');
      const output = existsSync(log) ? readFileSync(log, 'utf8') : '';
      throw new Error(`PostgreSQL did not start.\n${output}`, { cause });
    }
    this.url = `postgres://postgres:${password}@${LOOPBACK}:${port}/postgres`;
  }

  /** Synchronous, so that it can run while the process exits. */
  stop() {
    if (!existsSync(join(this.#folder, 'data/postmaster.pid'))) return;
    this.#run('pg_ctl', 'stop', '--wait', '--pgdata=data', '--mode=immediate');
  }

  #createCluster(password) {
    mkdirSync(this.#folder, { mode: 0o700 });
    writeFileSync(join(this.#folder, 'password'), password);
    if (isRoot) execFileSync('chown', ['-R', 'postgres', this.#folder]);
    const account = ['--username=postgres', '--pwfile=password', '--auth=scram-sha-256'];
    this.#run('initdb', '--pgdata=data', '--no-sync', '--no-locale', '--encoding=UTF8', ...account);
  }

  #run(program, ...args) {
    const asOwner = isRoot ? ['runuser', '-u', 'postgres', '--'] : [];
    const [command, ...rest] = [...asOwner, join(findPostgres(), program), ...args];
    execFileSync(command, rest, { cwd: this.#folder, stdio: 'pipe' });
  }
}
