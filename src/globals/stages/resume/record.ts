// The file that --resume goes on from. docs/resume.md has its format, which later releases must still open.
import {closeSync, fstatSync, openSync, readFileSync, renameSync, rmSync, statSync, writeSync} from 'node:fs';
import {codeOf, UsageError} from '../../../core/errors/types';
import {stagingPath} from '../../../core/scratch';
import {digestOf, finishHash, newHash, type Fields, type Key} from '../keys';

export type Entry = {id: string} & (
  | {state: 'begun'}
  /** It passed, but its effect lived in the process. */
  | {state: 'again'; reason: string}
  /** `read` tells of environment variables, and `secrets` has digests. `value` is absent if the script did not use it. */
  | {state: 'passed'; key: Key; limit: number; read: Fields; value?: string; secrets?: string[]}
);

const VERSION = 1;
const HEADER = /^tooling-js resume (\d+) (\d{12}) ([\da-f]{32})\n/;

const headerFor = (length: number, digest: string): Buffer =>
  Buffer.from(`tooling-js resume ${VERSION} ${String(length).padStart(12, '0')} ${digest}\n`);

const HEADER_BYTES = headerFor(0, '0'.repeat(32)).length;

/** The last entry of each id, or nothing if there is no record. */
export function readRecord(file: string): Map<string, Entry> | undefined {
  const refusal = (fault: string, fix: string): Error =>
    new UsageError(`Cannot resume: the record of the last run ${fault}. ${fix}\n${file}`);
  const startAfresh = 'Check what that run has done, then run without --resume.';
  let bytes: Buffer;
  try {
    bytes = readFileSync(file);
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw refusal(`cannot be read (${codeOf(error)})`, startAfresh);
  }
  const start = bytes.toString('latin1', 0, HEADER_BYTES);
  if (Number(/^tooling-js resume (\d+) /.exec(start)?.[1]) > VERSION)
    throw refusal('is from a later release', 'Resume it with that one.');
  const [, version, length, digest] = HEADER.exec(start) ?? [];
  // What follows is an entry whose writing was cut short.
  const body = bytes.subarray(HEADER_BYTES, HEADER_BYTES + Number(length));
  if (Number(version) !== VERSION || body.length !== Number(length) || digestOf(body) !== digest)
    throw refusal('is damaged', startAfresh);
  const entries = body
    .toString()
    .split('\n')
    .slice(0, -1)
    .map((line) => JSON.parse(line) as Entry);
  return new Map(entries.map((entry) => [entry.id, entry]));
}

function writeWhole(descriptor: number, bytes: Buffer, position: number): void {
  for (let done = 0; done < bytes.length;)
    done += writeSync(descriptor, bytes, done, bytes.length - done, position + done);
}

/** An entry counts once the header does, so a kill at any moment leaves a record that is whole. */
export class RecordWriter {
  private readonly descriptor: number;
  private readonly hash = newHash();
  private length = 0;

  /** Replaces the record in one move. */
  constructor(
    private readonly file: string,
    entries: Entry[],
  ) {
    const staged = stagingPath(file);
    this.descriptor = openSync(staged, 'wx', 0o600);
    try {
      this.append(entries);
      renameSync(staged, file);
    } catch (error) {
      this.close();
      rmSync(staged, {force: true});
      throw error;
    }
  }

  append(entries: Entry[]): void {
    const lines = Buffer.from(entries.map((entry) => `${JSON.stringify(entry)}\n`).join(''));
    writeWhole(this.descriptor, lines, HEADER_BYTES + this.length);
    this.length += lines.length;
    writeWhole(this.descriptor, headerFor(this.length, finishHash(this.hash.update(lines).copy())), 0);
  }

  /** A run that began later has put its own in its place. */
  get isReplaced(): boolean {
    return statSync(this.file, {throwIfNoEntry: false})?.ino !== fstatSync(this.descriptor).ino;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}
