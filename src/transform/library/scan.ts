// One quick walk over a syntax tree. Babel's own scopes take several times as long as parsing.
import {types as t} from '@babel/core';
import {GLOBALS} from '../../../plugin/globals';
import {COMMONJS_NAMES} from '../../../plugin/protocol';
import {isMember, keyName} from '../../../plugin/syntax';

interface Scope {
  parent?: Scope;
  /** Where a `var` goes. */
  isFunction: boolean;
  names: Set<string>;
}

interface Use {
  name: string;
  parent: t.Node;
  scope: Scope;
}

export interface Scanned {
  /** The specifiers that it requires. */
  requires: string[];
  /** The names of the properties and exports that it gives values to. */
  stored: string[];
}

const WATCHED = new Set<string>([...Object.keys(GLOBALS), ...COMMONJS_NAMES]);

/** Gives nothing if the file names a global, or loads code in a way that only a script file's loader can follow. */
export function scan(program: t.Program): Scanned | undefined {
  const stored = new Set<string>();
  const uses: Use[] = [];
  const top: Scope = {isFunction: true, names: new Set()};
  let needsRuntime = false;

  function declare(scope: Scope, target: t.Node): void {
    for (const name in t.getBindingIdentifiers(target)) if (WATCHED.has(name)) scope.names.add(name);
  }

  function visit(node: t.Node, parent: t.Node, outer: Scope): void {
    if (node.type === 'Identifier') {
      if (WATCHED.has(node.name) && t.isReferenced(node, parent)) uses.push({name: node.name, parent, scope: outer});
      return;
    }
    const isFunction = t.isFunction(node) || t.isStaticBlock(node);
    const opens = isFunction || t.isBlockParent(node) || t.isClass(node);
    const scope = opens && node !== program ? {parent: outer, isFunction, names: new Set<string>()} : outer;
    if (t.isVariableDeclaration(node)) declare(node.kind === 'var' ? functionOf(outer) : outer, node);
    else if (t.isImportDeclaration(node)) declare(outer, node);
    else if (t.isCatchClause(node) && node.param) declare(scope, node.param);
    else if (t.isFunction(node) || t.isClass(node)) {
      if ('id' in node && node.id) declare(t.isDeclaration(node) ? outer : scope, node.id);
      for (const param of 'params' in node ? node.params : []) declare(scope, param);
    }
    for (const name of namesStoredBy(node)) if (name !== undefined) stored.add(name === 'exports' ? 'default' : name);
    needsRuntime ||= t.isImport(node) || (t.isAwaitExpression(node) && functionOf(outer) === top);

    const fields = node as unknown as Record<string, t.Node | null | Array<t.Node | null>>;
    for (const key of t.VISITOR_KEYS[node.type] ?? []) {
      const field = fields[key];
      for (const inner of Array.isArray(field) ? field : [field]) if (inner) visit(inner, node, scope);
    }
  }
  visit(program, program, top);

  const specifiers: string[] = [];
  for (const {name, parent, scope} of uses) {
    if (isDeclared(name, scope)) continue;
    if (Object.hasOwn(GLOBALS, name)) return undefined;
    if (name !== 'require' || t.isUnaryExpression(parent, {operator: 'typeof'})) continue;
    const [specifier] = t.isCallExpression(parent) ? parent.arguments : [];
    if (!t.isStringLiteral(specifier)) return undefined;
    specifiers.push(specifier.value);
  }
  return needsRuntime ? undefined : {requires: specifiers, stored: [...stored]};
}

function namesStoredBy(node: t.Node): Array<string | undefined> {
  if (t.isMethod(node) || t.isProperty(node)) return [keyName(node)];
  if (t.isAssignmentExpression(node)) return isMember(node.left) ? [keyName(node.left)] : [];
  // Object.defineProperty(exports, 'name', …)
  if (t.isCallExpression(node)) return t.isStringLiteral(node.arguments[1]) ? [node.arguments[1].value] : [];
  if (t.isExportSpecifier(node)) return [t.isIdentifier(node.exported) ? node.exported.name : node.exported.value];
  if (t.isExportNamedDeclaration(node)) return Object.keys(t.getOuterBindingIdentifiers(node));
  return t.isExportDefaultDeclaration(node) ? ['default'] : [];
}

function functionOf(scope: Scope): Scope {
  return scope.isFunction ? scope : functionOf(scope.parent!);
}

function isDeclared(name: string, scope: Scope | undefined): boolean {
  return scope !== undefined && (scope.names.has(name) || isDeclared(name, scope.parent));
}
