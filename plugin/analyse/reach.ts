// Finds the calls that may reach a step. Both kinds of mistake are safe: a call that is wrongly kept is looked at again
// at run time, and one that is wrongly dropped blocks.
import {types as t, type NodePath} from '@babel/core';
import type {Binding} from '@babel/traverse';
import {isBuiltin} from 'node:module';
import {STEP_METHODS} from '../globals';
import type {Names} from '../names';
import {ARRAY_METHODS} from '../protocol';
import {argumentsOf, calleeOf, child, freeName, globalAt, isCallee, isMember, keyName, methodName} from '../syntax';
import {Implications} from './graph';
import {originOf, specifierOf} from './origin';

/** A call, function, variable or property name. It holds when calling that may reach a step. */
type Fact = t.Node | Binding | string | typeof ALWAYS;
const ALWAYS = Symbol('always');

const BUILTIN_METHODS = new Set(
  [Object, Function, Array, String, Number, BigInt, RegExp, Date, Map, Set, Promise, DataView, Buffer]
    .map((type): object => type.prototype)
    .concat(Object.getPrototypeOf(Uint8Array.prototype), {next: 0})
    .flatMap((prototype) => Object.getOwnPropertyNames(prototype)),
);

export interface FileFacts {
  /** The values that the file gives to each property name. */
  properties: Map<string, NodePath[]>;
  /** Any of these may be a computed property name. */
  strings: Set<string>;
  /** Whether values can pass between this file and other script files. */
  sharesValues: boolean;
}

export class Reach {
  private readonly graph = new Implications<Fact>(ALWAYS);
  private readonly seen = new Set<Fact>();
  private readonly unexplored: Array<[Fact, () => Fact[]]> = [];

  constructor(
    private readonly file: FileFacts,
    private readonly names: Names,
  ) {}

  addCall(call: NodePath, caller: t.Node | undefined): void {
    this.graph.add(this.ofCall(call), call.node);
    if (caller) this.graph.add([call.node], caller);
    for (let next; (next = this.unexplored.pop());) this.graph.add(next[1](), next[0]);
  }

  reachesStep(node: t.Node): boolean {
    return this.graph.holds(node);
  }

  /** Puts off the causes of a fact, so that circles end and long chains need no deep recursion. */
  private later(fact: Fact, causes: () => Fact[]): Fact[] {
    if (!this.seen.has(fact)) this.unexplored.push([fact, causes]);
    this.seen.add(fact);
    return [fact];
  }

  private ofCall(call: NodePath): Fact[] {
    const callee = calleeOf(call);
    if (isMember(callee.node) && freeName(child(callee, 'object')) === this.names.runtime) {
      return keyName(callee.node) === 'import' ? [ALWAYS] : [];
    }
    const specifier = specifierOf(call, this.names);
    if (specifier !== undefined) return isBuiltin(specifier) || callee.isImport() ? [] : [ALWAYS];
    const [callback] = argumentsOf(call);
    const iterates = callback && (ARRAY_METHODS as readonly unknown[]).includes(methodName(callee.node));
    return [...this.ofValue(callee), ...(iterates ? this.ofValue(callback) : [])];
  }

  private ofValue(value: NodePath): Fact[] {
    const {node} = value;
    if (t.isFunction(node)) return 'kind' in node && node.kind === 'get' ? [ALWAYS] : [node];
    if (isMember(node)) return this.ofMember(child(value, 'object'), keyName(node));
    const of = (...keys: string[]): Fact[] => keys.flatMap((key) => this.ofValue(child(value, key)));
    switch (node.type) {
      case 'Identifier':
        return this.ofName(value, node.name);
      case 'ConditionalExpression':
        return of('consequent', 'alternate');
      case 'LogicalExpression':
        return of('left', 'right');
      case 'AssignmentExpression':
        return node.operator === '=' ? of('right') : [ALWAYS];
      case 'SequenceExpression':
        return of(`expressions.${node.expressions.length - 1}`);
      case 'CallExpression':
        if (isBuiltin(specifierOf(value, this.names) ?? '')) return [];
        return methodName(node.callee) === 'bind' ? of('callee.object') : this.ofResult(calleeOf(value));
      case 'ArrayExpression':
      case 'ObjectExpression':
      case 'BinaryExpression':
      case 'UnaryExpression':
      case 'Super':
        return [];
      default:
        return t.isLiteral(node) ? [] : [ALWAYS];
    }
  }

