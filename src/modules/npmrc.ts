// The settings that a project gives npm. An install runs in the cache, where npm would not find them.
import {existsSync, readFileSync} from 'node:fs';
import {homedir} from 'node:os';
import {dirname, join, resolve} from 'node:path';
import {foldersAbove} from './folders';

const PROJECT_MARKS = ['package.json', 'node_modules', '.git'];

/** A setting whose value is a relative path, which npm reads from the folder where it runs. */
const RELATIVE_PATH =
  /^([ \t]*(?:cafile|cache|userconfig|globalconfig|\S+:(?:cert|key)file)[ \t]*=[ \t]*)(["']?)([^\s"'~$].*?)\2[ \t]*$/gm;

/**
 * The text of an .npmrc for a script file: that of its folder and of the projects round it, such as the root of a
 * workspace, up to that of the repository. The nearest comes last, and so wins.
 */
export function projectSettings(from: string): string {
  const texts: string[] = [];
  for (const folder of foldersAbove(from)) {
    // npm reads that one by itself, unless it is told to take another.
    if (folder === homedir()) break;
    const has = (name: string): boolean => existsSync(join(folder, name));
    if (has('.npmrc') && (folder === dirname(from) || PROJECT_MARKS.some(has))) texts.unshift(settingsIn(folder));
    if (has('.git')) break;
  }
  return texts.join('\n');
}

function settingsIn(folder: string): string {
  return readFileSync(join(folder, '.npmrc'), 'utf8').replace(
    RELATIVE_PATH,
    (_, start: string, _quote, path: string) => start + JSON.stringify(resolve(folder, path)),
  );
}

/** The lines that say where a package comes from. One name may be another package in another registry. */
export function registryLines(settings: string): string[] {
  const lines = settings.match(/^[ \t]*(@\S+:)?registry[ \t]*=.*/gm) ?? [];
  return lines.map((line) => line.replace(/\$\{(\w+)\??\}/g, (_, name: string) => process.env[name] ?? ''));
}
