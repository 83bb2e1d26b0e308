import {types as t, type NodePath} from '@babel/core';
import traverse from '@babel/traverse';
import type {Names} from '../names';
import {child, globalAt, isAssigned, isCallee, isMember, keyName, methodName, type Call} from '../syntax';
import {Frames, type Frame} from './frames';
import {isScriptSpecifier, specifierOf, type Known} from './origin';

/** What one walk over the file finds. Lists have inner nodes first, which is the order of rewriting. */
export interface Survey extends Known {
  /** The values that the file gives to each property name. */
  properties: Map<string, NodePath[]>;
  /** Any of these may be a computed property name. */
  strings: Set<string>;
  /** Whether values can pass between this file and other script files. */
  sharesValues: boolean;
  /** The same as `freeNames`, by their nodes. */
  freePaths: Map<t.Node, NodePath>;
  frames: Frames;
  calls: Array<NodePath<Call>>;
  awaits: Array<NodePath<t.AwaitExpression>>;
  tries: Array<NodePath<t.TryStatement>>;
  /** Each use of a name that the script has not declared. */
  freeNames: Array<NodePath<t.Identifier>>;
  hasExports: boolean;
  /** What it imports or requires. */
  specifiers: Set<string>;
}

export function survey(file: t.File, names: Names): Survey {
  const frames = new Frames();
  const found: Survey = {
    frames,
    calls: [],
    awaits: [],
    tries: [],
    freeNames: [],
    properties: new Map(),
    strings: new Set(),
    bindings: new Map(),
    loads: new Map(),
    freePaths: new Map(),
    sharesValues: false,
    hasExports: false,
    specifiers: new Set(),
  };

  function define(name: string | undefined, value: NodePath): void {
    if (name === undefined || !value.node) return;
    if (!found.properties.has(name)) found.properties.set(name, []);
    found.properties.get(name)!.push(value);
  }

  function useLexical(path: NodePath, name: 'this' | 'arguments' | 'super'): void {
    for (const frame of frames.sharingThis(path)) {
      if (frame.lexical.has(name)) return;
      frame.lexical.add(name);
    }
  }

  /** For code that would mean something else inside a generator. */
  function keepOrdinary(path: NodePath): void {
    for (const frame of frames.sharingThis(path)) if (frame.kind === 'plain') frame.kind = 'blocking';
  }

  const haveCalledSuper = new Set<Frame | undefined>();
  const ownerOfThis = (path: NodePath): Frame | undefined => [...frames.sharingThis(path)].at(-1);

  /** A generator is given its `this` at the start, and before `super()` there is none to give. */
  function useThis(path: NodePath): void {
    useLexical(path, 'this');
    const owner = ownerOfThis(path);
    if (owner && isDerivedConstructor(owner.path) && !haveCalledSuper.has(owner)) keepOrdinary(path);
  }

  traverse(file, {
    'Program|Function': {
      enter: (path: NodePath) => frames.enter(path as NodePath<t.Function>),
      exit: (path: NodePath) => frames.exit(path),
    },
    'CallExpression|OptionalCallExpression|TaggedTemplateExpression': {
      exit(path: NodePath) {
        const {callee} = path.node as t.CallExpression;
        if (t.isIdentifier(callee, {name: 'eval'}) && !found.bindings.has(callee)) return keepOrdinary(path);
        if (t.isSuper(callee)) haveCalledSuper.add(ownerOfThis(path));
        found.calls.push(path as NodePath<Call>);
        const specifier = specifierOf(path, names);
        if (specifier === undefined) return;
        found.loads.set(path.node, specifier);
        found.specifiers.add(specifier);
        found.sharesValues ||= isScriptSpecifier(specifier);
      },
    },
    AwaitExpression: {exit: (path) => void found.awaits.push(path)},
    TryStatement: {exit: (path) => void found.tries.push(path)},
    Identifier(path) {
      const {name} = path.node;
      if (isPropertyName(path)) return;
      if (name === 'yield') keepOrdinary(path);
      // The name of a declaration belongs to the scope round it.
      const {scope} = path.key === 'id' && t.isDeclaration(path.parent) ? path.parentPath.parentPath! : path;
      const binding = scope.getBinding(name);
      if (binding) found.bindings.set(path.node, binding);
      if (!t.isReferenced(path.node, path.parent, path.parentPath.parent)) return;
      if (binding) return;
      found.freePaths.set(path.node, path);
      if (name === 'arguments' && methodName(path.parent) === 'callee') keepOrdinary(path);
      if (name === 'arguments') return useLexical(path, name);
      found.freeNames.push(path);
      if (globalAt(path)?.kind === 'step' && !globalAt(path)!.givesWay) frames.around(path).namesStep = true;
      if (name === 'exports' || path.parentPath.matchesPattern('module.exports')) {
        found.hasExports = found.sharesValues = true;
      }
    },
    ThisExpression: useThis,
    Super(path) {
      useThis(path);
      useLexical(path, 'super');
      if (!isReadOrCalled(path.parentPath)) keepOrdinary(path);
    },
    MetaProperty: keepOrdinary,
    ForOfStatement(path) {
      if (path.node.await && !path.getFunctionParent()) frames.around(path).kind = 'async';
    },
    VariableDeclaration(path) {
      if (path.node.kind === 'await using' && !path.getFunctionParent()) frames.around(path).kind = 'async';
    },
    StringLiteral: (path) => void found.strings.add(path.node.value),
    Method: (path) => define(keyName(path.node), path),
    Property(path) {
      if (!t.isObjectPattern(path.parent)) define(keyName(path.node), child(path, 'value'));
    },
    AssignmentExpression(path) {
      if (isMember(path.node.left)) define(keyName(path.node.left), path.get('right'));
    },
  });
  return found;
}

/** What a name that is never reassigned was declared as. Any other expression stands for itself. */
export function constantValue(node: t.Node, {bindings}: Survey): t.Node {
  const binding = bindings.get(node);
  if (!binding?.constant || binding.kind === 'param') return node;
  const declared = binding.path.node;
  if (!t.isVariableDeclarator(declared)) return declared;
  const value = (t.isIdentifier(declared.id) && declared.init) || node;
  // const a = exports.a = …
  return t.isAssignmentExpression(value, {operator: '='}) ? value.right : value;
}

function isPropertyName({key, parent}: NodePath): boolean {
  return (key === 'key' || key === 'property') && !('computed' in parent && parent.computed);
}

function isDerivedConstructor(fn: NodePath): boolean {
  return fn.isClassMethod({kind: 'constructor'}) && Boolean((fn.parentPath.parent as t.Class).superClass);
}

function isReadOrCalled(member: NodePath): boolean {
  if (!member.isMemberExpression()) return false;
  if (isCallee(member)) return t.isCallExpression(member.parent);
  return !isAssigned(member) && !t.isUnaryExpression(member.parent, {operator: 'delete'});
}
