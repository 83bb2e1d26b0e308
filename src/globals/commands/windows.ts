// What is different about the text of a command on Windows, which may have no shell for it.
import type {Program} from '../../core/processes/launch';
import {findProgram} from '../../core/processes/search-path';
import {comesWithWindows} from '../../core/processes/windows/find';
import {variable, variableName} from '../../platform';
import type {Form} from './forms';
import type {SimpleCommand} from './quoting/simple';

/** Windows has no programs of these names. */
const IN_NODE: Partial<Record<string, string>> = {
  true: ';',
  false: 'process.exitCode = 1',
  exit: 'process.exitCode = (process.argv[1] ?? 0) & 255',
  echo: "process.stdout.write(process.argv.slice(1).join(' ') + '\\n')",
};

export function twinInNode({name, args}: SimpleCommand): Program | undefined {
  const isBeyondIt = name === 'exit' ? !/^\d*$/.test(args.join(' ')) : /^-[neE]+$/.test(args[0] ?? '');
  if (isBeyondIt || !Object.hasOwn(IN_NODE, name)) return undefined;
  return {file: process.execPath, args: ['-e', IN_NODE[name]!, '--', ...args], env: {NODE_OPTIONS: ''}};
}

/** Windows has programs of these names that do something else. */
const HOMONYMS = new Set(['find', 'sort', 'timeout', 'expand']);

/** Gives nothing where the shell should run it, which has the programs of Unix on its own `PATH`. */
export function directOnWindows(
  {variables, name, args}: SimpleCommand,
  env: NodeJS.ProcessEnv,
  cwd: string,
  hasShell: () => boolean,
): Program | undefined {
  const found = findProgram(name, variable(variables, 'PATH') ?? variable(env, 'PATH')!, cwd, env);
  if (found ? HOMONYMS.has(name) && comesWithWindows(found) : hasShell()) return undefined;
  return {file: name, args, env: variables};
}

/** Any word of the text could be one of these, also inside `"$(…)"`. */
const WORD_STARTS = /(?<=^|\s)(?=((?:'[^']*'|"[^"]*"|\\.|[^\s'"\\;|&<>()]){1,200}))/g;
const QUOTING = /'([^']*)'|"([^"]*)"|\\(.)/g;

/**
 * Git's bash rewrites an argument such as `/api` or `main:./file` as a Windows path, unless its start is on a list.
 * Turning that off altogether would break `$PWD`, and the scripts that start pnpm and Yarn.
 */
function keepingPaths(text: string, env: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const words = [...text.matchAll(WORD_STARTS)].map(([, word]) => word!.replace(QUOTING, '$1$2$3'));
  const starts = words
    .filter((word) => word.includes('/') && word !== '/dev/null')
    // The list cannot hold a semicolon. A star stands for every argument.
    .map((word) => /^[^;]{1,200}/u.exec(word)?.[0] ?? '*');
  const name = variableName(env, 'MSYS2_ARG_CONV_EXCL');
  return {[name]: [...new Set([env[name], ...starts])].filter(Boolean).join(';')};
}

/** Makes Git's bash leave values as they are, or refuses them. */
export function forWindowsShell(shell: Program, {text, isQuoted}: Form, env: NodeJS.ProcessEnv): Program {
  if (isQuoted && text.includes('\r'))
    throw new TypeError(
      "sh: a value holds a carriage return, which Git's bash drops. Pass it by the option env or input.",
    );
  return {...shell, env: keepingPaths(text, env)};
}
