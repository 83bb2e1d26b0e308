// Installs the packages of `npm:` specifiers, each range in a folder of its own.
import {createHash} from 'node:crypto';
import {existsSync, mkdirSync, renameSync, rmSync, writeFileSync} from 'node:fs';
import {join} from 'node:path';
import {cacheFolder} from '../core/cache-folder';
import {withDetails} from '../core/errors/types';
import {stagingPath, scratchPath} from '../core/scratch';
import {withProgress} from '../core/scopes/span';
import {atEnd} from '../core/run';
import {IS_WINDOWS} from '../platform';
import {unguard, guard} from '../core/processes/guard';
import {runTool} from '../core/processes/tool';
import type {Operation} from '../core/operation';

/** A name, a range or tag, and a path in the package. URLs and local paths do not match. */
const SPECIFIER = /^npm:\/?((?:@\w[\w.-]*\/)?\w[\w.-]*)(?:@((?!\.)[\w.^~<>=|*+ -]+))?(\/.*)?$/;

/** The last ones undo what `npm run` may have put in the environment. */
const FLAGS = ['--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error', '--global=false', '--dry-run=false'];

let temporaryCache: string | undefined;

function packagesFolder(): string {
  const cached = cacheFolder('packages-1');
  if (cached || temporaryCache) return (cached ?? temporaryCache)!;
  const folder = (temporaryCache = scratchPath());
  mkdirSync(folder, {mode: 0o700});
  atEnd(() => rmSync(folder, {recursive: true, force: true}));
  return folder;
}

/** Gives the ordinary specifier that loads the package, and a file to load it from. */
export function* installed(npmSpecifier: string): Operation<{specifier: string; from: string}> {
  const [, name, range = 'latest', subpath = ''] = SPECIFIER.exec(npmSpecifier) ?? [];
  if (!name)
    throw new TypeError(`${npmSpecifier} names no package. Write npm:name, npm:name@range or npm:name@range/path.`);
  const hash = createHash('sha256').update(`${name}@${range}`).digest('hex').slice(0, 16);
  const folder = join(packagesFolder(), `${name.replace('/', '+')}-${hash}`);
  if (!holds(folder, name)) yield* withProgress(`Installing ${name}@${range}`, install(name, range, folder));
  return {specifier: name + subpath, from: join(folder, 'index.js')};
}

function holds(folder: string, name: string): boolean {
  return existsSync(join(folder, 'node_modules', name, 'package.json'));
}

/** The folder appears whole or not at all, so runs can be interrupted, and can race. */
function* install(name: string, range: string, folder: string): Operation<void> {
  const staged = stagingPath(folder);
  const guarded = {leftover: staged};
  guard(guarded);
  try {
    mkdirSync(staged);
    writeFileSync(join(staged, 'package.json'), JSON.stringify({private: true, dependencies: {[name]: range}}));
    const npm = IS_WINDOWS ? ['cmd.exe', '/d', '/c', 'npm'] : ['npm'];
    const {ok, all} = yield* runTool([...npm, 'install', '--prefix', '.', ...FLAGS], {cwd: staged});
    if (!ok || !holds(staged, name)) {
      const error = new Error(`npm could not install ${name}@${range}. Check the name, the range and the registry.`);
      throw withDetails(error, {hiddenOutput: all});
    }
    if (existsSync(folder) && !holds(folder, name)) rmSync(folder, {recursive: true, force: true});
    renameSync(staged, folder);
  } catch (error) {
    if (!holds(folder, name)) throw error;
  } finally {
    rmSync(staged, {recursive: true, force: true});
    unguard(guarded);
  }
}
