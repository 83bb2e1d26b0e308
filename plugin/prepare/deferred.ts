import {types as t, type NodePath} from '@babel/core';
import type {Names} from '../names';
import {
  argumentsOf,
  child,
  compileError,
  evaluates,
  isCallee,
  isListMap,
  isMember,
  isReference,
  methodName,
} from '../syntax';
import {invoke, placed} from '../build';

/** Wraps the deferred arguments of a call to `step` in functions. */
export function deferArguments(step: NodePath<t.Identifier>, defers: 'body' | 'branches', names: Names): void {
  const {name} = step.node;
  if (t.isUnaryExpression(step.parent, {operator: 'typeof'})) return;
  if (defers === 'branches' && methodName(step.parent) === 'map') return;
  if (name === 'task' && ['run', 'jobs'].includes(methodName(step.parent) ?? '')) return;
  if (!isCallee(step) || t.isTaggedTemplateExpression(step.parent)) {
    const fix = `Call it by name, or wrap it: (body) => ${name}(…, body)`;
    throw compileError(step, `${name} cannot be aliased or passed on, because it defers its arguments. ${fix}`);
  }
  const args = argumentsOf(step.parentPath);
  if (defers === 'branches') deferBranches(args, names);
  else deferBody(name, args, names);
}

// retry(3, sh('make'))  →  retry(3, (ITERATION, MAX_ITERATIONS) => sh('make'))
function deferBody(step: string, args: NodePath[], names: Names): void {
  const body = args.at(-1);
  const isTaskWithoutBody = step === 'task' && args.length === 2 && body?.isObjectExpression();
  const lacksBody = args.length === 1 && step !== 'retry' && step !== 'defer';
  if (!body?.isExpression() || isTaskWithoutBody || lacksBody) return;
  if (step === 'task' && args.length === 2 && isReference(body.node)) return markVariable(body, names);
  const counters = step === 'retry' ? ['ITERATION', 'MAX_ITERATIONS'] : [];
  defer(
    body,
    counters.map((name) => counter(name, body, names)),
  );
}

const counterParameters = new WeakSet<t.Node>();

/** It hides the counter of an outer `retry`, but not a variable of the script's own. */
function counter(name: string, body: NodePath, names: Names): t.Identifier {
  const outer = body.scope.getBinding(name)?.identifier;
  const parameter = t.identifier(outer && !counterParameters.has(outer) ? names.fresh('unused') : name);
  counterParameters.add(parameter);
  return parameter;
}

function deferBranches(args: NodePath[], names: Names): void {
  args.forEach((arg, index) => {
    const mayBeOptions = index === 0 && args.length > 1;
    const mayBeNamed = index === args.length - 1 && index <= 1;
    if (mayBeOptions && (arg.isObjectExpression() || (isMember(arg.node) && isReference(arg.node)))) return;
    if (mayBeNamed && arg.isObjectExpression()) deferNamed(arg);
    else deferBranch(arg, names);
  });
}

// {lint: sh('eslint')}  →  {lint: () => sh('eslint')}
function deferNamed(branches: NodePath<t.ObjectExpression>): void {
  for (const property of branches.get('properties')) {
    if (!property.isObjectProperty()) continue;
    property.node.shorthand = false;
    defer(property.get('value'));
  }
}

function deferBranch(branch: NodePath, names: Names): void {
  const list = branch.isSpreadElement() ? branch.get('argument') : branch;
  // An array in the list of branches is one branch, whose value it is.
  if (list.isArrayExpression() && (branch.isSpreadElement() || branch.listKey === 'arguments')) {
    // [a(), b()]  →  [() => a(), () => b()]
    for (const element of list.get('elements')) if (element.node) deferBranch(element as NodePath, names);
  } else if (isListMap(list)) {
    // xs.map(build)  →  _tooling.each(xs, build)
    const items = child(list, 'callee.object').node as t.Expression;
    const given = list.isOptionalCallExpression() ? t.logicalExpression('??', items, t.arrayExpression()) : items;
    const each = invoke(names.runtime, 'each', [given]);
    each.arguments.push(...list.node.arguments);
    branch.replaceWith(placed(each, list.node));
  } else if (branch.isIdentifier()) {
    markVariable(branch, names);
  } else if (!branch.isSpreadElement()) {
    defer(branch);
  }
}

// jobs  →  _tooling.variable(() => jobs), since only its value tells options from a list or a body
function markVariable(variable: NodePath, names: Names): void {
  variable.replaceWith(
    invoke(names.runtime, 'variable', [t.arrowFunctionExpression([], variable.node as t.Expression)]),
  );
}

function defer(argument: NodePath, params: t.Identifier[] = []): void {
  if (evaluates(argument.node, 'YieldExpression')) {
    throw compileError(argument, 'A deferred argument runs later, so it cannot yield. Yield into a variable first.');
  }
  const awaits = evaluates(argument.node, 'AwaitExpression');
  argument.replaceWith(placed(t.arrowFunctionExpression(params, argument.node as t.Expression, awaits), argument.node));
}
