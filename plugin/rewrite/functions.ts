// Gives a function its two ways to run. Only its body changes, so it stays the same kind of function in the same place.
import {types as t} from '@babel/core';
import type {Frame} from '../analyse/frames';
import type {Names} from '../names';
import {Mark} from '../protocol';
import {declare, hasType, invoke, keyName, placed} from '../syntax';
import type {Variables} from './calls';
import {captureLexicals} from './lexicals';
import type {PluginOptions} from './top-level';

/** Each level of nesting copies the levels inside it, so a limit keeps the output linear in the input. */
const MOST_LEVELS_COPIED = 3;

/** A function as it was written. */
export interface Ordinary {
  params: t.Function['params'];
  body: t.Statement[];
  /** Whether foreign callers can run it. If not, it serves only where the function is sent as text. */
  isEnough: boolean;
}

interface Context {
  ordinary: Ordinary | undefined;
  variables: Variables;
  names: Names;
}

export function copyOrdinary(frame: Frame, canRun: boolean, {isDebugged}: PluginOptions): Ordinary | undefined {
  const {path, namesStep, height} = frame;
  const fn = path.node as t.Function;
  const isEnough = canRun && !isDebugged;
  if (namesStep || fn.generator || (!isEnough && height > MOST_LEVELS_COPIED)) return undefined;
  // Coverage would count the lines of a copy that does not run as missed, so it gets no positions.
  const copy = <N extends t.Node>(node: N): N => t.cloneNode(node, true, isDebugged);
  return {params: fn.params.map((param) => copy(param)), body: statementsOf(copy(fn.body)), isEnough};
}

export function rewriteFunction(frame: Frame, context: Context): void {
  const fn = frame.path.node as t.Function;
  const directives = t.isBlockStatement(fn.body) ? fn.body.directives : [];
  const body = [...declareVariables(frame, context.variables), ...statementsOf(fn.body)];
  const statements = fn.async ? asyncBody(body, context) : twoWayBody(frame, body, context);
  // The parameters of an async function run before its body, and what they call would take what its caller said.
  const isUnmarked = fn.async && !fn.params.every((param) => t.isIdentifier(param));
  const mark = t.expressionStatement(t.stringLiteral(fn.async ? Mark.async : Mark.plain));
  // Without the position of its closing brace, coverage cannot tell that a function was never called.
  fn.body = placed(t.blockStatement(isUnmarked ? statements : [...statements, mark], directives), fn.body);
}

/**
 * Keeps the text of an arrow from ending in the mark of a function inside it.
 *
 *     (a) => (b) => sh(b)  →  (a) => { return (b) => sh(b); }
 */
export function giveBlockBody({path: {node}}: Frame): void {
  if (t.isArrowFunctionExpression(node) && t.isExpression(node.body))
    node.body = placed(t.blockStatement(statementsOf(node.body)), node.body);
}

export function declareVariables(frame: Frame, variables: Variables): t.Statement[] {
  return (variables.get(frame) ?? []).map((name) => declare('var', name));
}

function statementsOf(body: t.Function['body']): t.Statement[] {
  return t.isBlockStatement(body) ? body.body : [placed(t.returnStatement(body), body)];
}

// async function f() { … }  →  async function f() { const _use = _tooling.enterAsync(); … }
function asyncBody(body: t.Statement[], {ordinary, names}: Context): t.Statement[] {
  const enter = declare('const', names.use, invoke(names.runtime, 'enterAsync'));
  if (!ordinary) return [enter, ...body];
  const asWritten = t.callExpression(t.arrowFunctionExpression([], t.blockStatement(ordinary.body), true), []);
  return [t.ifStatement(hasType(names.runtime, 'undefined'), t.returnStatement(asWritten)), enter, ...body];
}

/**
 * `leave` hands the generator to a caller that can wait, and runs it blocking for any other.
 *
 *     function f(a) { … }
 *     function f(a) { const _use = _tooling.enter(); return _tooling.leave(_use, function* (a) { … }.call(this, a)); }
 */
