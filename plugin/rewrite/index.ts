import {types as t} from '@babel/core';
import type {Analysis} from '../analyse';
import type {Names} from '../names';
import {globalAt, isAssigned, isCallee, isInWith, type Call} from '../syntax';
import {dot, ifRuntime, overwrite, placed} from '../build';
import {rewriteBlockingCall, rewriteWaitingCalls} from './calls';
import {guardReaction, guardTries, interruptAwait} from './cancellation';
import {declareFirst, rewriteFunction} from './functions';
import {watchBinding} from './guards';
import {copyOf, plan} from './plan';
import {topLevelKind, wrapTopLevel, type PluginOptions} from './top-level';

export function rewrite(analysis: Analysis, names: Names, options: PluginOptions): void {
  const {top, sites, graph} = analysis;
  top.kind = topLevelKind(analysis, options);

  // Every way of running a function needs these, so they come before any copy.
  guardTries(analysis, names);
  const fixedGlobals = lookUpValues(analysis, names);
  for (const call of analysis.calls) {
    redirectImport(call.node, names);
    guardReaction(call, analysis, names);
    watchBinding(call, analysis, names);
  }
  const plans = plan(analysis, names, options);
  for (const site of sites) if (!site.frame) rewriteBlockingCall(site, names);

  const hasOrdinary = plans.some((each) => each.hasOrdinary);
  // Inner functions come first, so that each body of the one round them gets them finished.
  for (const each of plans) {
    const {frame, awaits, caches, waits} = each;
    declareFirst(frame, caches);
    const ordinary = each.hasOrdinary || each.mayLeaveEarly ? copyOf(frame) : undefined;
    const calls = rewriteWaitingCalls(each.sites, names, options.isDebugged ? undefined : graph);
    for (const {node} of awaits) interruptAwait(node, names);
    if (frame === top) wrapTopLevel(analysis, {fixedGlobals, variables: calls.variables, hasOrdinary, names, options});
    else if (waits) rewriteFunction(each, {ordinary, calls, graph, names});
  }
}

/**
 * Looks up the globals that depend on the scope, or may give way to the script's own. Returns the other free names,
 * which the wrapper can declare once.
 *
 *     env.HOME  →  _tooling.globals.env.HOME
 */
function lookUpValues({freeNames}: Analysis, names: Names): Set<string> {
  const rest = new Set<string>();
  for (const path of freeNames) {
    const {name} = path.node;
    const global = globalAt(path);
    if (!(global?.kind === 'value' || global?.givesWay) || isInWith(path)) rest.add(name);
    // A script from before this global was added may ask whether to define its own.
    else if (global.givesWay && t.isUnaryExpression(path.parent, {operator: 'typeof'})) continue;
    else if (!isAssigned(path)) {
      if (t.isObjectProperty(path.parent)) path.parent.shorthand = false;
      const globals = dot(names.runtime, 'globals');
      const either = ifRuntime(names.runtime, globals, t.identifier('globalThis'));
      const value = placed(dot(global.givesWay ? either : globals, name), path.node);
      overwrite(path, isCallee(path) ? placed(t.sequenceExpression([t.numericLiteral(0), value]), path.node) : value);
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
  call.callee = ifRuntime(names.runtime, dot(names.runtime, 'importLater'), native);
}
