import {closeSync, mkdirSync, openSync} from 'node:fs';
import {dirname} from 'node:path';
import {BOOLEAN, checkOptions, rule, type Rules} from '../../core/errors/options';
import {describeChange, isOnlyShown} from '../../core/output/dry-run';
import {takeOverStreams} from '../../core/lifetime/streams';
import type {StreamName} from '../../core/output/console';
import {copies, silence, type Copy} from '../../core/output/copies';
import {surroundings} from '../../core/scopes/context';
import {absolutePath, PATH} from '../../core/scopes/directory';
import {writeAll} from '../../core/descriptor';

export interface TeeOptions {
  file?: string | URL;
  stream?: NodeJS.WritableStream;
  stdout?: boolean;
  stderr?: boolean;
  /** Adds to the file instead of replacing it. */
  append?: boolean;
}

export interface Tee {
  (options: TeeOptions): {stop(): void};
  /** Hides console output, once `tee` has been called. */
  silent: boolean;
}

interface Destination extends Pick<Copy, 'backlog'> {
  write(bytes: Buffer): void;
  close?(): void;
}

const RULES: Rules<TeeOptions> = {
  file: PATH,
  stream: rule('a writable stream', (value) => typeof (value as NodeJS.WritableStream | null)?.write === 'function'),
  stdout: BOOLEAN,
  stderr: BOOLEAN,
  append: BOOLEAN,
};

/** How far a stream may fall behind before commands are paused. */
const MOST_UNWRITTEN = 1 << 20;

function toFile(file: string | URL, append: boolean): Destination {
  if (isOnlyShown(() => describeChange('tee', [file]))) return {write() {}};
  const path = absolutePath(file);
  mkdirSync(dirname(path), {recursive: true});
  if (!append) closeSync(openSync(path, 'w'));
  // Always appending lets several copies share a file.
  const descriptor = openSync(path, 'a');
  return {write: (bytes) => writeAll(descriptor, bytes), close: () => closeSync(descriptor)};
}

function toStream(stream: NodeJS.WritableStream): Destination {
  // An object with just a `write` method never calls back.
  if (typeof stream.once !== 'function') return {write: (bytes) => void stream.write(Buffer.from(bytes))};
  let unwritten = 0;
  let caughtUp = Promise.resolve();
  return {
    write(bytes) {
      unwritten += bytes.length;
      caughtUp = new Promise<unknown>((written) => stream.write(Buffer.from(bytes), written)).then(() => {
        unwritten -= bytes.length;
      });
    },
    backlog: (all) => (unwritten > (all ? 0 : MOST_UNWRITTEN) ? caughtUp : undefined),
  };
}

function startCopying(given: TeeOptions): {stop(): void} {
  const options = checkOptions('tee', given, RULES);
  const {file, stream, append = false} = options;
  if ((file === undefined) === (stream === undefined)) {
    throw new TypeError("tee: give either a file or a stream, as in tee({file: 'build.log'}).");
  }
  const wants = (name: StreamName): boolean => options[name] ?? !(options.stdout || options.stderr);
  const destination = stream ? toStream(stream) : toFile(file!, append);
  let isStopped = false;
  const copy: Copy = {
    destination: 'the destination of tee',
    write: (name, bytes) => void (!isStopped && wants(name) && destination.write(bytes)),
    backlog: destination.backlog,
  };
  takeOverStreams();
  // An unfinished line may be waiting for its end, or to turn out a secret. It belongs before the copy's start or stop.
  surroundings().outlet.catchUp();
  copies.add(copy);
  silence.hasHadCopy = true;
  return {
    stop(): void {
      surroundings().outlet.catchUp();
      isStopped = true;
      const remove = (): void => void (copies.delete(copy) && destination.close?.());
      // An exit must still wait for what a stream has not written.
      const caughtUp = destination.backlog?.(true);
      if (caughtUp) void caughtUp.then(remove);
      else remove();
    },
  };
}

export const tee = Object.defineProperties(startCopying, {
  name: {value: 'tee'},
  silent: {get: () => silence.isAsked, set: (value: unknown) => void (silence.isAsked = Boolean(value))},
}) as Tee;
