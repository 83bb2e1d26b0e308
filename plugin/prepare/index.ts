import {types as t, type NodePath} from '@babel/core';
import {BRINGS_GLOBALS, GLOBALS} from '../globals';
import type {Names} from '../names';
import {
  argumentsOf,
  calleeOf,
  compileError,
  contains,
  freeName,
  globalAt,
  isAssigned,
  isInWith,
  isNamedStep,
  isReference,
  methodName,
} from '../syntax';
import {dot, invoke, placed} from '../build';
import {deferArguments} from './deferred';
import {convertModule, type Exports} from './modules';

/** Turns the forms that have a meaning of their own in a script into ordinary calls and functions. */
export function prepare(program: NodePath<t.Program>, names: Names): Exports | undefined {
  const moduleExports = convertModule(program, names);
  hoistBlockFunctions(program);
  let isBrought: boolean | undefined;
  const hasForeignGlobals = (): boolean => (isBrought ??= bringsGlobals(program.node));
  const done = new Set<t.Node>();
  program.traverse({
    Identifier(path) {
      const global = globalAt(path);
      if (!global || done.has(path.node)) return;
      done.add(path.node);
      if (isAssigned(path) && !global.givesWay) {
        const {name} = path.node;
        throw compileError(path, `${name} is a script global and cannot be assigned. Declare your own: let ${name}`);
      }
      // env.NAME = value  →  _tooling.globals.envToChange.NAME = value
      if (path.node.name === 'env' && hasMembersChanged(path) && !isInWith(path)) {
        path.replaceWith(placed(dot(dot(names.runtime, 'globals'), 'envToChange'), path.node));
      }
      if (global.defers && t.isReferenced(path.node, path.parent, path.parentPath.parent)) {
        deferArguments(path, global.defers, names);
      }
    },
    // pwd();  →  echo(pwd());
    ExpressionStatement(path) {
      if (!program.scope.hasGlobal('pwd')) return;
      const expression = path.get('expression');
      const call = expression.isAwaitExpression() ? expression.get('argument') : expression;
      if (call.isCallExpression() && freeName(calleeOf(call)) === 'pwd' && !hasForeignGlobals()) {
        call.replaceWith(invoke(dot(names.runtime, 'globals'), 'echo', [call.node]));
      }
    },
    CallExpression(path) {
      // Paths are slow to get.
      if (!t.isIdentifier(path.node.callee, {name: 'echo'}) && methodName(path.node.callee) !== 'from') return;
      const callee = calleeOf(path);
      const [, mapper] = argumentsOf(path);
      // Called directly, it must not take its last two arguments for those that `forEach` adds.
      const looksLikeForEach = path.node.arguments.length === 3 && path.node.arguments.slice(1).every(isReference);
      if (looksLikeForEach && freeName(callee) === 'echo' && !isInWith(path) && !hasForeignGlobals()) {
        callee.replaceWith(placed(dot(names.runtime, 'print'), callee.node));
      }
      // Array.from(files, readFile)  →  Array.from(files, (item) => readFile(item))
      if (callee.matchesPattern('Array.from') && mapper?.isExpression() && isNamedStep(mapper)) {
        const item = names.fresh('item');
        const call = placed(t.callExpression(mapper.node, [t.identifier(item)]), mapper.node);
        mapper.replaceWith(t.arrowFunctionExpression([t.identifier(item)], call));
      }
    },
    // [Symbol.dispose]() { … }  →  [Symbol.dispose]() { try {} finally { … } }, so that it runs when cancelled too
    Function(path) {
      if (!isDisposer(path.isMethod() ? path.node : path.parent)) return;
      const {body} = path.node;
      const block = t.isBlockStatement(body) ? body : t.blockStatement([t.returnStatement(body)]);
      path.node.body = t.blockStatement([t.tryStatement(t.blockStatement([]), null, block)]);
    },
    // import.meta  →  _tooling.meta
    MetaProperty(path) {
      if (path.node.meta.name === 'import') path.replaceWith(dot(names.runtime, 'meta'));
    },
  });
  return moduleExports;
}

function hasMembersChanged({key, listKey, parentPath}: NodePath): boolean {
  if (listKey === 'arguments') return key === 0 && calleeOf(parentPath!).matchesPattern('Object.assign');
  if (key !== 'object' || !parentPath!.isMemberExpression()) return false;
  return isAssigned(parentPath) || parentPath.parentPath.isUnaryExpression({operator: 'delete'});
}

function bringsGlobals(program: t.Program): boolean {
  return contains(program, (node) => t.isStringLiteral(node) && BRINGS_GLOBALS.test(node.value));
}

function isDisposer(member: t.Node): boolean {
  const keys = ['Symbol.dispose', 'Symbol.asyncDispose'];
  return 'key' in member && keys.some((key) => t.matchesPattern(member.key, key));
}

/**
 * In sloppy code a function in a block is a variable of the whole function too. Babel's scopes do not know that.
 *
 *     if (a) { function retry() {} }  →  var retry; if (a) { function retry() {} }
 */
function hoistBlockFunctions(program: NodePath<t.Program>): void {
  const isFreeAndBound = (name: string): boolean => program.scope.hasGlobal(name) && program.scope.hasReference(name);
  if (!Object.keys(GLOBALS).some(isFreeAndBound)) return;
  program.traverse({
    FunctionDeclaration(path) {
      const {id, async, generator} = path.node;
      if (!id || async || generator || !Object.hasOwn(GLOBALS, id.name) || path.parentPath.isInStrictMode()) return;
      const scope = path.parentPath.scope.getFunctionParent() ?? program.scope;
      if (!scope.hasBinding(id.name, true)) scope.push({id: t.identifier(id.name), kind: 'var'});
    },
  });
}
