// Windows itself starts only .exe and .com files. This gives the one that does what another kind of program would.
import {readFileSync} from 'node:fs';
import {basename, dirname, join} from 'node:path';
import {variable, variableName} from '../../../platform';
import type {Program} from '../launch';
import {batchLine, msysWord} from './command-line';
import {findOnWindows, isFile, shebangOf, systemFolder} from './find';
import {readShim} from './shims';

/** How many shims and shebangs may lead to one another. */
const DEEPEST = 5;

export function windowsProgram(program: Program, cwd: string, outerEnv: NodeJS.ProcessEnv, depth = 0): Program {
  const env = {...outerEnv};
  for (const [name, value] of Object.entries(program.env ?? {})) env[variableName(env, name)] = value;
  const find = (name: string): string | undefined => findOnWindows(name, variable(env, 'PATH') ?? '', cwd, env);
  const {args, isVerbatim} = program;
  const file = find(program.file);
  if (!file) throw Object.assign(new Error(`${program.file} is missing.`), {code: 'ENOENT', path: program.file});
  if (depth > DEEPEST) throw new Error(`${file} leads back to itself.`);

  function through(interpreter: string, leading: string[], added?: NodeJS.ProcessEnv): Program {
    const next = interpreter === 'node' ? (find('node') ?? process.execPath) : interpreter;
    return windowsProgram({file: next, args: [...leading, ...args], env: added}, cwd, env, depth + 1);
  }

  const shebang = shebangOf(file);
  if (shebang) {
    const [interpreter = '', ...flags] = shebang
      .replace(/^\s*\S*\/env\s+(-S\s+)?/, '')
      .trim()
      .split(/\s+/);
    return through(basename(interpreter), [...flags, file]);
  }
  if (/\.(bat|cmd)$/i.test(file)) {
    const text = readFileSync(file, 'utf8');
    const shim = readShim(file, text, env);
    if (shim) return through(shim.program.startsWith('/') ? basename(shim.program) : shim.program, shim.args, shim.env);
    if (cwd.startsWith('\\\\'))
      throw new Error(`cmd.exe would run ${file} in another folder than ${cwd}. Give that share a drive letter.`);
    // No AutoRun commands and no `!NAME!`, whatever the registry says.
    const line = ['/d', '/v:off', '/s', '/c', batchLine(file, text, args)];
    return {file: join(systemFolder(env), 'cmd.exe'), args: line, env, isVerbatim: true};
  }
  if (!isVerbatim && !isMsys(file)) return {file, args, env};
  return {file, args: isVerbatim ? args : args.map(msysWord), env, argv0: `"${file}"`, isVerbatim: true};
}

function isMsys(file: string): boolean {
  // Git's bin\bash.exe hands its command line to usr\bin\bash.exe as it is.
  const folders = /\\bin\\(ba)?sh\.exe$/i.test(file) ? ['.', '..\\usr\\bin'] : ['.'];
  return folders.some((folder) =>
    ['msys-2.0.dll', 'cygwin1.dll'].some((name) => isFile(join(dirname(file), folder, name))),
  );
}
