import {closureOf, describe} from '../../core/closures';
import {
  BOOLEAN,
  check,
  checkOptions,
  COUNT,
  isPlainObject,
  LIST,
  NAME,
  rule,
  show,
  STRING,
  STRINGS,
  type Rules,
} from '../../core/errors/options';
import {emit} from '../../core/events';
import {surroundings} from '../../core/scopes/context';
import {Variable} from '../../core/steps/arguments';
import {step} from '../../core/steps/step';
import {immediately, type Operation} from '../../core/operation';
import {COMMAND_RULES, type CommandOptions} from '../commands/options';
import type {CliDefinition, Parsed} from '../kit/parameters';
import {definitions} from './graph';
import {jobLimit, runByName, runTasksAfterTopLevel} from './start';

export interface TaskOptions extends Pick<CommandOptions, 'cwd' | 'env'>, Pick<CliDefinition, 'arguments' | 'options'> {
  /** The tasks that run first, at the same time. */
  needs?: string | readonly string[];
  /** Globs, and variables as `$NAME`. With these, the task is skipped when it would do the same as last time. */
  inputs?: string | readonly string[];
  outputs?: string | readonly string[];
  /** Keeps the outputs, and restores them when the same key comes back. */
  cache?: boolean;
  /** Shown by `--list`. */
  description?: string;
}

export interface DefineTask {
  /** Runs that task and its needs, or waits for it. A task runs once in a run. */
  run(name: string): void;
  /** How many bodies run at once, unless `--jobs` says. By default, all. */
  jobs: number;
  (name: string, options: TaskOptions, body: (given: Parsed) => unknown): void;
  (name: string, options: TaskOptions, body?: unknown): void;
  (name: string, body: string | number | boolean | void | readonly unknown[] | (() => unknown)): void;
  <Body extends object>(name: string, body: Body & {[Name in keyof TaskOptions]?: never}): void;
}

const RULES: Rules<TaskOptions> = {
  needs: STRINGS,
  inputs: STRINGS,
  outputs: STRINGS,
  cache: BOOLEAN,
  description: STRING,
  cwd: COMMAND_RULES.cwd,
  env: COMMAND_RULES.env,
  arguments: LIST,
  options: LIST,
};
const TASK_NAME = rule('a word that does not start with -', (name) => typeof name === 'string' && /^[^-]/.test(name));

const NO_BODY = describe(
  (): void => {},
  () => ({code: '', names: []}),
);

/** A body may be declared after its task. */
function optionsOrBody({read}: Variable): unknown {
  function body(): unknown {
    if (isPlainObject(read()))
      throw new TypeError('task: its options were set too late. Declare them before the task.');
    return read();
  }
  const closure = closureOf(read);
  if (closure) describe(body, () => closure);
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
  const body = rest.length === 1 && isPlainObject(rest[0]) ? NO_BODY : rest.pop();
  if (typeof body !== 'function' || rest.length > 1) throw new TypeError('Expected task(name, [options], body).');
  if (Array.isArray(rest[0])) throw new TypeError(`task: write what it needs as {needs: ${show(rest[0])}}.`);
  if (definitions.has(name)) throw new Error(`task: ${name} is defined twice. Rename one of the two.`);
  const checked = checkOptions('task', rest[0], RULES);
  const {needs = [], inputs, outputs = [], cache, description, cwd, env, options} = checked;
  if (cache && !inputs)
    throw new TypeError(`task: ${name} has cache: true, which needs inputs. Name the files that it reads.`);
  runTasksAfterTopLevel();
  definitions.set(name, {
    name,
    description,
    body,
    definedIn: surroundings(),
    place: {cwd, env},
    parameters: (checked.arguments ?? options) && {arguments: checked.arguments, options},
    needs: [needs].flat(),
    outputs: [outputs].flat(),
    cache,
    inputs: inputs === undefined ? undefined : [inputs].flat(),
  });
}

export const task = step<DefineTask>('task', (name: string, ...rest: unknown[]): Operation<void> =>
  immediately(() => define(name, ...rest)),
);

task.run = step('run', (name: string, ...more: unknown[]): Operation<void> => {
  check('task.run: the name', name, NAME);
  if (more.length > 0) throw new TypeError('task.run takes one name. To run several at once, use parallel.');
  emit({type: 'read', source: {task: name}});
  return runByName(name);
});

Object.defineProperty(task, 'jobs', {
  get: jobLimit.get,
  set(limit: number): void {
    check('task.jobs', limit, COUNT);
    jobLimit.set(limit);
  },
});
