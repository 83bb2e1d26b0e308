// `cache: true`: puts the outputs of an earlier run back. Whenever that is in doubt, the task runs instead.
import {chmodSync, copyFileSync, mkdirSync, rmdirSync, symlinkSync, unlinkSync} from 'node:fs';
import {dirname, join, resolve} from 'node:path';
import {quietly} from '../../../core/quietly';
import {warnOnce} from '../../../core/scopes/say';
import {definitions, folderOf} from '../graph';
import {changedPaths, FOLDER, LINK, pathsOf, statesOf, type FileState} from './file-states';
import {checkout, type Inspection} from './inspection';
import {inputsOf} from './inputs';
import {findOutputs, mayOverlap, outputTest} from './patterns';
import {movedReads, type Read} from './reads';
import {entriesFor, isSound, type Entry} from './store';

/** Returns something only if the outputs are in place and recorded. */
export function restore(task: Inspection): {outputs: FileState[]; reads: Read[]} | undefined {
  const {folder, definition, record} = task;
  const present = statesOf(folder, findOutputs(folder, definition.outputs).paths, record?.outputs ?? [], 'keep');
  for (const entry of entriesFor(task.digest())) {
    const checked = task.newReads();
    const reads = movedReads(entry.reads, entry.checkout, checkout());
    if (checked.changedSources(reads).length > 0) continue;
    // A file that no run of the task has left may be anyone's, and only the task knows what to do with it.
    const own = new Set(pathsOf([...entry.outputs, ...(record?.outputs ?? [])]));
    if (present.some(([path, content]) => content !== FOLDER && !own.has(path))) return undefined;
    if (!canBeKept(task, [...present, ...entry.outputs]) || !isSound(entry)) return undefined;

    task.write({fault: 'its outputs were only partly restored', outputs: [...present, ...entry.outputs]});
    quietly(() => replace(folder, present, entry));
    const outputs = statesOf(folder, pathsOf(entry.outputs), present, 'keep');
    if (changedPaths(entry.outputs, outputs).length > 0) return undefined;
    // Some of its outputs may be among its inputs.
    const found = inputsOf(folder, definition.inputs!, task.inputs);
    const isSettled = changedPaths(task.inputs.files, found.files).every(task.isOutput);
    task.write({outputs, reads, readFiles: [...checked.files.values()]}, isSettled ? found : task.inputs);
    return {outputs, reads: entry.reads};
  }
  return undefined;
}

function replace(folder: string, present: FileState[], entry: Entry): void {
  const changed = new Set(changedPaths(present, entry.outputs));
  const byPath = (a: FileState, b: FileState): number => (a[0] < b[0] ? -1 : 1);
  for (const [path, content] of present
    .filter(([path]) => changed.has(path))
    .sort(byPath)
    .reverse()) {
    // A folder may hold files that are not outputs.
    if (content === FOLDER) quietly(() => rmdirSync(resolve(folder, path)));
    else unlinkSync(resolve(folder, path));
  }
  entry.outputs.forEach(([path, content], index) => {
    const target = resolve(folder, path);
    if (changed.has(path) || content === FOLDER)
      mkdirSync(content === FOLDER ? target : dirname(target), {recursive: true});
    if (!changed.has(path) || content === FOLDER) return;
    if (content.startsWith(LINK)) symlinkSync(content.slice(LINK.length), target);
    else copyFileSync(join(entry.folder, String(index)), target);
  });
  for (const [path, content, mode] of entry.outputs.toSorted(byPath).reverse())
    if (changed.has(path) && !content.startsWith(LINK)) chmodSync(resolve(folder, path), mode);
}

/** Putting these back must not write through a link, or over what another task has made since. */
export function canBeKept({definition, folder}: Inspection, outputs: FileState[]): boolean {
  const files = pathsOf(outputs.filter(([, content]) => content !== FOLDER));
  const links = new Set(pathsOf(outputs.filter(([, content]) => content.startsWith(LINK))));
  const linkAbove = (path: string): string | undefined =>
    dirname(path) === path ? undefined : links.has(dirname(path)) ? dirname(path) : linkAbove(dirname(path));
  const link = links.size > 0 && pathsOf(outputs).map(linkAbove).find(Boolean);
  const sharer = [...definitions.values()].find((other) => {
    if (other === definition || !mayOverlap([folder, definition.outputs], [folderOf(other), other.outputs]))
      return false;
    const isOthers = outputTest(folderOf(other), other.outputs);
    return files.some((path) => isOthers(resolve(folder, path)));
  });
  const cause = link ? `${link} is a link to a folder` : sharer && `the task ${sharer.name} names some of them too`;
  if (cause) warnOnce(`The outputs of the task ${definition.name} are not cached, because ${cause}.`);
  return !cause;
}
