import {inspect} from 'node:util';
import {suggest} from './nearest';

export interface Rule {
  /** Completes "… must be". */
  expects: string;
  test(value: unknown): boolean;
}

export type Rules<Options> = {[Name in keyof Required<Options>]: Rule};

export const rule = (expects: string, test: Rule['test']): Rule => ({expects, test});

export const ANYTHING = rule('anything', () => true);
export const BOOLEAN = rule('true or false', (value) => typeof value === 'boolean');
export const STRING = rule('a string', (value) => typeof value === 'string');
export const NAME = rule('a string that is not empty', (value) => typeof value === 'string' && value !== '');
export const FUNCTION = rule('a function', (value) => typeof value === 'function');
export const OBJECT = rule('an object', (value) => typeof value === 'object' && !!value && !Array.isArray(value));
export const LIST = rule('an array', Array.isArray);
export const COUNT = rule(
  'a whole number, 1 or more',
  (value) => value === Infinity || (Number.isInteger(value) && (value as number) >= 1),
);
export const STRINGS = rule('a string or an array of strings', (value) => [value].flat().every(STRING.test));

export function oneOf(...choices: string[]): Rule {
  return rule(choices.map((choice) => `'${choice}'`).join(' or '), (value) => choices.includes(value as string));
}

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  return OBJECT.test(value) && [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

export function isTemplate(value: unknown): value is TemplateStringsArray {
  return Array.isArray(value) && Array.isArray((value as {raw?: unknown}).raw);
}

export function show(value: unknown): string {
  if (value instanceof Promise) return 'a promise';
  return inspect(value, {depth: 0, breakLength: Infinity, maxArrayLength: 5});
}

/** @param subject Such as "sleep: the duration". */
export function check(subject: string, value: unknown, {expects, test}: Rule): void {
  if (!test(value)) throw new TypeError(`${subject} must be ${expects}, but is ${show(value)}.`);
}

/** Returns the options that are set. One that is `undefined` counts as left out. */
export function checkOptions<Options extends object>(owner: string, given: unknown, rules: Rules<Options>): Options {
  if (given === undefined) return {} as Options;
  check(`${owner}: the options`, given, OBJECT);
  const entries = Object.entries(given as object);
  for (const [name, value] of entries) {
    if (!Object.hasOwn(rules, name)) {
      const known = Object.keys(rules);
      const fix = suggest(name, known) || ` The options are ${known.join(', ')}.`;
      throw new TypeError(`${owner}: there is no option ${show(name)}.${fix}`);
    }
    if (value !== undefined) check(`${owner}: the option ${name}`, value, rules[name as keyof Options]);
  }
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined)) as Options;
}
