// Hands each note to the runtime when its function is made. This comes last, so that no analysis has to see through it.
import {types as t} from '@babel/core';
import type {Names} from '../names';
import {keyName, methodName} from '../syntax';
import {dot, ifRuntime, placed} from '../build';
import {handsEnvOn, noteOn, type Note} from './find';

export function describeClosures(program: t.Program, names: Names): void {
  /** Where a function is sent as text there is no runtime. */
  function runtimeCall(method: string, args: t.Expression[], isNested: boolean): t.Expression {
    const callee = dot(names.runtime, method);
    const guarded = isNested ? ifRuntime(names.runtime, callee) : callee;
    return placed(t.callExpression(guarded, args), args[0]!);
  }

  function described(value: t.Expression, note: Note, key?: string): t.Expression {
    const args = [value, closureOf(note), ...(key === undefined ? [] : [t.stringLiteral(key)])];
    return runtimeCall('describe', args, note.isNested);
  }

  function replacementOf(node: t.Node, ancestors: t.Node[]): t.Node {
    const note = noteOn(node);
    // process.env.MODE  →  _tooling.observed(process.env).MODE
    if (isEnvironment(node, names)) {
      if (!isRead(node, ancestors)) return node;
      const observed = runtimeCall('observed', [node], true);
      return isCloned(ancestors) ? t.objectExpression([t.spreadElement(observed)]) : observed;
    }
    // {build() { … }}  →  _tooling.describe({build() { … }}, () => ({ … }), 'build')
    if (t.isObjectExpression(node)) {
      let holder: t.Expression = node;
      for (const member of node.properties) {
        if (t.isObjectMethod(member) && noteOn(member)) holder = described(holder, noteOn(member)!, keyName(member));
      }
      return note ? described(holder, note) : holder;
    }
    // class A { … }  →  class A { static { _tooling.describeClass(this, () => ({ … })); } … }
    if (note && t.isClass(node)) {
      const privates = node.body.body.flatMap((member) => (t.isClassPrivateProperty(member) ? member.key.id.name : []));
      const call = runtimeCall('describeClass', [t.thisExpression(), closureOf(note, privates)], true);
      node.body.body.unshift(t.staticBlock([t.expressionStatement(call)]));
    }
    // () => version  →  _tooling.describe(() => version, () => ({code: '…', names: [[() => version, 'version']]}))
    if (note && t.isFunction(node) && t.isExpression(node))
      return described(keepingName(node, ancestors.at(-1)!), note);
    return node;
  }

  // function build() { … }  →  _tooling.describe(build, () => ({ … })); function build() { … }
  function hoistedFor(node: t.Node | null): t.Statement[] {
    if (!t.isFunctionDeclaration(node) || !noteOn(node)) return [];
    return [t.expressionStatement(described(t.identifier(node.id!.name), noteOn(node)!))];
  }

  function visit(node: t.Node, ancestors: t.Node[]): t.Node {
    const fields = node as unknown as Record<string, t.Node | Array<t.Node | null> | undefined>;
    ancestors.push(node);
    for (const key of t.VISITOR_KEYS[node.type] ?? []) {
      const value = fields[key];
      if (Array.isArray(value))
        fields[key] = [...value.flatMap(hoistedFor), ...value.map((item) => item && visit(item, ancestors))];
      else if (value) fields[key] = visit(value, ancestors);
    }
    ancestors.pop();
    return replacementOf(node, ancestors);
  }
  visit(program, []);
}

/** Builds a function that gives a `Closure`, so that nothing is made or read until a key is needed. */
function closureOf({code, names, usesThis, unknown}: Note, privates: string[] = []): t.Expression {
  const named = [...names.values()].map(({variable, path}) => {
    const read = t.arrowFunctionExpression([], variable === 'this' ? t.thisExpression() : t.identifier(variable));
    return t.arrayExpression([read, ...path.map((key) => t.stringLiteral(key))]);
  });
  const readPrivate = (name: string): t.Expression =>
    t.arrowFunctionExpression(
      [t.identifier('own')],
      t.memberExpression(t.identifier('own'), t.privateName(t.identifier(name))),
    );
  const fields = {
    code: t.stringLiteral(code),
    names: t.arrayExpression(named),
    usesThis: usesThis && t.booleanLiteral(true),
    privates: privates.length > 0 && t.arrayExpression(privates.map(readPrivate)),
    unknown: unknown && t.stringLiteral(unknown),
  };
  const properties = Object.entries(fields).flatMap(([key, value]) =>
    value ? t.objectProperty(t.identifier(key), value) : [],
  );
  return t.arrowFunctionExpression([], t.objectExpression(properties));
}

/**
 * As an argument, a function would no longer take the name of its variable.
 *
 *     const build = () => {}  →  const build = {['build']: () => {}}['build']
 */
function keepingName(fn: t.Expression, parent: t.Node): t.Expression {
  const isAssignment = t.isAssignmentPattern(parent) || t.isAssignmentExpression(parent);
  const target = t.isVariableDeclarator(parent) ? parent.id : isAssignment ? parent.left : undefined;
  const name = t.isProperty(parent) ? keyName(parent) : t.isIdentifier(target) ? target.name : undefined;
  if (name === undefined) return fn;
  const holder = t.objectExpression([t.objectProperty(t.stringLiteral(name), fn, true)]);
  return t.memberExpression(holder, t.stringLiteral(name), true);
}

function isEnvironment(node: t.Node, {runtime}: Names): node is t.MemberExpression {
  if (methodName(node) !== 'env') return false;
  return t.matchesPattern(node, 'process.env') || t.matchesPattern(node, `${runtime}.globals.env`);
}

function isRead(env: t.Node, ancestors: t.Node[]): boolean {
  const parent = ancestors.at(-1);
  const holder = t.isSpreadElement(parent) ? ancestors.at(-3) : parent;
  if (handsEnvOn(holder)) return false;
  return !(t.isAssignmentExpression(parent) && parent.left === env);
}

/** Cloning refuses the stand-in, which is a proxy, so it gets a copy. */
function isCloned(ancestors: t.Node[]): boolean {
  const isHolder = (node: t.Node): boolean =>
    t.isObjectExpression(node) ||
    t.isArrayExpression(node) ||
    (t.isObjectProperty(node) && keyName(node) !== 'workerData');
  const user = ancestors.findLast((node) => !isHolder(node));
  if (!t.isCallExpression(user)) return t.isObjectProperty(user);
  return t.isIdentifier(user.callee, {name: 'structuredClone'}) || methodName(user.callee) === 'postMessage';
}
