import {types as t, type NodePath} from '@babel/core';
import traverse from '@babel/traverse';
import type {Fact} from '../facts';
import type {Names} from '../names';
import type {Exports} from '../prepare/modules';
import type {Mistake} from '../protocol';
import {calleeOf, isCallee, isExports, isInWith, isMember, isNamedStep, type Call} from '../syntax';
import {Flow} from './flow';
import {Places} from './flow/places';
import type {Frame} from './frames';
import {Graph, type Chance} from './graph';
import {findMistakes} from './mistakes';
import {survey, type Survey} from './survey';
import {usageOf, type Usage} from './usage';

/** A call that may reach a step. */
export interface Site {
  path: NodePath<Call>;
  /** Absent where only blocking is possible. */
  frame?: Frame;
  usage: Usage;
  callsStepByName: boolean;
  /** That it does reach one in this run, as far as the loaded files can tell. */
  fact: Fact;
  chance: Chance;
}

export interface Analysis extends Survey {
  top: Frame;
  sites: Site[];
  graph: Graph;
  commonExports: Exports;
  mistakes: Mistake[];
}

/** @param hasChanged Whether the tree has changed since Babel worked out its scopes. */
export function analyse(file: t.File, names: Names, hasChanged = true): Analysis {
  if (hasChanged) (traverse.cache as {clear(): void}).clear();
  const found = survey(file, names);
  const {frames} = found;
  const top = frames.of(file.program);
  if (found.awaits.some((path) => frames.running(path) === top)) top.kind = 'async';
  // Nothing at the top level stops it from being a generator.
  else if (top.kind === 'blocking') top.kind = 'plain';

  const graph = new Graph();
  new Flow(new Places(graph, found, names)).of(file.program);
  const calls = found.calls.filter(canBeRewritten).map((path) => {
    const frame = frames.running(path);
    return {path, frame: frame?.kind === 'blocking' ? undefined : frame};
  });
  for (const {path, frame} of calls) if (frame) graph.add(graph.of(path.node), graph.of(frame.path.node));
  graph.settle();
  const sites = calls.flatMap(({path, frame}) => {
    const fact = graph.of(path.node);
    const chance = graph.chanceOf(fact);
    return chance
      ? {path, frame, fact, chance, usage: usageOf(path), callsStepByName: isNamedStep(calleeOf(path))}
      : [];
  });
  return {...found, top, sites, graph, commonExports: commonExportsOf(found), mistakes: findMistakes(found)};
}

/** These are left to block: `(a?.b)()`, `delete a?.b().c`, and calls in a `with`, whose receiver is not known. */
function canBeRewritten(call: NodePath<Call>): boolean {
  if (isInWith(call)) return false;
  if (!call.isOptionalCallExpression()) return !calleeOf(call).isOptionalMemberExpression();
  const chain = chainOf(call);
  return !isCallee(chain) && !t.isUnaryExpression(chain.parent, {operator: 'delete'});
}

/** The whole of the optional chain that this link is part of. */
export function chainOf(link: NodePath): NodePath {
  const continues = t.isOptionalMemberExpression(link.parent) || t.isOptionalCallExpression(link.parent);
  return continues && (link.key === 'object' || link.key === 'callee') ? chainOf(link.parentPath!) : link;
}

/** The names in `exports.name = …` and `module.exports = {name}`. */
function commonExportsOf({properties}: Survey): Exports {
  function isExported(value: NodePath): boolean {
    if (t.isAssignmentExpression(value.parent))
      return isMember(value.parent.left) && isExports(value.parent.left.object);
    const holder = (value.isMethod() ? value : value.parentPath!).parentPath!.parent;
    return t.isAssignmentExpression(holder) && isExports(holder.left);
  }
  const names = [...properties].filter(([, values]) => values.some(isExported)).map(([name]) => name);
  return {names, allFrom: []};
}
