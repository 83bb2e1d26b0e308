// Reads the batch files that npm, pnpm, Yarn and Corepack write for a package's programs, so that cmd.exe need not.
import {execFileSync} from 'node:child_process';
import {basename, dirname, join} from 'node:path';
import {variable} from '../../../platform';
import {isFile} from './find';

export interface Shim {
  /** A path, or a name to look for on `PATH`. */
  program: string;
  args: string[];
  env?: NodeJS.ProcessEnv;
}

/** A batch file with any other line does work of its own, and is no shim. */
const BOILERPLATE = [
  /^(|::.*|echo off|setlocal|endlocal|\)|\) else \(|exit \/b( %errorlevel%)?)$/i,
  /^(goto start|:start|call :find_dp0|:find_dp0|set dp0=%~dp0|set PATHEXT=%PATHEXT:;\.JS;=;%)$/i,
  /^(if exist "[^"]+\.exe" \(|if not defined NODE_PATH \(|set "(_prog|NODE_PATH)=[^"]+")$/i,
];
const QUIET_EXIT = /^endLocal & goto #_undefined_# 2>NUL \|\| title %COMSPEC% & (set PATHEXT=\S+ & )?/i;
const BESIDE = String.raw`"%(?:dp0%|~dp0)([^"%]+)"`;
const CALL = new RegExp(String.raw`^(?:node|"%_prog%"|${BESIDE}) +((?:-[\w=.,:/-]+ +)*)(?:${BESIDE} +)?%\*$`, 'i');

export function readShim(file: string, text: string, env: NodeJS.ProcessEnv): Shim | undefined {
  if (text.startsWith(':: Created by npm') && text.includes('npm-prefix.js')) return npmItself(file, env);
  const lines = text.split('\n').map((line) => line.trim().replace(/^@/, ''));
  const calls = lines
    .filter((line) => !BOILERPLATE.some((pattern) => pattern.test(line)))
    .map((line) => CALL.exec(line.replace(QUIET_EXIT, '')));
  const [call, otherwise = call] = calls;
  // A second call is the same one, for when the interpreter is not beside the shim.
  const mostCalls = /^@?if exist/im.test(text) ? 2 : 1;
  if (!call || calls.length > mostCalls || otherwise?.[3] !== call[3]) return undefined;

  const beside = (path: string): string => join(dirname(file), path);
  const [, own, flags, script] = call;
  const args = [...flags!.split(' ').filter(Boolean), ...(script ? [beside(script)] : [])];
  const interpreter = /set "_prog=([^"%]+)"/i.exec(text)?.[1] ?? 'node';
  const preferred = own ?? /if exist "%dp0%([^"]+)"/i.exec(text)?.[1];
  const isBeside = preferred && (isFile(beside(preferred)) || (own && calls.length === 1));
  return {program: isBeside ? beside(preferred) : interpreter, args, env: modulePathOf(text, env)};
}

/** pnpm sets it in one way if it has no value yet, and in another if it has. */
function modulePathOf(text: string, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv | undefined {
  const outer = variable(env, 'NODE_PATH');
  const value = [...text.matchAll(/set "NODE_PATH=([^"]+)"/gi)].at(outer ? -1 : 0)?.[1];
  return value ? {NODE_PATH: value.replace('%NODE_PATH%', () => outer ?? '')} : undefined;
}

const prefixes = new Map<string, string>();

/** The npm and npx that come with Node give way to those of `npm install -g npm`. */
function npmItself(file: string, env: NodeJS.ProcessEnv): Shim {
  const folder = dirname(file);
  const node = isFile(join(folder, 'node.exe')) ? join(folder, 'node.exe') : process.execPath;
  const inNpm = (prefix: string, name: string): string => join(prefix, 'node_modules', 'npm', 'bin', name);
  if (!prefixes.has(folder)) {
    const printed = execFileSync(node, [inNpm(folder, 'npm-prefix.js')], {env, encoding: 'utf8', stdio: 'pipe'});
    prefixes.set(folder, printed.trim());
  }
  const name = `${basename(file).slice(0, 3).toLowerCase()}-cli.js`;
  const upgraded = inNpm(prefixes.get(folder)!, name);
  return {program: node, args: [isFile(upgraded) ? upgraded : inNpm(folder, name)]};
}
