// Follows a list of arguments, or one word of it, to where it is used.
import {types as t, type NodePath} from '@babel/core';
import {calleeOf, child, isCall, isMember, keyName, methodName} from '../../../plugin/syntax';
import {isCommand, valueOf} from '../inspect/commands';

export interface Destination {
  path: NodePath;
  kind: 'command' | 'function' | 'test' | 'other';
  /** How many elements were dropped from its start on the way. */
  dropped: number;
}

const STARTS_PROGRAM = /^(exec|execFile|spawn|fork|execa|execaCommand)(Sync)?$/;
const SEARCHES = ['includes', 'indexOf', 'some', 'find'];
const PASSES_THROUGH =
  /^(SpreadElement|ArrayExpression|TemplateLiteral|LogicalExpression|TS(As|NonNull|Satisfies)Expression)$/;

export function destinationsOf(path: NodePath, dropped = 0, seen = new Set<t.Node>()): Destination[] {
  if (seen.has(path.node)) return [];
  seen.add(path.node);
  const outer = path.parentPath!;
  const {node} = outer;
  const end = (kind: Destination['kind']): Destination[] => [{path, kind, dropped}];
  const follow = (next: NodePath, more = 0): Destination[] => destinationsOf(next, dropped + more, seen);

  function into(target: NodePath | undefined, more = 0): Destination[] {
    if (target?.isAssignmentPattern()) return into(target.get('left'), more);
    if (target?.isRestElement()) return into(target.get('argument'), more);
    if (target?.isArrayPattern()) {
      const rest = target.get('elements').find((element) => element.isRestElement()) as NodePath | undefined;
      return into(rest, more + target.node.elements.length - 1);
    }
    const binding = target?.isIdentifier() ? target.scope.getBinding(target.node.name) : undefined;
    const uses = binding?.referencePaths.filter((use) => use.isIdentifier()) ?? [];
    return uses.flatMap((use) => follow(use, more));
  }

  if (PASSES_THROUGH.test(node.type) || t.isBinaryExpression(node, {operator: '+'})) return follow(outer);
  if (t.isConditionalExpression(node) && path.key !== 'test') return follow(outer);
  if (t.isVariableDeclarator(node)) return into(child(outer, 'id'));
  if (t.isAssignmentExpression(node)) return into(child(outer, 'left'));
  if (t.isTaggedTemplateExpression(node)) {
    if (methodName(node.tag) === 'raw') return follow(outer);
    return end(/^(echo|chalk)$/.test(rootNameOf(node.tag)) ? 'other' : 'command');
  }
  if (isTest(path)) return end('test');
  if (isMember(node) && path.key === 'object') {
    const more = outer.key === 'callee' ? droppedBy(outer.parent as t.CallExpression) : undefined;
    return more === undefined ? end('other') : follow(outer.parentPath!, more);
  }
  if (!isCall(node) || path.listKey !== 'arguments') return end('other');

  const callee = calleeOf(outer);
  const method = methodName(callee.node);
  if (isCommand(outer) || STARTS_PROGRAM.test(method ?? (callee.node as t.Identifier).name ?? ''))
    return end('command');
  if (method === 'concat' || method === 'raw' || method === 'quote') return follow(outer);
  if (method === 'push' || method === 'unshift') return into(child(callee, 'object'));
  const called = valueOf(callee);
  if (!called.isFunction()) return end('function');
  const params = called.get('params') as NodePath[];
  const param = params[path.key as number] ?? params.find((last) => last.isRestElement());
  return path.isSpreadElement() && !param?.isRestElement() ? end('other') : into(param);
}

// chalk.red.bold  →  'chalk'
function rootNameOf(node: t.Node): string {
  return isMember(node) ? rootNameOf(node.object) : t.isIdentifier(node) ? node.name : '';
}

/** It is compared, searched or looked up by, or it is a row for a parser. */
function isTest({parent, key}: NodePath): boolean {
  if (isMember(parent)) return key === 'property' || SEARCHES.includes(methodName(parent) ?? '');
  if (t.isObjectProperty(parent))
    return key === 'key' || /^(flags?|names?|long|short|alias)$/.test(keyName(parent) ?? '');
  return (
    t.isBinaryExpression(parent) || t.isSwitchCase(parent) || t.isNewExpression(parent) || t.isObjectMethod(parent)
  );
}

/** For a method whose result still holds the flags: how many elements it drops from the start. */
function droppedBy({callee, arguments: [first, second]}: t.CallExpression): number | undefined {
  const method = methodName(callee);
  if (method === 'slice') return second ? undefined : !first ? 0 : t.isNumericLiteral(first) ? first.value : undefined;
  const dropsOneWord = t.isFunction(first) && t.isBinaryExpression(first.body, {operator: '!=='});
  const dropsNothing = t.isIdentifier(first, {name: 'Boolean'});
  if (method === 'filter') return dropsOneWord || dropsNothing ? 0 : undefined;
  return ['join', 'concat', 'flat', 'split'].includes(method ?? '') ? 0 : undefined;
}
