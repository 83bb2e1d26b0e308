// What a task's body has read as it ran, and whether that is still so.
import {lstatSync, readdirSync, readlinkSync, statSync} from 'node:fs';
import {join, relative, resolve} from 'node:path';
import type {Aspect, Source} from '../../../core/events';
import {quietly} from '../../../core/quietly';
import {uniqueName} from '../../../core/scratch';
import {PatternSet} from '../../files/patterns/pattern-set';
import {findPaths} from '../../files/patterns/walk';
import {digestOf, showVariable} from '../../stages/keys';
import {essenceOf, FOLDER, statesOf, type FileState} from './file-states';

export type Read = [source: Source, digest: string];

export interface Viewpoint {
  folder: string;
  isOutput(path: string): boolean;
  variable(name: string): string;
  /** What a task has made in this run. */
  made(task: string): string | undefined;
}

const MISSING = 'missing';

/** The name that `tempDir` gives. */
const TEMPORARY = /tooling-[a-z\d]{18}\b/;

export class Reads {
  /** The files that were looked at, so that the next run need not read them. */
  readonly files = new Map<string, FileState>();
  private readonly known: Map<string, FileState>;
  private readonly noted = new Map<string, {source: Source; digest: string; isNew: boolean}>();
  private readonly began = Date.now() - 20;

  constructor(
    private readonly view: Viewpoint,
    known: FileState[],
  ) {
    this.known = new Map(known.map((state) => [state[0], state]));
  }

  readonly note = (source: Source, digest?: string): void => {
    const id = JSON.stringify(source);
    const path = 'path' in source ? source.path : undefined;
    if (this.noted.has(id) || TEMPORARY.test(id)) return;
    const isNew = path !== undefined && (quietly(() => statSync(path).ctimeMs) ?? 0) >= this.began;
    // What it makes of an output's earlier content must not be restored over other content.
    if (this.isOfOutput(source) && (isNew || source.aspect !== 'content')) return;
    this.noted.set(id, {source, digest: digest ?? this.digestOf(source), isNew});
  };

  /** Without the files that the body has made for itself and removed again. */
  list(): Read[] {
    const kept = [...this.noted.values()].filter(({source, isNew}) => !isNew || this.digestOf(source) !== MISSING);
    return kept.map(({source, digest}) => [source, 'task' in source ? this.digestOf(source) : digest]);
  }

  isOfOutput(source: Source): source is Extract<Source, {path: string}> {
    return 'path' in source && this.view.isOutput(source.path);
  }

  changedSources(reads: Read[]): Source[] {
    return reads.filter(([source, digest]) => this.digestOf(source) !== digest).map(([source]) => source);
  }

  nameOf(source: Source): string {
    if ('variable' in source) return showVariable(source.variable);
    if ('task' in source) return `what ${source.task} made`;
    return 'path' in source
      ? relative(this.view.folder, source.path) || '.'
      : `the matches of ${source.patterns.join(' ')}`;
  }

  private digestOf(source: Source): string {
    if ('variable' in source) return this.view.variable(source.variable);
    if ('task' in source) return this.view.made(source.task) ?? uniqueName();
    const found = quietly(() =>
      'path' in source ? this.look(source.path, source.aspect) : this.matches(source.patterns, source.options),
    );
    return found === undefined ? MISSING : digestOf(JSON.stringify(found));
  }

  private matches(patterns: string[], options: {cwd: string; dot?: boolean; onlyFiles?: boolean}): string[] {
    return findPaths(new PatternSet(patterns, options)).filter(
      (path) => !this.view.isOutput(resolve(options.cwd, path)),
    );
  }

  private look(path: string, aspect: Aspect): unknown {
    if (aspect === 'names') return readdirSync(path).filter((name) => !this.view.isOutput(join(path, name)));
    if (aspect === 'details') {
      const link = lstatSync(path).isSymbolicLink() && readlinkSync(path);
      const stats = statSync(path, {throwIfNoEntry: false});
      return [link, stats?.isDirectory() ? FOLDER : [stats?.mode, stats?.size, stats?.mtimeMs]];
    }
    const stats = statSync(path);
    if (aspect === 'presence') return stats.isDirectory() ? FOLDER : stats.mode;
    if (aspect === 'content' || !stats.isDirectory()) return this.essenceOf(path, 'follow');
    const names = this.matches(['**'], {cwd: path, dot: true, onlyFiles: false});
    return names.map((name) => [name, this.essenceOf(join(path, name), 'keep')]);
  }

  private essenceOf(file: string, links: 'follow' | 'keep'): unknown {
    const was = this.files.get(file) ?? this.known.get(file);
    const states = statesOf('', [file], was ? [was] : [], links);
    for (const state of states) this.files.set(file, state);
    return essenceOf(states)[0]?.slice(1);
  }
}

/** As another checkout would have read them. What lies outside may be either one's, so both places must agree. */
export function movedReads(reads: Read[], from: string, to: string): Read[] {
  return reads.flatMap(([source, digest]): Read[] => {
    const place = 'path' in source ? source.path : 'options' in source ? source.options.cwd : undefined;
    if (place === undefined || from === to) return [[source, digest]];
    const way = relative(from, place);
    const there = resolve(to, way);
    const moved =
      'options' in source ? {...source, options: {...source.options, cwd: there}} : {...source, path: there};
    return [moved, ...(way.startsWith('..') ? [source] : [])].map((each) => [each, digest]);
  });
}
