// A task as it stands before it runs, beside the record of its last run.
import {dirname, join, relative} from 'node:path';
import {cacheFolder} from '../../../core/cache-folder';
import {once} from '../../../core/once';
import {prune} from '../../../core/prune';
import {warnOnce} from '../../../core/scopes/say';
import type {Scope} from '../../../core/scopes/scope';
import {differences, differingNames, digestOf, keyOf, listed, showVariable, snapshotOf} from '../../stages/keys';
import type {Fields, Key, Reading} from '../../stages/keys';
import {definitions, type Definition} from '../graph';
import {areSame, changedPaths, essenceOf, pathsOf, statesOf, type FileState} from './file-states';
import {inputsOf, type Inputs} from './inputs';
import {isVariable, outputTest} from './patterns';
import {Reads, type Read} from './reads';
import {topLevelScripts} from './scripts';
import {readSealed, writeSealed} from './sealed';

interface TaskKey extends Key {
  scripts: Fields;
  needs: Fields;
  /** The `$NAME` among its inputs. */
  declared: Fields;
  options: string;
}

export interface TaskRecord {
  /** Why the run that it tells of cannot stand for another. */
  fault?: string;
  key: TaskKey;
  inputs: Inputs;
  outputs: FileState[];
  reads: Read[];
  readFiles: FileState[];
  /** The inputs that were written while it ran. */
  rewritten: string[];
}

const MOST_RECORDS = 5000;

/** Paths are told from here, so that another checkout has the same keys. */
export const checkout = once(() => process.cwd());

export const idOf = (name: string, folder: string): string =>
  digestOf(JSON.stringify([process.mainModule?.filename, folder, name]));

export class Inspection {
  readonly folder: string;
  readonly record: TaskRecord | undefined;
  readonly key: TaskKey;
  readonly unknown: string | undefined;
  readonly inputs: Inputs;
  readonly isOutput: (path: string) => boolean;
  /** The outputs of the last run, as they are now. */
  readonly outputs = once(() => statesOf(this.folder, pathsOf(this.record!.outputs), this.record!.outputs, 'keep'));
  /** As they were when first asked for. */
  readonly variables = once(() => snapshotOf(this.scope));
  private readonly file: string | undefined;
  private readonly hasNoInputs: boolean;
  private readonly checked = once(() => this.newReads());

  /** @param made What each task that has passed in this run has made. */
  constructor(
    readonly definition: Definition,
    readonly scope: Scope,
    private readonly made: ReadonlyMap<string, string>,
  ) {
    const {name, inputs = [], outputs, needs} = definition;
    const folder = (this.folder = scope.surroundings.directory.path!);
    const records = cacheFolder('tasks-4');
    this.file = records && join(records, idOf(name, folder));
    this.record = this.file ? readSealed<TaskRecord>(this.file) : undefined;
    const test = once(() => outputTest(folder, outputs));
    this.isOutput = (path) => test()(path);

    const {key, unknown} = this.readBody();
    const declared = inputs.filter(isVariable).map((input) => input.slice(1));
    this.key = {
      ...key,
      scripts: topLevelScripts(),
      needs: Object.fromEntries(needs.map((need) => [need, made.get(need)!])),
      declared: Object.fromEntries(declared.map((variable) => [variable, this.variables()(variable)])),
      options: digestOf(JSON.stringify([inputs, outputs, relative(checkout(), folder)])),
    };

    const hasSamePatterns = this.record?.key.options === this.key.options;
    const {files, unmatched, lost} = (this.inputs = inputsOf(
      folder,
      inputs,
      hasSamePatterns ? this.record?.inputs : undefined,
    ));
    this.unknown = unknown ?? (lost && `the file ${lost}`);
    this.hasNoInputs = files.length + declared.length === 0;
    if (definition.inputs && this.hasNoInputs)
      warnOnce(
        `The inputs of the task ${name} match no file, so it always runs${unmatched.length ? `: ${listed(unmatched)}` : ''}.`,
      );
    else for (const pattern of unmatched) warnOnce(`The input ${pattern} of the task ${name} matches no file.`);
  }

  /** Whether an earlier run can ever stand for this one. */
  get canBeSkipped(): boolean {
    return !this.hasNoInputs && !this.unknown;
  }

  /** Nothing if it is up to date, and empty if there is nothing to tell. */
  reasonToRun(): string | undefined {
    const {record, key, unknown} = this;
    if (this.hasNoInputs) return '';
    if (unknown) return `its key cannot cover ${unknown}`;
    if (!record || record.fault) return record?.fault ?? '';
    const scripts = differingNames(record.key.scripts, key.scripts).map((file) => relative(this.folder, file));
    // An output is compared with what the run left, and not with what it found.
    const reads = this.checked().changedSources(record.reads.filter(([source]) => !this.checked().isOfOutput(source)));
    const waitedFor = reads.flatMap((source) => ('task' in source && !this.made.has(source.task) ? source.task : []));
    if (waitedFor.length > 0) return `it runs ${listed(waitedFor)}`;
    const changes = new Set([
      ...(record.key.options === key.options ? [] : ['its options']),
      ...differingNames(record.key.needs, key.needs).map((need) => `what ${need} made`),
      ...differingNames(record.key.declared, key.declared).map(showVariable),
      ...scripts,
      ...differences(record.key, key),
      ...reads.map((source) => this.checked().nameOf(source)),
      ...this.changedFiles(),
    ]);
    return changes.size > 0 ? `${listed([...changes])} changed` : undefined;
  }

  /** Its inputs, its outputs, or the outputs of what it needs. */
  haveFilesChanged(): boolean {
    const needs = this.record && this.definition.inputs ? differingNames(this.record.key.needs, this.key.needs) : [];
    return this.changedFiles().length > 0 || needs.some((need) => definitions.get(need)?.outputs.length);
  }

  private changedFiles(): string[] {
    const {record, inputs} = this;
    return record
      ? [...changedPaths(record.inputs.files, inputs.files), ...changedPaths(record.outputs, this.outputs())]
      : [];
  }

  /** For a task that is up to date: notes new times, so that those files are not read again. */
  refresh(): void {
    const {record, inputs} = this;
    const readFiles = [...this.checked().files.values()];
    const isCurrent =
      areSame(record!.inputs.files, inputs.files) &&
      record!.inputs.stamps === inputs.stamps &&
      areSame(record!.outputs, this.outputs()) &&
      areSame(record!.readFiles, readFiles);
    if (!isCurrent) this.write({...record, outputs: this.outputs(), readFiles});
  }

  write(
    {fault, outputs = [], reads = [], readFiles = [], rewritten = []}: Partial<TaskRecord>,
    inputs = this.inputs,
  ): void {
    if (!this.file) return;
    writeSealed(this.file, {fault, key: this.key, inputs, outputs, reads, readFiles, rewritten});
    if (!this.record) prune(dirname(this.file), {entries: MOST_RECORDS});
  }

  /** All that is known before the body runs. It is the same in any checkout. */
  digest(): string {
    const key = {...this.key, scripts: Object.values(this.key.scripts)};
    return digestOf(
      JSON.stringify([this.definition.name, process.platform, process.arch, key, essenceOf(this.inputs.files)]),
    );
  }

  readBody(): Reading {
    return keyOf(this.definition.body as object, this.scope, {given: {'its arguments': this.definition.given}});
  }

  newReads(): Reads {
    const {folder, isOutput} = this;
    const variable = (name: string): string => this.variables()(name);
    return new Reads({folder, isOutput, variable, made: (task) => this.made.get(task)}, this.record?.readFiles ?? []);
  }
}
