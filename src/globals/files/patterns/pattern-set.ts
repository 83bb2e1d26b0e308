// Patterns and their exclusions, matched one name at a time: so a walk reads only the folders that can hold a match.
import {relative, resolve} from 'node:path';
import {withSlashes} from '../../../platform';
import {chain, childOf, parsePattern, type End, type ParseOptions, type Part, type Pattern} from './parse';

export interface PatternOptions extends ParseOptions {
  ignore?: string | readonly string[];
  absolute?: boolean;
  followSymbolicLinks?: boolean;
  deep?: number;
}

export function isExclusion(pattern: string): boolean {
  return /^!(?!\()/.test(pattern);
}

/** Adds a part that may take the next name. A `**` may take none, so what follows it is added too. */
export function withPart(parts: Part[], part: Part): Part[] {
  if (!parts.includes(part)) parts.push(part);
  return part.repeats ? withPart(parts, part.next!) : parts;
}

/** The parts that come next, once these have taken a name. */
export function advance(parts: Part[], name: string): Part[] {
  const following: Part[] = [];
  for (const part of parts) {
    const takes = typeof part.test === 'string' ? part.test === name : part.test?.test(name);
    if (takes) withPart(following, part.repeats ? part : part.next!);
  }
  return following;
}

export function accepts(parts: Part[], kind: keyof End): boolean {
  for (const part of parts) if (part.end?.[kind]) return true;
  return false;
}

export const namesIn = (path: string): string[] => path.split('/').filter(Boolean);

export const isWithin = (path: string, folder: string): boolean =>
  path === folder || path.startsWith(childOf(folder, ''));

export class PatternSet {
  readonly cwd: string;
  /** The absolute paths at which the patterns start, each with its first parts. One may be a file, or not exist. */
  readonly starts = new Map<string, Part[]>();
  readonly #exclusions: Pattern[];
  readonly #givesAbsolutePaths: boolean;

  /** `options.cwd` must be absolute. */
  constructor(
    patterns: string | readonly string[],
    readonly options: PatternOptions,
  ) {
    const texts = [patterns].flat();
    const wanted = texts.flatMap((text) => (isExclusion(text) ? [] : parsePattern(text, options)));
    const unwanted = [...texts.filter(isExclusion).map((text) => text.slice(1)), ...[options.ignore ?? []].flat()];
    const {cwd, caseSensitiveMatch} = options;
    this.cwd = withSlashes(cwd);
    this.#exclusions = unwanted.flatMap((text) =>
      parsePattern(text, {cwd, caseSensitiveMatch, dot: true, onlyFiles: false}),
    );
    this.#givesAbsolutePaths = options.absolute ?? wanted.every(({isAbsolute}) => isAbsolute);
    for (const {start, first} of wanted) this.starts.set(start, withPart(this.starts.get(start) ?? [], first));
  }

  /** How far the exclusions have come at a start. Nothing, if it lies in a folder that they exclude. */
  exclusionsAt(start: string): Part[] | undefined {
    const names = namesIn(start);
    const here = namesIn(this.cwd);
    const parting = here.findIndex((name, index) => name !== names[index]);
    let parts: Part[] = [];
    for (const {start: from, first} of this.#exclusions) {
      // One that begins with `**` also holds outside the working directory.
      const prefix = first.repeats && from === this.cwd && parting >= 0 ? here.slice(0, parting) : namesIn(from);
      const literals = prefix.map((test) => ({test}));
      withPart(parts, chain(literals, first));
    }
    for (const name of names) {
      if (accepts(parts, 'folders')) return undefined;
      parts = advance(parts, name);
    }
    return parts;
  }

  /** An absolute path, as a result spells it. */
  spell(path: string): string {
    if (this.#givesAbsolutePaths) return path;
    const here = childOf(this.cwd, '');
    return (path.startsWith(here) ? path.slice(here.length) : withSlashes(relative(this.cwd, path))) || '.';
  }

  /** Whether a file at this path would be found. It need not exist. */
  matches(file: string): boolean {
    return this.#partsAt(file, 'files').some((parts) => accepts(parts, 'files'));
  }

  /** Whether a folder at this path could hold a match, however deep. */
  mayHoldMatch(folder: string): boolean {
    const path = withSlashes(resolve(this.cwd, folder));
    if ([...this.starts.keys()].some((start) => start !== path && isWithin(start, path))) return true;
    return this.#partsAt(path, 'folders').some((parts) => parts.some((part) => part.next));
  }

  #partsAt(given: string, kind: keyof End): Part[][] {
    const path = withSlashes(resolve(this.cwd, given));
    return [...this.starts].map(([start, first]) => {
      let excluding = isWithin(path, start) && this.exclusionsAt(start);
      let parts = first;
      for (const name of namesIn(path.slice(start.length))) {
        if (!excluding || accepts(excluding, 'folders')) return [];
        [parts, excluding] = [advance(parts, name), advance(excluding, name)];
      }
      return excluding && !accepts(excluding, kind) ? parts : [];
    });
  }
}
