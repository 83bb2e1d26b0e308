// The key of a body: a plain record with a field for each thing that it depends on, so that a difference has a name.
import {closureOf} from '../../../core/closures';
import {immediately, runBlocking} from '../../../core/operation';
import {quietly} from '../../../core/quietly';
import {inContext} from '../../../core/scopes/context';
import type {Scope} from '../../../core/scopes/scope';
import {digestOf} from './digest';
import {variableDigests} from './environment';
import {follow} from './follow';
import {textsOf, type Findings} from './values';

/** Digests, by the name that the script gives each thing. */
export type Fields = Record<string, string>;

export interface Key {
  /** The body, whose name is empty, and the script's functions that it names. */
  code: Fields;
  values: Fields;
  /** What a library's objects hold, which may change as they are used. */
  objects: Fields;
  variables: Fields;
}

export interface Reading {
  key: Key;
  /** Something that the body uses and that the key cannot cover. */
  unknown?: string;
  /** How many parts of values were looked at. */
  cost: number;
}

export interface KeyOptions {
  /** Values that reach the body in another way. */
  given?: Record<string, unknown>;
  /** How many parts of one value count. The rest of a larger one is unknown. */
  limit?: number;
  /** Gets each string in the values. */
  onText?(text: string): void;
}

/** Reads what the body names, as it is now and in the scope that it is to run in. */
export function keyOf(body: object, scope: Scope, options: KeyOptions = {}): Reading {
  const reading = immediately(() => readKey(body, scope, options));
  return runBlocking(inContext({scope}, reading));
}

function readKey(body: object, scope: Scope, {given = {}, limit = Infinity, onText}: KeyOptions): Reading {
  const [code, values, objects] = [0, 1, 2].map((): Fields => Object.create(null)) as [Fields, Fields, Fields];
  const found: Findings = {
    described: new Map([[body, {name: '', index: 0}]]),
    variables: new Set(),
    limit,
    onText,
    cost: 0,
  };
  // Two functions may each have a variable of this name.
  const add = (fields: Fields, name: string, text: string): string =>
    (fields[name] = digestOf((fields[name] ?? '') + text));

  function addValue(name: string, value: unknown): void {
    const texts = quietly(() => textsOf(value, name, found));
    if (!texts) found.unknown ??= `the inside of ${name}`;
    const {own = '', foreign} = texts ?? {};
    add(values, name, own);
    if (foreign) add(objects, name, foreign);
  }

  for (const name of scope.surroundings.givenNames) found.variables.add(name);
  for (const [name, value] of Object.entries(given)) if (value !== undefined) addValue(name, value);
  for (const [described, {name: owner}] of found.described) {
    const closure = closureOf(described) ?? {code: String(described), names: [], unknown: 'code of an earlier release'};
    found.unknown ??= closure.unknown;
    add(code, owner, closure.code);
    for (const [read, ...path] of closure.names) {
      const named = follow(read, path, found.variables);
      if (named) addValue(named.name || owner, named.value);
    }
  }
  return {
    key: {code, values, objects, variables: variableDigests(scope, found.variables)},
    unknown: found.unknown,
    cost: found.cost,
  };
}

export function differingNames(before: Fields, now: Fields): string[] {
  return [...new Set([...Object.keys(now), ...Object.keys(before)])].filter((name) => before[name] !== now[name]);
}

/** The variables of the script that have changed while a body ran. */
export function assignedNames(before: Key, after: Key): string[] {
  return [...new Set([...differingNames(before.values, after.values), ...differingNames(before.code, after.code)])];
}

/** What is not as it was: by name, and never by value. */
export function differences(before: Key, now: Key): string[] {
  const [code, values, objects, variables] = (['code', 'values', 'objects', 'variables'] as const).map((field) =>
    differingNames(before[field], now[field]),
  ) as [string[], string[], string[], string[]];
  // Other code names other values, which says nothing more.
  const changed = [...values, ...objects].filter(
    (name) => !code.length || (name in before.values && name in now.values && !(name in now.code)),
  );
  const edited = code.filter((name) => name in before.code && name in now.code);
  return [
    ...(edited.length > 0 ? edited : code).map((name) => (name ? `the code of ${name}` : 'its code')),
    ...[...new Set(changed)].map((name) => (name.startsWith('its ') ? name : `the value of ${name || 'its body'}`)),
    ...variables.map(showVariable),
  ];
}

export const showVariable = (name: string): string => (name ? `$${name}` : 'the environment');

/** As in "a, b and c", or "a, b, c and 4 more". */
export function listed(names: string[], most = 3): string {
  const shown = names.length > most + 1 ? [...names.slice(0, most), `${names.length - most} more`] : names;
  return shown.length > 1 ? `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}` : shown.join();
}
