// The tasks of the script, and the order that their needs put them in.
import {resolve} from 'node:path';
import {fileURLToPath} from 'node:url';
import {suggest} from '../../core/errors/nearest';
import {UsageError} from '../../core/errors/types';
import type {Surroundings} from '../../core/scopes/scope';
import type {CommandOptions} from '../commands/options';
import type {CliDefinition, Parsed} from '../kit/parameters';

export interface Definition {
  name: string;
  description?: string;
  needs: string[];
  inputs?: string[];
  outputs: string[];
  cache?: boolean;
  body: unknown;
  /** As of a `within` round its definition. */
  definedIn: Surroundings;
  place: Pick<CommandOptions, 'cwd' | 'env'>;
  parameters?: Pick<CliDefinition, 'arguments' | 'options'>;
  /** What its body gets, if it has parameters. It is set before any task of its plan runs. */
  given?: Parsed;
}

/** Tasks, each after its own needs, and with the names of all that it needs, directly or not. */
export type Plan = Map<Definition, Set<string>>;

export const definitions = new Map<string, Definition>();

/** The folder that its patterns are relative to. */
export function folderOf({definedIn, place: {cwd = '.'}}: Definition): string {
  return resolve(definedIn.directory.path ?? '.', cwd instanceof URL ? fileURLToPath(cwd) : cwd);
}

export function findTask(name: string, neededBy?: string): Definition {
  const definition = definitions.get(name);
  if (definition) return definition;
  if (!neededBy && /^[A-Za-z_]\w*=/.test(name)) {
    throw new UsageError(`There is no task named ${name}. To set a variable, put it first: ${name} tooling …`);
  }
  const known = [...definitions.keys()];
  const subject = neededBy
    ? `The task ${neededBy} needs ${name}, but there is no such task.`
    : `There is no task named ${name}.`;
  throw new UsageError(subject + (suggest(name, known) || ` The tasks are: ${known.join(', ')}.`));
}

function cycleError(names: string[]): UsageError {
  return new UsageError(`These tasks need each other in a cycle: ${names.join(' → ')}`);
}

export function planFor(target: string): Plan {
  const plan: Plan = new Map();
  function visit(name: string, trail: string[]): Set<string> {
    if (trail.includes(name)) throw cycleError([...trail.slice(trail.indexOf(name)), name]);
    const definition = findTask(name, trail.at(-1));
    if (!plan.has(definition))
      plan.set(definition, new Set(definition.needs.flatMap((need) => [need, ...visit(need, [...trail, name])])));
    return plan.get(definition)!;
  }
  visit(target, []);
  return plan;
}

/**
 * Throws if the target cannot end before its caller has.
 * @param callsOf What a task is waiting for in `task.run`, or nothing if it has passed.
 */
export function refuseCycle(
  caller: Definition,
  target: Definition,
  callsOf: (definition: Definition) => Definition[] | undefined,
): void {
  const trails = new Map([[target, [caller.name, target.name]]]);
  for (const [definition, trail] of trails) {
    const calls = callsOf(definition);
    if (!calls) continue;
    if (definition === caller) throw cycleError(trail);
    for (const next of [...definition.needs.map((need) => findTask(need)), ...calls])
      if (!trails.has(next)) trails.set(next, [...trail, next.name]);
  }
}

/** Cuts a plan wherever all that follows needs all that came before. The tasks of one phase can overlap. */
export function phasesOf(plan: Plan): Definition[][] {
  const ordered = [...plan.keys()];
  const phases: Definition[][] = [[]];
  ordered.forEach((definition, index) => {
    const phase = phases.at(-1)!;
    phase.push(definition);
    const later = ordered.slice(index + 1);
    if (later.length > 0 && later.every((other) => phase.every(({name}) => plan.get(other)!.has(name))))
      phases.push([]);
  });
  return phases.filter((phase) => phase.length > 0);
}
