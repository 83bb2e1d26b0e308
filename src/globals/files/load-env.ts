import {BOOLEAN, checkOptions, type Rules} from '../../core/errors/options';
import {codeOf, faultAt, type Place} from '../../core/errors/types';
import type {Operation} from '../../core/operation';
import {surroundings} from '../../core/scopes/context';
import {warnOnce} from '../../core/scopes/say';
import {noteChange, noteKept} from './shared-env';
import {step} from '../../core/steps/step';
import {readData} from './data';
import {parseEnv} from './formats/dotenv';
import {placeAt} from './formats/text';
import {expand} from './formats/expand';

export interface LoadEnvOptions {
  /** Replaces variables that are already set. */
  override?: boolean;
  /** A missing file sets nothing. */
  optional?: boolean;
  /** Fills in `$NAME`, `${NAME}` and `${NAME:-default}`, except in single quotes. */
  expand?: boolean;
}

type Variables = Record<string, string>;

interface LoadEnv {
  (file?: string | URL, options?: LoadEnvOptions): Variables;
  /** As the callback of an array method. */
  (file: string | URL, index: number, list: readonly unknown[]): Variables;
}

const RULES: Rules<LoadEnvOptions> = {override: BOOLEAN, optional: BOOLEAN, expand: BOOLEAN};

function variablesIn(text: string, file: string, options: LoadEnvOptions): Variables {
  const {env} = surroundings();
  const variables = new Map<string, string>();
  /** The value that the variable is going to have. */
  function lookUp(name: string): string | undefined {
    const outer = Object.hasOwn(env, name) ? env[name] : undefined;
    return options.override ? (variables.get(name) ?? outer) : (outer ?? variables.get(name));
  }
  for (const {name, value, offset, quote} of parseEnv(text, file)) {
    const place = (): Place => placeAt(file, text, offset);
    const isUnset = (unset = 'a variable'): void =>
      warnOnce(
        `${name} uses ${unset}, which is not set at this line. Write \${NAME:-} if it may be empty, or \\$ for a dollar sign.`,
        place(),
      );
    const fault = (reason: string): Error => faultAt(place(), `In the value of ${name}: ${reason}`);
    variables.set(name, options.expand && quote !== "'" ? expand(value, {lookUp, isUnset, fault}) : value);
  }
  return Object.fromEntries(variables);
}

export const loadEnv = step<LoadEnv>(
  'loadEnv',
  function* (file: string | URL = '.env', given?: LoadEnvOptions): Operation<Variables> {
    if (typeof file === 'object' && !(file instanceof URL) && !Buffer.isBuffer(file))
      throw new TypeError("loadEnv: the file comes first, as in loadEnv('.env', {override: true}).");
    const options = checkOptions('loadEnv', given, RULES);
    let variables: Variables;
    try {
      variables = yield* readData(file, (text, name) => variablesIn(text, name, options));
    } catch (error) {
      if (options.optional && ['ENOENT', 'ENOTDIR'].includes(codeOf(error)!)) return {};
      throw error;
    }
    const {env} = surroundings();
    for (const [name, value] of Object.entries(variables)) {
      const isSet = Object.hasOwn(env, name);
      if (isSet && env[name] === value) continue;
      if (isSet && !options.override) {
        noteKept(name);
      } else {
        env[name] = value;
        noteChange(name, isSet);
      }
    }
    return variables;
  },
);
