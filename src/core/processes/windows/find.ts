// Finds a program as Windows would, except that the working directory is not searched, and `bash` is never WSL's.
import {closeSync, lstatSync, openSync, readSync} from 'node:fs';
import {dirname, extname, join, resolve} from 'node:path';
import {variable} from '../../../platform';

/** The other endings in `PATHEXT`, such as .js, are opened by whatever the user has chosen for them. */
const STARTABLE = ['.com', '.exe', '.bat', '.cmd'];

export function isFile(file: string): boolean {
  try {
    // `stat` fails on the aliases of Store apps, such as winget.exe.
    return lstatSync(file, {throwIfNoEntry: false})?.isDirectory() === false;
  } catch {
    return false;
  }
}

/** What follows `#!` in a script. */
export function shebangOf(file: string): string | undefined {
  if (STARTABLE.includes(extname(file).toLowerCase()) || !isFile(file)) return undefined;
  const start = Buffer.alloc(256);
  const descriptor = openSync(file, 'r');
  try {
    return /^#!(.*)/.exec(start.toString('utf8', 0, readSync(descriptor, start)))?.[1];
  } finally {
    closeSync(descriptor);
  }
}

export function systemFolder(env: NodeJS.ProcessEnv): string {
  return join(variable(env, 'SystemRoot') ?? process.env.SystemRoot ?? 'C:\\Windows', 'System32');
}

/** Windows has a `bash`, a `find` and a `sort` of its own, which are not those that a script means. */
export function comesWithWindows(file: string): boolean {
  return /\\(System32|SysWOW64|Sysnative|Microsoft\\WindowsApps)\\[^\\]+$/i.test(file);
}

export function findOnWindows(name: string, path: string, folder: string, env: NodeJS.ProcessEnv): string | undefined {
  const listed = variable(env, 'PATHEXT')?.toLowerCase().split(';') ?? STARTABLE;
  const endings = STARTABLE.includes(extname(name).toLowerCase()) ? [''] : listed.filter((e) => STARTABLE.includes(e));
  const inFolder = (entry: string): string | undefined => {
    const file = resolve(folder, entry, name);
    return endings.map((ending) => file + ending).find(isFile) ?? (shebangOf(file) ? file : undefined);
  };
  if (/[\\/:]/.test(name)) return inFolder('');
  const entries = path.replaceAll('"', '').split(';').filter(Boolean);
  const isBash = /^bash(\.exe)?$/i.test(name);
  for (const entry of entries) {
    const found = inFolder(entry);
    if (found && !(isBash && comesWithWindows(found))) return found;
  }
  if (!isBash && !/^sh(\.exe)?$/i.test(name)) return undefined;
  const withGit = entries.map((entry) => resolve(folder, entry)).filter((entry) => isFile(join(entry, 'git.exe')));
  return gitFolders(withGit, env)
    .flatMap((git) => [join(git, 'bin'), join(git, 'usr', 'bin')])
    .map(inFolder)
    .find(Boolean);
}

/** Git for Windows has a git.exe in cmd, in bin and in mingw64\bin. It need not put any on `PATH`. */
function gitFolders(withGit: string[], env: NodeJS.ProcessEnv): string[] {
  const [forAll, forUser] = [variable(env, 'ProgramFiles'), variable(env, 'LOCALAPPDATA')];
  return [
    ...withGit.map((entry) => dirname(entry).replace(/\\(mingw|clang|ucrt)\w+$/i, '')),
    ...(forAll ? [join(forAll, 'Git')] : []),
    ...(forUser ? [join(forUser, 'Programs', 'Git')] : []),
  ];
}