  private ofName(reference: NodePath, name: string): Fact[] {
    const binding = reference.scope.getBinding(name);
    if (binding) return this.later(binding, () => this.ofBinding(binding));
    const isQuiet = globalAt(reference)?.kind !== 'step' && originOf(reference, this.names) === 'builtin';
    return isQuiet ? [] : [ALWAYS];
  }

  private ofBinding(binding: Binding): Fact[] {
    const assigned = binding.constantViolations.flatMap((write): Fact[] =>
      write.isAssignmentExpression() && t.isIdentifier(write.node.left) ? this.ofValue(write) : [ALWAYS],
    );
    return [...this.ofDeclaration(binding), ...assigned];
  }

  private ofDeclaration({path, kind}: Binding): Fact[] {
    if (kind === 'param') return this.ofParameter(path);
    if (path.isFunction()) return [path.node];
    if (!path.isVariableDeclarator() || t.isForXStatement(path.parentPath.parent)) return [ALWAYS];
    if (!path.node.init) return [];
    const init = child(path, 'init');
    if (t.isIdentifier(path.node.id)) return this.ofValue(init);
    return originOf(init, this.names) === 'builtin' ? [] : [ALWAYS];
  }

  /** A function that is only ever called by name has just the arguments that are in sight. */
  private ofParameter(parameter: NodePath): Fact[] {
    const binding = parameter.isIdentifier() ? bindingOfFunction(parameter.parentPath) : undefined;
    if (!binding?.constant) return [ALWAYS];
    return binding.referencePaths.flatMap((reference) => {
      if (!isCallee(reference) || reference.key === 'tag') return [ALWAYS];
      const args = argumentsOf(reference.parentPath!);
      if (args.some((arg) => arg.isSpreadElement())) return [ALWAYS];
      const argument = args[parameter.key as number];
      return argument ? this.ofValue(argument) : [];
    });
  }

  /** Follows a factory of the form `(a) => (b) => …` or `function f() { …; return … }`. */
  private ofResult(callee: NodePath): Fact[] {
    const binding = callee.isIdentifier() ? callee.scope.getBinding(callee.node.name) : undefined;
    const declared = binding?.path.isVariableDeclarator() ? child(binding.path, 'init') : binding?.path;
    if (!binding?.constant || !declared?.isFunction()) return [ALWAYS];
    const body = child(declared, 'body');
    return this.later(binding.identifier, () => {
      if (body.isExpression()) return this.ofValue(body);
      const results: NodePath[] = [];
      body.traverse({
        Function: (inner) => void inner.skip(),
        ReturnStatement: (exit) => void (exit.node.argument && results.push(child(exit, 'argument'))),
      });
      return results.flatMap((result) => this.ofValue(result));
    });
  }

  private ofMember(object: NodePath, name: string | undefined): Fact[] {
    if (globalAt(object)?.kind === 'step') return [ALWAYS];
    const origin = originOf(object, this.names);
    if (origin === 'builtin') return [];
    const mayBeForeign = origin === 'imported' || (origin === 'unknown' && this.file.sharesValues);
    if (name === undefined || (mayBeForeign && !name.startsWith('#'))) return [ALWAYS];
    const forwarded = ['call', 'apply', 'bind'].includes(name) ? this.ofValue(object) : [];
    return [...forwarded, ...this.later(name, () => this.ofProperty(name))];
  }

  private ofProperty(name: string): Fact[] {
    const values = this.file.properties.get(name);
    if (STEP_METHODS.has(name) || this.file.strings.has(name)) return [ALWAYS];
    if (!values) return BUILTIN_METHODS.has(name) ? [] : [ALWAYS];
    return values.flatMap((value) => this.ofValue(value));
  }
}

function bindingOfFunction(fn: NodePath): Binding | undefined {
  const isAnonymous = fn.isArrowFunctionExpression() || (fn.isFunctionExpression() && !fn.node.id);
  const id = fn.isFunctionDeclaration() ? fn.node.id : isAnonymous && t.isVariableDeclarator(fn.parent) && fn.parent.id;
  return id && t.isIdentifier(id) ? fn.parentPath!.scope.getBinding(id.name) : undefined;
}
