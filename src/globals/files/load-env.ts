// Node's own `parseEnv` skips a line that it cannot read, and differs between versions.
import {faultAt} from '../../core/errors/types';
import {readData} from './data';
import {placeAt} from './formats/text';
import {surroundings} from '../../core/scopes/context';
import {step} from '../../core/steps/step';
import type {Operation} from '../../core/operation';

const BLANKS = /(?:\s+|#.*)*/y;
const NAME = /(?:export[ \t]+)?([\w.-]+)[ \t]*=/y;
const QUOTED = /[ \t]*(?:"((?:[^"\\]|\\[^])*)"|'([^']*)'|`([^`]*)`)[ \t]*(?:#.*)?$/my;
const BARE = /(?![ \t]*["'`])(.*?)(?:[ \t]#.*)?$/my;
const ESCAPES: Record<string, string> = {n: '\n', r: '\r', t: '\t'};

function parseEnv(text: string, file: string): Record<string, string> {
  const variables = new Map<string, string>();
  let offset = 0;
  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = offset;
    const match = pattern.exec(text);
    if (match) offset = pattern.lastIndex;
    return match;
  }
  for (take(BLANKS); offset < text.length; take(BLANKS)) {
    const [, name] = take(NAME) ?? [];
    if (!name) throw faultAt(placeAt(file, text, offset), 'Expected NAME=value, or a comment that starts with #.');
    const [, double, single, backticked] = take(QUOTED) ?? [];
    const unescaped = double?.replace(/\\([nrt"\\$])/g, (_, character: string) => ESCAPES[character] ?? character);
    const value = unescaped ?? single ?? backticked ?? take(BARE)?.[1]!.trim();
    if (value === undefined)
      throw faultAt(placeAt(file, text, offset), `The value of ${name} does not end with its closing quote.`);
    variables.set(name, value);
  }
  return Object.fromEntries(variables);
}

export const loadEnv = step('loadEnv', function* (file: string | URL = '.env'): Operation<Record<string, string>> {
  const variables: Record<string, string> = yield* readData(file, parseEnv);
  const {env} = surroundings();
  for (const [name, value] of Object.entries(variables)) if (!Object.hasOwn(env, name)) env[name] = value;
  return variables;
});
