import {check, checkOptions, isPlainObject, rule, show, STRING, STRINGS, type Rules} from '../../core/errors/options';
import {surroundings} from '../../core/scopes/context';
import {Variable} from '../../core/steps/arguments';
import {step} from '../../core/steps/step';
import {immediately, type Operation} from '../../core/operation';
import {definitions} from './graph';
import {runTasksAfterTopLevel} from './run';

export interface TaskOptions {
  /** The tasks that run first, at the same time. */
  needs?: string | readonly string[];
  /** Globs. While their content and the script are unchanged, and the outputs exist, the task is skipped. */
  inputs?: string | readonly string[];
  outputs?: string | readonly string[];
  /** Shown by `--list`. */
  description?: string;
}

export interface DefineTask {
  (name: string, options: TaskOptions, body?: unknown): void;
  (name: string, body: string | number | boolean | void | readonly unknown[] | (() => unknown)): void;
  <Body extends object>(name: string, body: Body & {[Name in keyof TaskOptions]?: never}): void;
}

const RULES: Rules<TaskOptions> = {needs: STRINGS, inputs: STRINGS, outputs: STRINGS, description: STRING};
const TASK_NAME = rule('a word that does not start with -', (name) => typeof name === 'string' && /^[^-]/.test(name));

/** A body may be declared after its task. */
function optionsOrBody({read}: Variable): unknown {
  function body(): unknown {
    if (isPlainObject(read()))
      throw new TypeError('task: its options were set too late. Declare them before the task.');
    return read();
  }
  try {
    return isPlainObject(read()) ? read() : body;
  } catch {
    return body;
  }
}

function define(name: string, ...given: unknown[]): void {
  const rest = given.map((argument) => (argument instanceof Variable ? optionsOrBody(argument) : argument));
  check('task: the name', name, TASK_NAME);
  // A task may be only a name for its needs.
  const body = rest.length === 1 && isPlainObject(rest[0]) ? (): void => {} : rest.pop();
  if (typeof body !== 'function' || rest.length > 1) throw new TypeError('Expected task(name, [options], body).');
  if (Array.isArray(rest[0])) throw new TypeError(`task: write what it needs as {needs: ${show(rest[0])}}.`);
  if (definitions.has(name)) throw new Error(`task: ${name} is defined twice. Rename one of the two.`);
  const {needs = [], inputs, outputs = [], description} = checkOptions('task', rest[0], RULES);
  runTasksAfterTopLevel();
  definitions.set(name, {
    name,
    description,
    body,
    definedIn: surroundings(),
    needs: [needs].flat(),
    outputs: [outputs].flat(),
    inputs: inputs === undefined ? undefined : [inputs].flat(),
  });
}

export const task = step<DefineTask>('task', (name: string, ...rest: unknown[]): Operation<void> =>
  immediately(() => define(name, ...rest)),
);
