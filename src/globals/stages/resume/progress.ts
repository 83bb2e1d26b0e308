// How far this run has come, and how far the one before it came.
import {rmSync} from 'node:fs';
import {join} from 'node:path';
import {cacheFolder} from '../../../core/cache-folder';
import {commandLine, withoutRunnerFlags} from '../../../core/command-line';
import {codeOf, UsageError} from '../../../core/errors/types';
import {emit} from '../../../core/events';
import {once} from '../../../core/once';
import {oneLine} from '../../../core/output/style';
import {prune} from '../../../core/prune';
import {quietly} from '../../../core/quietly';
import {atEnd, settings} from '../../../core/run';
import {warnOnce} from '../../../core/scopes/say';
import {quoteWords} from '../../commands/quoting/words';
import {digestOf} from '../keys';
import {afterSecret} from '../secret';
import {readRecord, RecordWriter, type Entry} from './record';
import {holdsSecret} from './values';

export const HOLDS_SECRET = 'its value holds a secret';

const MOST_RECORDS = 1000;
const MOST_LISTED = 10;
const PARTS = {atStart: 100_000, eachSecond: 20_000, least: 100};

export class Progress {
  /** The entries of the run that is resumed. */
  readonly earlier: Map<string, Entry>;
  /** The names of what has passed, by id. What lies in a stage that a resumed run would skip is left out. */
  readonly passed = new Map<string, string>();
  /** The report has said how to go on. */
  isStopped = false;
  /** The run has come to a stage or a task. */
  isReached = false;
  /** How many parts of values the keys of this run have looked at. */
  spent = 0;
  private readonly entries: Map<string, Entry>;
  private writer: RecordWriter | undefined;
  private isBroken = false;

  constructor(
    private readonly file: string,
    private readonly typed: string[],
  ) {
    const earlier = settings.resume ? readRecord(file) : new Map<string, Entry>();
    if (!earlier) throw nothingToResume();
    this.earlier = earlier;
    this.entries = new Map(earlier);
    if (settings.dryRun) return;
    afterSecret.add(() => this.forgetSecrets());
    // The command comes after the summary.
    atEnd((ending) => (ending?.status ? atEnd(() => this.showHowToResume()) : this.change(() => this.remove())));
  }

  /** Few runs are ever resumed, so keys get a small share of the time, however large the values that stages name. */
  allowance(): number {
    return Math.max(PARTS.least, Math.floor((PARTS.atStart + PARTS.eachSecond * process.uptime() - this.spent) / 2));
  }

  note(entry: Entry): void {
    this.entries.set(entry.id, entry);
    this.change(() => (this.writer ? this.writer.append([entry]) : this.writeAfresh()));
  }

  private writeAfresh(): void {
    this.writer?.close();
    this.writer = new RecordWriter(this.file, [...this.entries.values()]);
    prune(join(this.file, '..'), {entries: MOST_RECORDS});
  }

  private remove(): void {
    // A run that came to no stage, as with --help, has finished nothing.
    if (this.isReached && !this.writer?.isReplaced) rmSync(this.file, {force: true});
  }

  /** A value may be made a secret after its stage has ended, as in `secret(stage(…))`. */
  private forgetSecrets(): void {
    const tainted = [...this.entries.values()].filter(
      (entry) => entry.state === 'passed' && entry.value && holdsSecret(entry.value),
    );
    for (const {id} of tainted) this.entries.set(id, {id, state: 'again', reason: HOLDS_SECRET});
    if (tainted.length > 0) this.change(() => this.writer?.isReplaced || this.writeAfresh());
  }

  /** A record that lacks what has passed would have it run twice, so none is better. */
  private change(action: () => unknown): void {
    if (settings.dryRun || this.isBroken) return;
    try {
      action();
    } catch (error) {
      this.isBroken = true;
      warnOnce(`This run cannot be resumed: its record cannot be written (${codeOf(error)}).`, undefined);
      quietly(() => rmSync(this.file, {force: true}));
    }
  }

  private showHowToResume(): void {
    if (this.passed.size === 0 || this.isBroken || this.isStopped) return;
    const again = [...this.passed].flatMap(([id, name]) => {
      const entry = this.entries.get(id);
      return entry?.state === 'again' ? `${oneLine(name)} would run again: ${entry.reason}.` : [];
    });
    if (again.length > MOST_LISTED + 1)
      again.splice(MOST_LISTED, Infinity, `${again.length - MOST_LISTED} more would run again.`);
    emit({
      type: 'message',
      message: [`\nTo go on from here: ${quoteWords(['tooling', '--resume', ...this.typed])}`, ...again].join('\n'),
    });
  }
}

function nothingToResume(): Error {
  return new UsageError(
    'There is nothing to resume: no run of this script, in this folder and with these arguments, is unfinished. Only a script with stages or tasks can be resumed.',
  );
}

/** Nothing, where a run cannot be resumed. Throws if this one is to be resumed and cannot be. */
export const progress = once((): Progress | undefined => {
  const {started} = commandLine;
  const folder = started && cacheFolder('resume');
  if (started && !folder && settings.resume) throw nothingToResume();
  if (!started || !folder) return undefined;
  const id = digestOf(JSON.stringify([started.script, started.folder, withoutRunnerFlags(started.args)]));
  return new Progress(join(folder, id), started.typed);
});
