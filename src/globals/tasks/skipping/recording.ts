// Follows a run of a task, and records it if it can stand for the next.
import {uniqueName} from '../../../core/scratch';
import {assignedNames, digestOf, leftoversOf, listed, observe} from '../../stages/keys';
import {changedPaths, essenceOf, firstLost, statesOf, type FileState} from './file-states';
import {checkout, type Inspection} from './inspection';
import {inputsOf} from './inputs';
import {findOutputs} from './patterns';
import type {Read} from './reads';
import {canBeKept} from './restore';
import {scriptsLoadedSince} from './scripts';
import {keep} from './store';

export const UNFINISHED = 'its last run did not pass';

/** What the tasks that need this one depend on: its outputs, or else its key. */
export function madeBy(task: Inspection, outputs: FileState[], reads: Read[]): string {
  const hasOutputs = task.definition.outputs.length > 0;
  return digestOf(JSON.stringify(hasOutputs ? essenceOf(outputs) : [task.digest(), reads.map(([, digest]) => digest)]));
}

export class Recording {
  private readonly reads;
  private readonly leftovers;
  private takeOutOfStore: (() => void) | undefined;
  private outputs: FileState[];

  constructor(private readonly task: Inspection) {
    // The body may change them.
    task.variables();
    this.reads = task.newReads();
    this.leftovers = leftoversOf(task.scope);
    this.outputs = task.record?.outputs ?? [];
    observe(task.scope, (source) => this.reads.note(source));
    // A run that fails or is killed may leave outputs that match no inputs.
    this.forget();
  }

  forget(): void {
    this.task.write({fault: UNFINISHED, outputs: this.outputs, rewritten: this.task.record?.rewritten});
    this.takeOutOfStore?.();
  }

  /** Returns what it has made. With a `fault`, it is not recorded as passed. */
  finish(fault?: string): string {
    const {task} = this;
    const {folder, definition} = task;
    const found = findOutputs(folder, definition.outputs);
    const outputs = (this.outputs = statesOf(folder, found.paths, this.outputs, 'keep'));
    const inputs = inputsOf(folder, definition.inputs ?? [], task.inputs);
    for (const {path, mayHaveChanged} of scriptsLoadedSince())
      this.reads.note({path, aspect: 'content'}, mayHaveChanged ? 'unsure' : undefined);
    const reads = this.reads.list();

    // A file may have been changed and changed back. If it was written the last time too, that is the task's own doing.
    const rewritten = changedPaths(task.inputs.files, inputs.files, true).filter((path) => !task.isOutput(path));
    const [edited, usual] = [new Set(changedPaths(task.inputs.files, inputs.files)), new Set(task.record?.rewritten)];
    const moved = rewritten.filter((path) => edited.has(path) || !usual.has(path));
    const assigned = assignedNames(task.key, task.readBody().key);
    if (moved.length > 0) fault ??= `${listed(moved)} changed while it last ran`;
    const isUnsure = definition.inputs && (fault !== undefined || !task.canBeSkipped);
    if (assigned.length > 0) fault ??= `it changes ${listed(assigned)}`;
    if (this.leftovers.some(({isRunning}) => isRunning)) fault ??= 'it leaves a job running';
    const lost = firstLost(found.paths, outputs);
    if (lost) fault ??= `its key cannot cover the file ${lost}`;
    if (found.unmatched.length > 0) fault ??= `it left no ${listed(found.unmatched)}`;

    task.write({fault, outputs, reads, readFiles: [...this.reads.files.values()], rewritten}, inputs);
    if (definition.cache && !fault && task.canBeSkipped && canBeKept(task, outputs))
      this.takeOutOfStore = keep(task.digest(), {checkout: checkout(), reads, outputs}, folder);
    return isUnsure && definition.outputs.length === 0 ? uniqueName() : madeBy(task, outputs, reads);
  }
}
