// Defaults and patterns can run script code, which must not happen before a function has heard what its caller said.
import {types as t} from '@babel/core';
import type {Frame} from '../analyse/frames';
import type {Names} from '../names';
import {declare} from '../build';

type Params = t.Function['params'];

export interface Parameters {
  /** What the function itself takes. It keeps its `length`. */
  outer: Params;
  /** What its generator takes. */
  inner: Params;
  /** Gives the ordinary body its variables. Without it, that body needs a function of its own. */
  unpack?: t.Statement[];
}

export function splitParameters(frame: Frame, names: Names): Parameters {
  const {params} = frame.path.node as t.Function;
  if (!canStay(frame)) return {outer: standIns(params, names), inner: params};
  // ({a} = {}, b = 1) => …  →  (arg1 = {}, b = 1) => { var {a} = arg1; … }
  const inner = params.map((param) => (t.isAssignmentPattern(param) ? param.left : param)) as Params;
  const unpack: t.Statement[] = [];
  const outer = params.map((param, index) => {
    const target = t.cloneNode(inner[index]!);
    const id = t.isPattern(target) ? t.identifier(names.fresh('arg')) : target;
    if (id !== target) unpack.push(declare('var', target as t.LVal, t.cloneNode(id as t.Identifier)));
    return t.isAssignmentPattern(param) ? t.assignmentPattern(id as t.Identifier, param.right) : id;
  });
  return {outer, inner, unpack};
}

/** Whether the defaults can be evaluated first and the patterns later, with no difference. */
export function canStay({path, lexical}: Frame): boolean {
  const {params} = path.node as t.Function;
  if (params.every((param) => t.isIdentifier(param))) return true;
  // A function in the body wins over a parameter of its name, but not over a `var`.
  const isRedeclared = Object.values(path.scope.bindings).some(
    ({kind, constantViolations}) => kind === 'param' && constantViolations.some((write) => write.isFunction()),
  );
  const hasPatterns = params.some((param) => t.isPattern(t.isAssignmentPattern(param) ? param.left : param));
  const isFine = (param: t.Node): boolean =>
    t.isRestElement(param)
      ? t.isIdentifier(param.argument)
      : isInert(param) || (!hasPatterns && t.isAssignmentPattern(param) && t.isIdentifier(param.right));
  return !lexical.has('arguments') && !isRedeclared && params.every(isFine);
}

function isInert(target: t.Node | null): boolean {
  if (t.isAssignmentPattern(target)) return isInert(target.left) && isConstant(target.right);
  if (t.isObjectProperty(target)) return !target.computed && isInert(target.value);
  if (t.isObjectPattern(target)) return target.properties.every(isInert);
  if (t.isArrayPattern(target)) return target.elements.every(isInert);
  return t.isRestElement(target) ? isInert(target.argument) : true;
}

function isConstant(node: t.Node): boolean {
  if (t.isObjectExpression(node)) return node.properties.length === 0;
  if (t.isArrayExpression(node)) return node.elements.length === 0;
  if (t.isUnaryExpression(node)) return t.isNumericLiteral(node.argument);
  return t.isTemplateLiteral(node) ? node.expressions.length === 0 : t.isLiteral(node);
}

// ({a}, b = f())  →  (arg1, ...args2)
function standIns(params: Params, names: Names): Params {
  const firstOptional = params.findIndex((param) => t.isAssignmentPattern(param) || t.isRestElement(param));
  const required = firstOptional < 0 ? params : params.slice(0, firstOptional);
  return [...required.map(() => t.identifier(names.fresh('arg'))), t.restElement(t.identifier(names.fresh('args')))];
}

/** The arguments that pass these parameters on. */
export function forward(params: Params): Array<t.Expression | t.SpreadElement> {
  return params.map((param) =>
    t.isRestElement(param)
      ? t.spreadElement(t.cloneNode(param.argument as t.Identifier))
      : t.cloneNode((t.isAssignmentPattern(param) ? param.left : param) as t.Identifier),
  );
}

/** `function (_, _, c)` may repeat a name, and an arrow may not. */
export function distinct(params: Params): Params {
  const keyed = params.map((param) => [t.isIdentifier(param) ? param.name : param, param] as const);
  return [...new Map<unknown, Params[number]>(keyed).values()];
}
