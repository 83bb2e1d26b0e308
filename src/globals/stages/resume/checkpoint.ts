// One stage or task, as --resume sees it.
import {closureOf} from '../../../core/closures';
import {existingFolder} from '../../../core/errors/place';
import {UsageError} from '../../../core/errors/types';
import {emit, type Span} from '../../../core/events';
import {end} from '../../../core/lifetime/ending';
import type {Boxed, Operation} from '../../../core/operation';
import {settings} from '../../../core/run';
import {warnOnce} from '../../../core/scopes/say';
import type {Scope} from '../../../core/scopes/scope';
import {
  ALL_VARIABLES,
  assignedNames,
  differences,
  differingNames,
  digestOf,
  keyOf,
  leftoversOf,
  listed,
  observe,
  showVariable,
  snapshotOf,
} from '../keys';
import type {Fields} from '../keys';
import {givenSecrets, secret} from '../secret';
import {identify} from './identity';
import {HOLDS_SECRET, progress, type Progress} from './progress';
import type {Entry} from './record';
import {canUnpack, holdsSecret, pack, unpack} from './values';

export interface Resumable {
  /** It has the span, and has not begun. */
  scope: Scope;
  body: object;
  isValueRead?: boolean;
  always?: boolean;
}

const checkpoints = new WeakMap<Span, Checkpoint>();

/** Gives nothing where a run cannot be resumed. */
export function checkpointFor(resumable: Resumable): Checkpoint | undefined {
  const run = progress();
  return run && new Checkpoint(run, resumable);
}

export class Checkpoint {
  /** Why it runs, though the run that is resumed had come to it. */
  private reason: string | undefined;
  private readonly span: Span;
  private readonly id: string;
  private readonly inner: string[] = [];
  private forced: string | undefined;

  constructor(
    private readonly run: Progress,
    private readonly resumable: Resumable,
  ) {
    this.span = resumable.scope.options.span!;
    this.id = identify(this.span);
    checkpoints.set(this.span, this);
    run.isReached = true;
  }

  /**
   * Skips it if it has passed, and gives its value. Ends the run if it would now do something else.
   * @param isStale Tells whether the files of a task have changed, which says more than the record does.
   */
  skip(isStale?: () => boolean): Boxed<unknown> | undefined {
    const {run, id, span} = this;
    const entry = run.earlier.get(id);
    // A later attempt runs it, as in any run.
    run.earlier.delete(id);
    if (entry?.state === 'begun') this.reason = 'again: it did not pass in the last run';
    if (entry?.state === 'again') this.reason = `again: ${entry.reason}`;
    if (entry?.state !== 'passed' || this.resumable.always) return undefined;

    if (isStale?.()) return void (this.reason = 'again: its files changed');
    const doubt = this.doubtAbout(entry);
    if (doubt && settings.force) return void (this.reason = `again: ${doubt}`);
    if (doubt) {
      run.isStopped = true;
      const fix = 'Add --force to run it again, or run without --resume to start afresh.';
      const error = new UsageError(`Cannot resume: the ${span.kind} ${span.name} has passed, but ${doubt}. ${fix}`);
      throw end({status: 2, failure: {error}});
    }
    if (entry.secrets?.length) this.maskAgain(new Set(entry.secrets), entry.limit);
    this.notePassed();
    emit({type: 'skipped', span, outcome: 'skipped', reason: 'it passed in the last run'});
    return {value: entry.value === undefined ? undefined : unpack(entry.value)};
  }

