// `--watch`. Each run is a process of its own, so it loads the script afresh, and whatever ends it leaves this one be.
import {shortPath} from '../../src/core/errors/place';
import {end} from '../../src/core/lifetime/ending';
import type {Operation} from '../../src/core/operation';
import {oneLine, paint} from '../../src/core/output/style';
import {statusFor} from '../../src/core/processes/status';
import {say} from '../../src/core/scopes/say';
import {cancellable, keepAlive, wait} from '../../src/core/scopes/wait';
import type {FileState} from '../../src/globals/tasks/skipping/file-states';
import {FORMATS, wrongUse, type Flags} from '../flags';
import type {Script} from '../script';
import {Dependencies} from './dependencies';
import {Notices} from './notices';
import {RunProcess} from './run-process';

/** The next process is made this long after a run has started, so as not to slow that down. */
const NEXT_AFTER_MS = 250;

const note = (text: string): void => say(`${paint('dim', oneLine(text))}\n`);

export function* watch(script: Script, flags: Flags): Operation<never> {
  if (script.file.endsWith('[stdin]') || flags.lines !== undefined || FORMATS.some((format) => flags[format]))
    throw wrongUse('--watch cannot read stdin again for each run. Put the script, and its data, in files.');
  const notices = new Notices();
  const known = new Map<string, FileState>();
  let next: RunProcess | undefined;
  // The watchers do not keep the process alive.
  keepAlive();
  try {
    for (; ; notices.prune()) {
      const dependencies = new Dependencies(known, notices);
      for (const path of [script.file, script.argv[0]!])
        dependencies.take({type: 'read', source: {path, aspect: 'content'}});
      const run = next && !next.hasEnded ? next : new RunProcess('now');
      next = undefined;
      const timer = setTimeout(() => (next = new RunProcess('ahead')), NEXT_AFTER_MS);
      try {
        const path = yield* wait({suspend: () => runUntilChange(run, dependencies, notices), block: () => ''});
        note(`${shortPath(path)} has changed.`);
      } finally {
        yield* wait({suspend: () => run.stop(), block() {}});
        clearTimeout(timer);
      }
    }
  } finally {
    next?.dismiss();
  }
}

/** Gives the path that has changed. */
function runUntilChange(run: RunProcess, dependencies: Dependencies, notices: Notices): Promise<string> {
  return cancellable((resolve) => {
    let isOver = false;
    function check(paths: string[] = []): void {
      const path = isOver ? undefined : dependencies.changeAmong(paths);
      if (path !== undefined) resolve(path);
    }
    notices.listener = check;
    run.start((message) => {
      if (isOver) return;
      dependencies.take(message);
      check();
      if (message.type === 'settled') note('Jobs are running. Waiting for a change.');
    });
    void run.ended.then(({status, signal}) => {
      if (signal === 'SIGPIPE') end({status: statusFor(signal), signal});
      if (isOver || signal === 'SIGPIPE' || signal === 'SIGINT') return;
      dependencies.take({type: 'settled'});
      check();
      note(`${status === 0 ? 'Done' : `Failed (${signal ?? `status ${status}`})`}. Waiting for a change.`);
    });
    return () => void (isOver = true);
  });
}
