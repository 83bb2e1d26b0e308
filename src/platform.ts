// Every difference between systems and versions of Node has a name here.
import {join} from 'node:path';

export const IS_WINDOWS = process.platform === 'win32';

export const IS_MAC = process.platform === 'darwin';

export const HAS_PROC = process.platform === 'linux';

/** Linux opens the file behind /dev/stdout anew, which fails for a socket. macOS duplicates the descriptor. */
export const REOPENS_STREAMS = HAS_PROC;

/** On macOS an empty write to a pipe fails once its reader has gone. */
export const IGNORES_EMPTY_WRITES = HAS_PROC;

/** The flag of `open` that locks a file until it is closed: O_EXLOCK with O_NONBLOCK, or libuv's own on Windows. */
export const EXCLUSIVE_OPEN = IS_WINDOWS ? 0x10000000 : IS_MAC || process.platform.endsWith('bsd') ? 0x24 : undefined;

/**
 * Whether a file system, by its `statfs` type, is known to change a folder's times with its names: on Linux ext4, XFS,
 * Btrfs, tmpfs, overlayfs, ZFS and F2FS. FAT and some network mounts do not.
 */
export const keepsFolderTimes = (type: number): boolean =>
  HAS_PROC && [0xef53, 0x58465342, 0x9123683e, 0x01021994, 0x794c7630, 0x2fc12fc1, 0xf2f52010].includes(type);

const [MAJOR = 0, MINOR = 0, PATCH = 0] = process.versions.node.split('.').map(Number);

function isAtLeast(major: number, minor: number, patch = 0): boolean {
  return MAJOR === major && (MINOR > minor || (MINOR === minor && PATCH >= patch));
}

/** Earlier versions of `module.registerHooks` break CommonJS files. Its predecessor warns from Node 26 on. */
export const HAS_SOUND_SYNC_HOOKS = isAtLeast(22, 22, 3) || isAtLeast(24, 11, 1) || isAtLeast(25, 1) || MAJOR > 25;

/** The folder of the built files. All of them lie in it side by side. */
export const BUILD_FOLDER = __dirname;

export const RUNTIME_FILE = join(BUILD_FOLDER, 'runtime.js');

/** The build fills these in. */
declare const BUILT: {version: string; id: string};
export const {version: VERSION, id: BUILD_ID} = BUILT;

/** A path written with `/` on every system, and on Windows with a capital for its drive. */
export function withSlashes(path: string): string {
  return IS_WINDOWS ? path.replaceAll('\\', '/').replace(/^[a-z]:/, (drive) => drive.toUpperCase()) : path;
}

/** On Windows a backslash in a pattern divides folders, unless it stands before a bracket, somewhere after a `/`. */
export function patternWithSlashes(pattern: string): string {
  return IS_WINDOWS ? pattern.replace(/(?<!\/.*)\\|\\(?![()[\]{}])/g, '/') : pattern;
}

/** Windows gives the names of variables no case, but a copy of `process.env` does. This is how `env` spells a name. */
export function variableName(env: object, name: string): string {
  return (IS_WINDOWS && Object.keys(env).findLast((own) => own.toUpperCase() === name.toUpperCase())) || name;
}

export function variable(env: NodeJS.ProcessEnv, name: string): string | undefined {
  return env[variableName(env, name)];
}

export function isCi({CI = ''}: NodeJS.ProcessEnv): boolean {
  return !['', '0', 'false'].includes(CI);
}