  /** Records how the operation, which runs the body in the scope, turns out. */
  *follow<T>(running: (reason?: string) => Operation<T>): Operation<T> {
    const {run, id} = this;
    const {scope, body, isValueRead, always} = this.resumable;
    const limit = run.allowance();
    const [{key, cost}, variable] = [keyOf(body, scope, {limit}), snapshotOf(scope)];
    run.spent += cost;
    const {env, directory} = scope.surroundings;
    // What a task does to a directory or variables of its own ends with it.
    const isShared = {env: env === scope.parent!.surroundings.env, directory: !scope.options.directory};
    const effects = (variables: typeof variable): Fields => ({
      'the environment': isShared.env ? variables(ALL_VARIABLES) : '',
      'the directory': (isShared.directory && (directory.path ?? existingFolder())) || '',
      'the exit status': String(process.exitCode),
    });
    // Whatever it does, it does in its directory.
    const read: Fields = {PWD: variable('PWD')};
    const [before, leftovers] = [effects(variable), leftoversOf(scope)];
    observe(scope, (source) => void ('variable' in source && (read[source.variable] = variable(source.variable))));

    const earlierSecrets = givenSecrets.size;

    run.passed.delete(id);
    run.note({id, state: 'begun'});
    const result = yield* running(this.reason);

    const changed = [
      ...assignedNames(key, keyOf(body, scope, {limit}).key),
      ...differingNames(before, effects(snapshotOf(scope))),
    ];
    const value = isValueRead ? pack(result) : undefined;
    const reason =
      (always && 'it always runs') ||
      this.forced ||
      (changed.length > 0 && `it changed ${listed(changed)}`) ||
      (leftovers.length > 0 && `it left ${leftovers[0]!.isRunning ? 'a job' : 'a temporary folder'}`) ||
      (!scope.isQuiet && 'it left work going on') ||
      (isValueRead && (value === undefined ? 'its value cannot be kept' : holdsSecret(value) && HOLDS_SECRET));
    const secrets = [...givenSecrets].slice(earlierSecrets).map(digestOf);
    run.note(reason ? {id, state: 'again', reason} : {id, state: 'passed', key, limit, read, value, secrets});
    if (!reason) for (const inner of this.inner) run.passed.delete(inner);
    // The other effects of a stage show in the one round it, unless they end there.
    if (always || (reason && this.span.kind === 'task'))
      for (const outer of this.outers()) outer.forced ??= 'something in it runs again';
    this.notePassed();
    return result;
  }

  private doubtAbout(entry: Entry & {state: 'passed'}): string | undefined {
    const {scope, body, isValueRead} = this.resumable;
    const {key, unknown} = keyOf(body, scope, {limit: entry.limit});
    const variable = snapshotOf(scope);
    const variables = Object.keys(entry.read).filter((name) => variable(name) !== entry.read[name]);
    const changes = new Set([...differences(entry.key, key), ...variables.map(showVariable)]);
    if (changes.size > 0) return `${listed([...changes])} changed since`;
    if (!closureOf(body)) return 'an earlier release compiled it, so what it depends on is not known';
    if (isValueRead && (entry.value === undefined || !canUnpack(entry.value))) return 'its value is not in the record';
    if (unknown) warnOnce(`The ${this.span.kind} ${this.span.name} is skipped without a check of ${unknown}.`);
    return undefined;
  }

  /** The record has only the digests of what it made a secret, so that is looked for in all that it can name. */
  private maskAgain(digests: Set<string>, limit: number): void {
    const {scope, body} = this.resumable;
    const onText = (text = ''): void => void (digests.delete(digestOf(text)) && secret(text));
    for (const text of givenSecrets) digests.delete(digestOf(text));
    Object.values(scope.surroundings.env).forEach(onText);
    keyOf(body, scope, {limit, onText});
    if (digests.size > 0)
      warnOnce(
        `The ${this.span.kind} ${this.span.name} is skipped, so what it made a secret is not masked in this run. ` +
          'If later output can show that, call secret outside it.',
      );
  }

  private notePassed(): void {
    this.run.passed.set(this.id, this.span.name);
    for (const outer of this.outers()) outer.inner.push(this.id);
  }

  private *outers(): Generator<Checkpoint> {
    for (let span = this.span.parent; span; span = span.parent) if (checkpoints.has(span)) yield checkpoints.get(span)!;
  }
}
