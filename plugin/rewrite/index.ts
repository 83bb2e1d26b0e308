import {types as t} from '@babel/core';
import type {Analysis} from '../analyse';
import type {Frame} from '../analyse/frames';
import type {Names} from '../names';
import {dot, globalAt, hasType, isInWith, overwrite, placed, type Call} from '../syntax';
import {rewriteCalls} from './calls';
import {guardReaction, guardTries, interruptAwait, isInterruptible} from './cancellation';
import {copyOrdinary, giveBlockBody, rewriteFunction} from './functions';
import {topLevelKind, wrapTopLevel, type PluginOptions} from './top-level';

export function rewrite(analysis: Analysis, names: Names, options: PluginOptions): void {
  const {frames, top, sites} = analysis;
  top.kind = topLevelKind(analysis, options);
  const awaits = analysis.awaits.filter(isInterruptible);
  const waiting = new Set([...sites.map((site) => site.frame), ...awaits.map((path) => frames.running(path))]);
  const functions = frames.all.filter((frame) => frame !== top && waiting.has(frame));

  // Both ways of running a function need these, so they come before the copy.
  guardTries(analysis, names);
  const fixedGlobals = lookUpValues(analysis, names);
  for (const call of analysis.calls) {
    redirectImport(call.node, names);
    guardReaction(call, names);
  }
  const needRuntime = new Set<Frame | undefined>();
  for (const frame of frames.all) if (waiting.has(frame) || needRuntime.has(frame)) needRuntime.add(frame.parent);
  for (const site of sites) if (site.usage.promise) needRuntime.add(site.frame);
  const copies = functions.map((frame) => copyOrdinary(frame, !needRuntime.has(frame), options));

  const variables = rewriteCalls(sites, names);
  for (const {node} of awaits) interruptAwait(node, names);
  functions.forEach((frame, index) => rewriteFunction(frame, {ordinary: copies[index], variables, names}));
  for (const frame of needRuntime) if (frame) giveBlockBody(frame);
  wrapTopLevel(analysis, {fixedGlobals, variables, names, options});
}

/**
 * Returns the other free names, which the wrapper can declare once.
 *
 *     env.HOME  →  _tooling.globals.env.HOME
 */
function lookUpValues({freeNames}: Analysis, names: Names): Set<string> {
  const rest = new Set<string>();
  for (const path of freeNames) {
    if (globalAt(path)?.kind === 'value' && !isInWith(path)) {
      if (t.isObjectProperty(path.parent)) path.parent.shorthand = false;
      overwrite(path, placed(dot(dot(names.runtime, 'globals'), path.node.name), path.node));
    } else {
      rest.add(path.node.name);
    }
  }
  return rest;
}

/**
 * Node's own `import` is left for a function that is sent elsewhere as text.
 *
 *     import(x)  →  (typeof _tooling === "object" ? _tooling.importLater : (specifier) => import(specifier))(x)
 */
function redirectImport(call: Call, names: Names): void {
  if (!t.isCallExpression(call) || !t.isImport(call.callee)) return;
  const params = (): t.Identifier[] =>
    ['specifier', 'options'].slice(0, call.arguments.length).map((name) => t.identifier(name));
  const native = t.arrowFunctionExpression(params(), t.callExpression(t.import(), params()));
  call.callee = t.conditionalExpression(hasType(names.runtime, 'object'), dot(names.runtime, 'importLater'), native);
}
