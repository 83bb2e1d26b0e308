import {types as t, type NodePath} from '@babel/core';
import type {Binding} from '@babel/traverse';
import {isBuiltin} from 'node:module';
import {GLOBALS, type GlobalName} from '../globals';
import type {Names} from '../names';
import {isMember, methodName} from '../syntax';

/**
 * Whose methods a value has. Those of a `builtin` never reach a step, those of a `local` value are defined in this file
 * or by the language, and those of an `imported` one may be any script file's.
 */
export type Origin = 'builtin' | 'local' | 'imported' | 'unknown';

/** What the survey of a file has found out about its names. */
export interface Known {
  /** The binding of each identifier that reads, declares or assigns a variable of the script's. */
  bindings: Map<t.Node, Binding>;
  /** The specifier of each call that imports or requires. */
  loads: Map<t.Node, string>;
}

export function originOf(value: t.Node, file: Known, depth = 0): Origin {
  // Declarations can name each other in a circle.
  if (depth > 8) return 'unknown';
  const follow = (next: t.Node): Origin => originOf(next, file, depth + 1);
  const specifier = file.loads.get(value);
  if (specifier !== undefined) return isBuiltin(specifier) ? 'builtin' : 'imported';
  if (t.isLiteral(value) || t.isBinaryExpression(value)) return 'builtin';
  if (t.isArrayExpression(value)) return 'local';
  if (t.isObjectExpression(value)) return value.properties.some((p) => t.isSpreadElement(p)) ? 'unknown' : 'local';
  if (t.isClass(value)) return value.superClass ? 'unknown' : 'local';
  if (t.isAwaitExpression(value)) return follow(value.argument);
  if (t.isNewExpression(value)) {
    const origin = follow(value.callee);
    return origin === 'builtin' ? 'local' : origin;
  }
  if (isMember(value)) {
    const origin = follow(value.object);
    return origin === 'local' ? 'unknown' : origin;
  }
  if (!t.isIdentifier(value)) return 'unknown';

  const binding = file.bindings.get(value);
  if (!binding) return isBuiltinName(value.name) ? 'builtin' : 'unknown';
  if (!binding.constant) return 'unknown';
  const declared = binding.path.node;
  if (t.isClassDeclaration(declared)) return follow(declared);
  if (!t.isVariableDeclarator(declared) || !declared.init) return 'unknown';
  const origin = follow(declared.init);
  return origin === 'local' && !t.isIdentifier(declared.id) ? 'unknown' : origin;
}

/** What a running script has put on `globalThis` is enumerable. Of the built-in functions, only these are. */
const ENUMERABLE_BUILTINS =
  /^((set|clear)(Timeout|Interval|Immediate)|queueMicrotask|structuredClone|atob|btoa|fetch|performance|crypto)$/;

export function isBuiltinName(name: string): boolean {
  if (Object.hasOwn(GLOBALS, name)) return GLOBALS[name as GlobalName].kind !== 'step';
  const isHidden = Object.hasOwn(globalThis, name) && !Object.prototype.propertyIsEnumerable.call(globalThis, name);
  return isHidden ? !['globalThis', 'module', 'exports', 'require'].includes(name) : ENUMERABLE_BUILTINS.test(name);
}

/** What a `require` or an import loads. It is `.` when that is known only at run time. */
export function specifierOf(call: NodePath, names: Names): string | undefined {
  if (!call.isCallExpression()) return undefined;
  const {callee, arguments: args} = call.node;
  const imports =
    t.isImport(callee) || (methodName(callee) === 'import' && t.matchesPattern(callee, `${names.runtime}.import`));
  if (!imports && !(t.isIdentifier(callee, {name: 'require'}) && !call.scope.getBinding('require'))) return undefined;
  return t.isStringLiteral(args[0]) ? args[0].value : '.';
}

export function isScriptSpecifier(specifier: string): boolean {
  return /^([./#]|file:)/.test(specifier) && !specifier.endsWith('.json');
}
