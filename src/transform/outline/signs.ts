// Tells code that reads flags from code that only looks like it. In doubt it does not, so --dry-run stays a dry run.
import {types as t, type NodePath} from '@babel/core';
import {isBuiltin} from 'node:module';
import {argumentsOf, calleeOf, child, freeName, globalAt, isCall, isMember, methodName} from '../../../plugin/syntax';
import type {Destination} from './flow';
import {textOf} from './owner';

/** These can read `process.argv` by themselves. */
export const PARSER_PACKAGES =
  /^(npm:)?(yargs|commander|@commander-js|meow|cac|arg|sade|citty|cleye|nopt|command-line-args|argparse|docopt|zx)($|[/@])/;
const MOST_ALIASES = 8;

export function isLookedFor({kind, path}: Destination): boolean {
  return kind === 'test' || (kind === 'function' && !followsWord(path) && !isOutput(calleeOf(path.parentPath!)));
}

/** Stricter than `isLookedFor`: what is only handed to some function does not count. */
export function isSearchedFor({kind, path}: Destination): boolean {
  const method = kind === 'function' ? methodName(calleeOf(path.parentPath!).node) : undefined;
  return kind === 'test' || ['includes', 'indexOf', 'has', 'startsWith'].includes(method ?? '');
}

/** As in `run('npm', 'publish', '--dry-run')`, which is a command whatever `run` may be. */
export function followsWord({inList, container, key}: NodePath): boolean {
  const earlier = inList ? (container as t.Node[]).slice(0, key as number) : [];
  return earlier.some((node) => t.isStringLiteral(node) && /^[^-]{2}/.test(node.value));
}

function isOutput(callee: NodePath): boolean {
  const root = isMember(callee.node) ? child(callee, 'object') : callee;
  const name = freeName(root) ?? '';
  return (globalAt(root) !== undefined && name !== 'argv') || name === 'console' || name === 'JSON';
}

/** As `minimist` or `program.parse` is. A parser in a script file shows by its own code. */
export function isFromPackage(path: NodePath, depth = 0): boolean {
  const follow = (next: NodePath): boolean => depth < MOST_ALIASES && isFromPackage(next, depth + 1);
  const isPackage = (specifier = '.'): boolean => !/^[./#]/.test(specifier) && !isBuiltin(specifier);
  if (isMember(path.node)) return follow(child(path, 'object'));
  if (path.isAwaitExpression()) return follow(child(path, 'argument'));
  if (path.isNewExpression()) return follow(child(path, 'callee'));
  if (isCall(path.node)) {
    const loads = calleeOf(path).isImport() || freeName(calleeOf(path)) === 'require';
    return loads ? isPackage(textOf(argumentsOf(path)[0])) : follow(calleeOf(path));
  }
  const declared = path.isIdentifier() ? path.scope.getBinding(path.node.name)?.path : undefined;
  if (t.isImportDeclaration(declared?.parent)) return isPackage(declared.parent.source.value);
  return declared?.isVariableDeclarator() === true && follow(child(declared, 'init'));
}

/** The `'--'` in `word.startsWith('--')`, unless that only serves to leave flags out. */
export function picksOutFlags({parent, parentPath}: NodePath): boolean {
  if (!t.isCallExpression(parent) || methodName(parent.callee) !== 'startsWith') return false;
  const outer = parentPath!.parentPath!;
  return !(outer.isUnaryExpression({operator: '!'}) && t.isFunction(outer.parent));
}

/** The text in `'--' + name` or `--${name}`. */
export function buildsFlag({node, parent, key}: NodePath): boolean {
  if (t.isTemplateLiteral(node)) return node.expressions.length > 0 && node.quasis[0]!.value.raw === '--';
  return t.isStringLiteral(node, {value: '--'}) && key === 'left' && t.isBinaryExpression(parent, {operator: '+'});
}
