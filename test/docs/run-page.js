// Imports the samples of one page in turn, and writes each fault to stderr.
import { pathToFileURL } from 'node:url';
import { inspect, isDeepStrictEqual } from 'node:util';

const [page, list] = process.argv.splice(2);
const modules = JSON.parse(list);
const unchecked = new Set(modules.flatMap(({ claims }) => claims));
const report = (line, message) => console.error(`${page}:${line}: ${message}`);

globalThis.checkClaim = (line, actual, claimed) => {
  unchecked.delete(line);
  if (!isDeepStrictEqual(actual, claimed))
    report(line, `gives ${inspect(actual)}, not ${inspect(claimed)}`);
};

process.on('exit', () => {
  for (const line of unchecked) report(line, 'this value was never checked');
});

for (const { file, line } of modules) {
  await import(pathToFileURL(file)).catch((error) => report(line, `throws ${inspect(error)}`));
}