function twoWayBody(frame: Frame, body: t.Statement[], {ordinary, names}: Context): t.Statement[] {
  const fn = frame.path.node as t.Function;
  const generator = t.functionExpression(
    stackName(frame, names),
    fn.params as t.FunctionParameter[],
    placed(t.blockStatement(body), fn.body),
    true,
  );
  const isSimple = fn.params.every((param) => t.isIdentifier(param));
  fn.params = isSimple ? fn.params.map((param) => t.cloneNode(param)) : standInParameters(fn.params, names);
  const twoWay = [
    declare('const', names.use, invoke(names.runtime, 'enter')),
    ...captureLexicals(frame, generator, names),
    t.returnStatement(invoke(names.runtime, 'leave', [t.identifier(names.use), startGenerator(frame, generator)])),
  ];
  if (!ordinary) return twoWay;

  const asWritten = t.arrowFunctionExpression(
    distinct(ordinary.params) as t.Pattern[],
    t.blockStatement(ordinary.body),
  );
  const runAsWritten = t.returnStatement(t.callExpression(asWritten, forward(distinct(fn.params))));
  if (!ordinary.isEnough) return [t.ifStatement(hasType(names.runtime, 'undefined'), runAsWritten), ...twoWay];
  const isAsked = t.logicalExpression('&&', hasType(names.runtime, 'object'), invoke(names.runtime, 'asked'));
  // Stage 2 wraps the whole of a body that has a `using`, which would hide the mark.
  const disposes = ordinary.body.some((statement) => t.isVariableDeclaration(statement, {kind: 'using'}));
  return [
    t.ifStatement(isAsked, t.blockStatement(twoWay)),
    ...(isSimple && !disposes ? ordinary.body : [runAsWritten]),
  ];
}

/** `function (_, _, c)` may repeat a name, and an arrow may not. */
function distinct(params: t.Function['params']): t.Function['params'] {
  const keyed = params.map((param) => [t.isIdentifier(param) ? param.name : param, param] as const);
  return [...new Map<unknown, (typeof params)[number]>(keyed).values()];
}

/**
 * Defaults and patterns can run script code, which must not happen before `enter`. These keep the same `length`.
 *
 *     ({a}, b = f())  →  (arg1, ...args2)
 */
function standInParameters(params: t.Function['params'], names: Names): Array<t.Identifier | t.RestElement> {
  const firstOptional = params.findIndex((param) => t.isAssignmentPattern(param) || t.isRestElement(param));
  const required = firstOptional < 0 ? params : params.slice(0, firstOptional);
  return [...required.map(() => t.identifier(names.fresh('arg'))), t.restElement(t.identifier(names.fresh('args')))];
}

function forward(params: t.Function['params']): Array<t.Expression | t.SpreadElement> {
  return params.map((param) =>
    t.isRestElement(param)
      ? t.spreadElement(t.cloneNode(param.argument as t.Identifier))
      : t.cloneNode(param as t.Identifier),
  );
}

function startGenerator({path, lexical}: Frame, generator: t.FunctionExpression): t.Expression {
  if (lexical.has('arguments') && !path.isArrowFunctionExpression()) {
    return invoke(generator, 'apply', [t.thisExpression(), t.identifier('arguments')]);
  }
  const args = forward((path.node as t.Function).params);
  return lexical.has('this')
    ? invoke(generator, 'call', [t.thisExpression(), ...args])
    : t.callExpression(generator, args);
}

/** A name for stack traces, which drop the prefix. The function's own name would hide the function from its body. */
function stackName({path: {node, parent}}: Frame, names: Names): t.Identifier | null {
  const id = ('id' in node && node.id) || (t.isVariableDeclarator(parent) && parent.id);
  const member = t.isMethod(node) ? node : t.isProperty(parent) ? parent : undefined;
  const name = id && t.isIdentifier(id) ? id.name : member && keyName(member)?.replace('#', '');
  return name && /^[\w$]+$/.test(name) ? t.identifier(`${names.runtime}$$${name}`) : null;
}
