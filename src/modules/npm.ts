// Installs the packages of `npm:` specifiers, each range in a folder of its own.
import {createHash} from 'node:crypto';
import {existsSync, mkdirSync, renameSync, rmSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {cacheFolder} from '../core/cache-folder';
import {withDetails} from '../core/errors/types';
import {once} from '../core/once';
import {stagingPath, scratchPath} from '../core/scratch';
import {withProgress} from '../core/scopes/span';
import {atEnd, settings} from '../core/run';
import {runTool} from '../core/processes/tool';
import type {Operation} from '../core/operation';
import {removingAfter} from '../core/processes/leftover';
import {projectSettings, registryLines} from './npmrc';

/** A name, a range or tag, and a path in the package. URLs and local paths do not match. */
const SPECIFIER = /^npm:\/?((?:@\w[\w.-]*\/)?\w[\w.-]*)(?:@((?!\.)[\w.^~<>=|*+ -]+))?(\/.*)?$/;

const FLAGS = [
  ...['--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'],
  // These undo what `npm run` may have put in the environment, or a project in its .npmrc.
  ...['--global=false', '--location=project', '--dry-run=false', '--package-lock-only=false', '--workspaces=false'],
];

interface Wanted {
  name: string;
  range: string;
  folder: string;
  npmrc: string;
}

const temporaryFolder = once((): string => {
  const folder = scratchPath();
  mkdirSync(folder, {mode: 0o700});
  atEnd(() => rmSync(folder, {recursive: true, force: true}));
  return folder;
});

/** The folders that this run has filled. */
const fresh = new Set<string>();

/**
 * Gives the ordinary specifier that loads the package, and a file to load it from.
 * @param importer The script file, whose project says where packages come from.
 */
export function* installed(npmSpecifier: string, importer: string): Operation<{specifier: string; from: string}> {
  const [, name, range = 'latest', subpath = ''] = SPECIFIER.exec(npmSpecifier) ?? [];
  if (!name)
    throw new TypeError(`${npmSpecifier} names no package. Write npm:name, npm:name@range or npm:name@range/path.`);
  const npmrc = projectSettings(importer);
  const key = [`${name}@${range}`, ...registryLines(npmrc)].join('\n');
  const hash = createHash('sha256').update(key).digest('hex').slice(0, 16);
  const folder = join(cacheFolder('packages-1') ?? temporaryFolder(), `${name.replace('/', '+')}-${hash}`);
  const wanted = {name, range, folder, npmrc};
  if (!isReady(wanted)) yield* withProgress(`Installing ${name}@${range}`, install(wanted));
  return {specifier: name + subpath, from: join(folder, 'index.js')};
}

function holds(folder: string, name: string): boolean {
  return existsSync(join(folder, 'node_modules', name, 'package.json'));
}

function isReady({folder, name}: Wanted): boolean {
  return holds(folder, name) && (!settings.reinstall || fresh.has(folder));
}

/** The folder appears whole or not at all, so runs can be interrupted, and can race. */
function* install(wanted: Wanted): Operation<void> {
  const stage = stagingPath(wanted.folder);
  yield* removingAfter(stage, function* () {
    const made = join(stage, 'new');
    mkdirSync(made, {recursive: true, mode: 0o700});
    const failure = yield* runNpm(wanted, made);
    // Another run or branch may have been quicker.
    if (isReady(wanted)) return;
    if (failure) throw failure;
    putInPlace(made, wanted, join(stage, 'old'));
  });
}

function* runNpm({name, range, npmrc}: Wanted, cwd: string): Operation<Error | undefined> {
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({private: true, dependencies: {[name]: range}}));
  writeFileSync(join(cwd, '.npmrc'), npmrc, {mode: 0o600});
  const afresh = settings.reinstall ? ['--prefer-online', '--prefer-offline=false'] : [];
  const {ok, all} = yield* runTool(['npm', 'install', ...FLAGS, ...afresh], {cwd});
  // It may hold a token.
  rmSync(join(cwd, '.npmrc'));
  if (ok && holds(cwd, name)) return undefined;
  const error = new Error(`npm could not install ${name}@${range}. Check the name, the range and the registry.`);
  return withDetails(error, {hiddenOutput: all});
}

function putInPlace(made: string, {folder, name}: Wanted, aside: string): void {
  try {
    if (existsSync(folder)) renameSync(folder, aside);
    renameSync(made, folder);
  } catch (error) {
    if (!holds(folder, name)) throw error;
  }
  fresh.add(folder);
}
