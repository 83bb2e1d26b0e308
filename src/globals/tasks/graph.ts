// The tasks of the script, and the order that their needs put them in.
import {suggest} from '../../core/errors/nearest';
import {UsageError} from '../../core/errors/types';
import type {Surroundings} from '../../core/scopes/scope';

export interface Definition {
  name: string;
  description?: string;
  needs: string[];
  inputs?: string[];
  outputs: string[];
  body: unknown;
  /** As of a `within` round its definition. */
  definedIn: Surroundings;
}

export const definitions = new Map<string, Definition>();

function find(name: string, neededBy?: string): Definition {
  const definition = definitions.get(name);
  if (definition) return definition;
  const known = [...definitions.keys()];
  const subject = neededBy
    ? `The task ${neededBy} needs ${name}, but there is no such task.`
    : `There is no task named ${name}.`;
  throw new UsageError(subject + (suggest(name, known) || ` The tasks are: ${known.join(', ')}.`));
}

/** A task and all that it needs, directly or not, each after its own needs. Each has the names of all those. */
export function planFor(target: string): Map<Definition, Set<string>> {
  const plan = new Map<Definition, Set<string>>();
  function visit(name: string, trail: string[]): Set<string> {
    if (trail.includes(name)) {
      throw new UsageError(
        `These tasks need each other in a cycle: ${[...trail.slice(trail.indexOf(name)), name].join(' → ')}`,
      );
    }
    const definition = find(name, trail.at(-1));
    if (!plan.has(definition))
      plan.set(definition, new Set(definition.needs.flatMap((need) => [need, ...visit(need, [...trail, name])])));
    return plan.get(definition)!;
  }
  visit(target, []);
  return plan;
}

/** Cuts a plan wherever all that follows needs all that came before. The tasks of one phase can overlap. */
export function phasesOf(plan: Map<Definition, Set<string>>): Definition[][] {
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
