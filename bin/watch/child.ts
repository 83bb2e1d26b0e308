// The side of a run under `--watch`: it tells what it depends on, and ends when it is told to.
import {dirname, resolve} from 'node:path';
import {withCompiler} from '../../register/compile';
import {readChunksBlocking, writeAll} from '../../src/core/descriptor';
import {allSources} from '../../src/core/errors/sources';
import {listen, type RunEvent, type Span} from '../../src/core/events';
import {end} from '../../src/core/lifetime/ending';
import {whenTopLevelEnds} from '../../src/core/lifetime/top-level';
import {statusFor} from '../../src/core/processes/status';
import {quietly} from '../../src/core/quietly';
import {rootScope} from '../../src/core/scopes/scope';
import {loadersByExtension} from '../../src/modules/node-module';
import {isUsersOwn} from '../../src/modules/script-files';
import {isVariable} from '../../src/globals/tasks/skipping/patterns';
import {LIFELINE_DESCRIPTOR, MESSAGES_DESCRIPTOR, WATCHED, type Message} from './messages';

function tell(message: Message): void {
  try {
    writeAll(MESSAGES_DESCRIPTOR, Buffer.from(`${JSON.stringify(message)}\n`));
    readChunksBlocking(MESSAGES_DESCRIPTOR, 1).next();
  } catch {
    // The watcher is gone, and the lifeline ends the run.
  }
}

/** Returns when the run is to start. */
export function reportToWatcher(): void {
  // The change may be to the script.
  if (process.env[WATCHED] === 'ahead') withCompiler('[ahead]', ({compile}) => compile('sh`true`;', {}));
  delete process.env[WATCHED];
  if (quietly(() => readChunksBlocking(MESSAGES_DESCRIPTOR, 1).next().done) !== false) process.exit();
  listen(dependencyReporter());
  const loadJSON = loadersByExtension['.json']!;
  loadersByExtension['.json'] = (module, path) => {
    if (isUsersOwn(path)) tell({type: 'read', source: {path, aspect: 'content'}});
    loadJSON(module, path);
  };
}

function dependencyReporter(): (event: RunEvent) => void {
  const rewritten = new Map<string, Message>();
  return (event) => {
    if (event.type === 'writing' || (event.type === 'read' && !('variable' in event.source))) return tell(event);
    if (event.type === 'failure') return awaitMissingFile(event.error);
    if (event.type === 'declared') {
      const {task, cwd, inputs, outputs} = event;
      const inPlace = outputs.filter((pattern) => inputs.includes(pattern) && !pattern.startsWith('!'));
      tell({type: 'outputs', cwd, patterns: outputs.filter((pattern) => !inPlace.includes(pattern))});
      // What a task rewrites is also what the user edits, so it is the task's own only while that runs.
      tell({type: 'outputs', cwd, patterns: inPlace});
      rewritten.set(task, {type: 'outputs', cwd, patterns: inPlace, isDone: true});
      tell({type: 'inputs', cwd, patterns: inputs.filter((pattern) => !isVariable(pattern))});
    } else if ('outcome' in event && event.span.kind === 'task' && rewritten.has(event.span.name)) {
      tell(rewritten.get(event.span.name)!);
    }
  };
}

/** An import may be written before its file is. */
function awaitMissingFile(error: unknown): void {
  const [, specifier] = /^Cannot find module '(.+?)'/.exec(String((error as Error | undefined)?.message)) ?? [];
  for (const file of specifier ? allSources().keys() : [])
    tell({type: 'read', source: {path: dirname(resolve(dirname(file), specifier!)), aspect: 'names'}});
}

/** A run that has done its work stays for as long as it has jobs. */
export function holdLifeline(): void {
  const {Socket} = process.getBuiltinModule('node:net');
  const lifeline = new Socket({fd: LIFELINE_DESCRIPTOR}).unref();
  const commands = new Set<Span>();
  let isSettled = false;
  const stayForJobs = (): void => void (isSettled && commands.size > 0 ? lifeline.ref() : lifeline.unref());
  listen((event) => {
    if (event.type === 'began' && event.span.kind === 'command') commands.add(event.span);
    if (event.type === 'ended') commands.delete(event.span);
    stayForJobs();
  });
  whenTopLevelEnds(() => {
    isSettled = true;
    stayForJobs();
    if (commands.size > 0) tell({type: 'settled'});
  });
  lifeline.on('error', () => {}).on('data', () => lifeline.destroy());
  lifeline.on('close', () => end({status: isSettled && rootScope.isQuiet ? 0 : statusFor('SIGTERM')}));
}
