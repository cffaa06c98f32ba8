import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CompilerState, Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { packages, root } from '../support/workspace.js';

const error = { logLevel: 'error', addToApiReportFile: false };
const none = { logLevel: 'none', addToApiReportFile: false };

/**
 * Parts of public signatures that users neither write nor have inferred for them, so that they can
 * change. `test/declarations.test.js` checks that the compiler needs no name for them.
 */
const UNEXPORTED = [
  'BeanOrFactory',
  'CheckedInjection',
  'CheckedKey',
  'CheckedMethod',
  'CheckedOptions',
  'ClassToBuild',
  'Constructor',
  'InnerDefinition',
  'SchemaResult',
];

function configure(folder, { specifier, subpath, types }, scratch) {
  const reportFileName = specifier.replace('@vernal/', '').replaceAll('/', '-');
  return ExtractorConfig.prepare({
    packageJsonFullPath: join(folder, 'package.json'),
    configObject: {
      projectFolder: folder,
      mainEntryPointFilePath: join(folder, types),
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { extends: join(root, 'tsconfig.base.json'), files: [types] } },
      apiReport: {
        enabled: true,
        // A subpath's report would repeat most of its main entry's.
        includeForgottenExports: subpath === '.',
        reportFileName,
        reportFolder: scratch,
        reportTempFolder: scratch,
      },
      messages: {
        compilerMessageReporting: { default: error },
        tsdocMessageReporting: { default: error },
        extractorMessageReporting: {
          default: error,
          // Whatever a public entry exports is public.
          'ae-missing-release-tag': none,
          // This also wants TSDoc on every member. `findFaults` asks it of the exports.
          'ae-undocumented': none,
        },
      },
    },
  });
}

function extract(config, compilerState) {
  const messages = [];
  const messageCallback = (message) => {
    message.handled = true;
    if (message.category !== 'console' && message.logLevel !== 'none') messages.push(message);
  };
  Extractor.invoke(config, { compilerState, localBuild: true, messageCallback });
  const [{ fileName: file }] = config.reportConfigs;
  return { file, text: readFileSync(join(config.reportFolder, file), 'utf8'), messages };
}

const namesIn = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name);
const EXPORTED = /^export (?:abstract )?\w+ (\w+)/gm;
const UNDOCUMENTED = /^\/\/ @public.*\(undocumented\)\n(?:export )?(?:abstract )?\w+ (\w+)/gm;
const INTERNAL = /^import (?:type )?\{ (\w+).* from '.*\/internal'/gm;

/** A subpath's signatures may name what `main`, the report of its package's main entry, exports. */
function findFaults({ file, text, messages }, main) {
  const importable = namesIn(main.text, EXPORTED);
  const isImportable = ({ messageId, text }) =>
    messageId === 'ae-forgotten-export' && importable.includes(/"(\w+)"/.exec(text)[1]);
  const isUnexported = ({ messageId, text }) =>
    ['ae-forgotten-export', 'ae-unresolved-link'].includes(messageId) &&
    UNEXPORTED.includes(/"(\w+)"/.exec(text)?.[1]);
  return [
    ...messages
      .filter((message) => !isUnexported(message))
      .filter((message) => file === main.file || !isImportable(message))
      .map((message) => message.formatMessageWithLocation(root)),
    ...namesIn(text, UNDOCUMENTED).map((name) => `${name} has no TSDoc.`),
    ...namesIn(text, INTERNAL).map((name) => `${name} comes from an internal entry.`),
  ].map((fault) => `${file}: ${fault}`);
}

function reportsOf({ folder, entries }, scratch) {
  const configs = entries
    .filter((entry) => entry.isPublic)
    .map((entry) => configure(folder, entry, scratch));
  if (configs.length === 0) return [];
  const additionalEntryPoints = configs.map((config) => config.mainEntryPointFilePath);
  const compilerState = CompilerState.create(configs[0], { additionalEntryPoints });
  const reports = configs.map((config) => extract(config, compilerState));
  return reports.map((report) => ({ ...report, faults: findFaults(report, reports[0]) }));
}

/** `{ file, text, faults }` for each public entry of the built packages. */
export function extractReports() {
  const scratch = mkdtempSync(join(tmpdir(), 'vernal-api-'));
  try {
    return packages().flatMap((each) => reportsOf(each, scratch));
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
