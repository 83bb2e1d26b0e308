// `--watch`. Each run is a process of its own, so it loads the script afresh, and whatever ends it leaves this one be.
import {spawn} from 'node:child_process';
import {createInterface} from 'node:readline';
import type {Duplex} from 'node:stream';
import {shortPath} from '../../src/core/errors/place';
import {fail} from '../../src/core/lifetime/ending';
import type {Operation} from '../../src/core/operation';
import {oneLine, paint} from '../../src/core/output/style';
import {say} from '../../src/core/scopes/say';
import {cancellable, wait} from '../../src/core/scopes/wait';
import {wrongUse, type Flags} from '../flags';
import type {Script} from '../script';
import {Contents} from './contents';
import {Dependencies} from './dependencies';
import {LIFELINE_DESCRIPTOR, MESSAGES_DESCRIPTOR, WATCHED, type Message} from './messages';
import {Notices} from './notices';

/** A run whose thread is blocked does not hear that it is to stop. One that has heard may take its time. */
const SIGNAL_AFTER_MS = 1000;
const A_LONG_TIME_MS = 2 ** 30;

const note = (text: string): void => say(`${paint('dim', oneLine(text))}\n`);

export function* watch(script: Script, flags: Flags): Operation<never> {
  if (
    script.file.endsWith('[stdin]') ||
    flags.lines !== undefined ||
    flags.text ||
    flags.json ||
    flags.yaml ||
    flags.toml
  )
    throw wrongUse('--watch cannot read stdin again for each run. Put the script, and its data, in files.');
  let onNotice: (paths: string[]) => void;
  const notices = new Notices((paths) => onNotice(paths));
  const contents = new Contents();
  // The watchers do not keep the process alive.
  setInterval(() => {}, A_LONG_TIME_MS);
  for (;;) {
    const dependencies = new Dependencies(contents, notices);
    for (const path of [script.file, script.argv[0]!])
      dependencies.take({type: 'read', source: {path, aspect: 'content'}});
    const changed = new Promise<string>((resolve) => {
      onNotice = (paths) => {
        const path = dependencies.changeAmong(paths);
        if (path !== undefined) resolve(path);
      };
    });
    const stop = startRun((message) => {
      dependencies.take(message);
      onNotice([]);
    });
    try {
      const path = yield* wait({
        suspend: () => cancellable<string>((resolve) => void changed.then(resolve)),
        block: () => '',
      });
      note(`${shortPath(path)} has changed.`);
    } finally {
      onNotice = () => {};
      yield* wait({suspend: stop, block() {}});
    }
    notices.prune();
  }
}

/** Returns how to stop it, which settles when it has ended. */
function startRun(onMessage: (message: Message) => void): () => Promise<void> {
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    stdio: ['ignore', 'inherit', 'inherit', 'pipe', 'pipe'],
    env: {...process.env, [WATCHED]: '1'},
  });
  const messages = child.stdio[MESSAGES_DESCRIPTOR] as Duplex;
  const lifeline = (child.stdio[LIFELINE_DESCRIPTOR] as Duplex).on('error', () => {}).resume();
  let isStopping = false;
  createInterface({input: messages})
    .on('error', () => {})
    .on('line', (line) => {
      try {
        const message = JSON.parse(line) as Message;
        if (!isStopping) onMessage(message);
        if (message.type === 'settled' && !isStopping) note('Jobs are running. Waiting for a change.');
      } catch {
        // A pattern that is wrong fails in the run too, which says why. And a run may die in the middle of a line.
      }
      messages.write('\n');
    });
  const ended = new Promise<void>((resolve) => {
    child.on('error', (error) => resolve(fail(error)));
    child.on('exit', (status, signal) => {
      if (signal === 'SIGPIPE') fail(new Error('The reader of the output has gone.'), 141);
      if (!isStopping && signal !== 'SIGINT')
        note(`${status === 0 ? 'Done' : `Failed (${signal ?? `status ${status}`})`}. Waiting for a change.`);
      resolve();
    });
  });
  return async () => {
    isStopping = true;
    const timer = setTimeout(() => lifeline.closed || child.kill('SIGTERM'), SIGNAL_AFTER_MS);
    lifeline.write('\n');
    await ended;
    clearTimeout(timer);
    messages.destroy();
  };
}
