import {rememberSource} from '../src/core/errors/sources';
import {emit} from '../src/core/events';
import {undescribedCode} from '../src/core/closures';
import {namedGlobals} from '../src/core/run';
import {RUNTIME_FILE} from '../src/platform';
import type {Compiled, CompileOptions} from '../src/transform/compile';
import {once} from '../src/core/once';
import {loadBundle} from './bytecode';
import {cached} from './cache';
import {isDebugged, reportToWatchMode} from './debugging';
import {readSource, reportable} from './source';

type Compiler = typeof import('../src/transform/compiler');

const compiler = once(() => loadBundle<Compiler>('compiler.js'));

export function withCompiler<T>(file: string, work: (compiler: Compiler) => T): T {
  try {
    return work(compiler());
  } catch (error) {
    throw reportable(error, file);
  }
}

type FileOptions = CompileOptions & {filename: string};

function withDefaults(given: FileOptions): FileOptions {
  const describes = namedGlobals.has('task') || namedGlobals.has('stage') || undefined;
  return {runtime: RUNTIME_FILE, exit: true, ...(isDebugged() && {isDebugged: true}), describes, ...given};
}

export function compileSource(source: string, given: FileOptions): Compiled {
  const options = withDefaults(given);
  const compiled = compileOnce(source, options);
  if (!options.describes) undescribedCode.push(compiled.code);
  return compiled;
}

/** The code of a file that may be loaded later. Nothing but the cache learns of it. */
export function compileAhead(filename: string): string {
  return compileOnce(readSource(filename), withDefaults({required: true, filename})).code;
}

function compileOnce(source: string, options: FileOptions): Compiled {
  return cached([process.version, options], source, () => {
    const {code, exports} = withCompiler(options.filename, ({compile}) => compile(source, options));
    return {code, exports};
  });
}

/** Reads a script file, and tells whoever keeps track of them. */
export function readScript(filename: string): string {
  reportToWatchMode(filename);
  emit({type: 'read', source: {path: filename, aspect: 'content'}});
  const source = readSource(filename);
  rememberSource(filename, source);
  return source;
}

export function compileFile(filename: string, options?: CompileOptions): Compiled {
  return compileSource(readScript(filename), {...options, filename});
}
