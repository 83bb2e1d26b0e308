import {types as t, type NodePath} from '@babel/core';
import {isBuiltin} from 'node:module';
import type {Names} from '../names';
import {argumentsOf, calleeOf, child, freeName, globalAt, isMember} from '../syntax';

/**
 * Whose methods a value has. Those of a `builtin` never reach a step, those of a `local` value are defined in this file
 * or by the language, and those of an `imported` one may be any script file's.
 */
export type Origin = 'builtin' | 'local' | 'imported' | 'unknown';

export function originOf(value: NodePath, names: Names, depth = 0): Origin {
  // Declarations can name each other in a circle.
  if (depth > 8) return 'unknown';
  const follow = (next: NodePath): Origin => originOf(next, names, depth + 1);
  const specifier = specifierOf(value, names);
  if (specifier !== undefined) return isBuiltin(specifier) ? 'builtin' : 'imported';
  if (value.isLiteral() || value.isBinaryExpression()) return 'builtin';
  if (value.isArrayExpression()) return 'local';
  if (value.isObjectExpression()) return value.node.properties.some((p) => t.isSpreadElement(p)) ? 'unknown' : 'local';
  if (value.isClass()) return value.node.superClass ? 'unknown' : 'local';
  if (value.isAwaitExpression()) return follow(value.get('argument'));
  if (value.isNewExpression()) {
    const origin = follow(value.get('callee'));
    return origin === 'builtin' ? 'local' : origin;
  }
  if (isMember(value.node)) {
    const origin = follow(child(value, 'object'));
    return origin === 'local' ? 'unknown' : origin;
  }
  if (!value.isIdentifier()) return 'unknown';

  const binding = value.scope.getBinding(value.node.name);
  if (!binding) return isBuiltinName(value) ? 'builtin' : 'unknown';
  if (!binding.constant) return 'unknown';
  if (binding.path.isClassDeclaration()) return follow(binding.path);
  if (!binding.path.isVariableDeclarator() || !binding.path.node.init) return 'unknown';
  const origin = follow(child(binding.path, 'init'));
  return origin === 'local' && !t.isIdentifier(binding.path.node.id) ? 'unknown' : origin;
}

/** What a running script has put on `globalThis` is enumerable. Of the built-in functions, only these are. */
const ENUMERABLE_BUILTINS =
  /^((set|clear)(Timeout|Interval|Immediate)|queueMicrotask|structuredClone|atob|btoa|fetch|performance|crypto)$/;

function isBuiltinName(path: NodePath<t.Identifier>): boolean {
  const global = globalAt(path);
  if (global) return global.kind !== 'step';
  const {name} = path.node;
  const isHidden = Object.hasOwn(globalThis, name) && !Object.prototype.propertyIsEnumerable.call(globalThis, name);
  return isHidden ? !['globalThis', 'module', 'exports', 'require'].includes(name) : ENUMERABLE_BUILTINS.test(name);
}

/** What a `require` or an import loads. It is `.` when that is known only at run time. */
export function specifierOf(call: NodePath, names: Names): string | undefined {
  if (!call.isCallExpression()) return undefined;
  const callee = calleeOf(call);
  const imports = callee.isImport() || callee.matchesPattern(`${names.runtime}.import`);
  if (!imports && freeName(callee) !== 'require') return undefined;
  const [specifier] = argumentsOf(call);
  return specifier?.isStringLiteral() ? specifier.node.value : '.';
}

export function isScriptSpecifier(specifier: string): boolean {
  return /^([./#]|file:)/.test(specifier) && !specifier.endsWith('.json');
}
