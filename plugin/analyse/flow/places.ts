// Where a value can be kept, and what reading it there may give.
import {types as t, type NodePath} from '@babel/core';
import type {Binding} from '@babel/traverse';
import {Shared, type Fact} from '../../facts';
import {STEP_METHODS} from '../../globals';
import type {Names} from '../../names';
import {isArrayMethod, isCallee} from '../../syntax';
import type {Graph} from '../graph';
import {originOf, type Origin} from '../origin';
import {constantValue, type Survey} from '../survey';
import {CARRIER_METHODS} from './carriers';
import {containerOf, type Container} from './containers';
import {importedBy} from './imported';

export const BUILTIN_METHODS = new Set(
  [Object, Function, Array, String, Number, BigInt, RegExp, Date, Map, Set, Promise, DataView, Buffer]
    .map((type): object => type.prototype)
    .concat(Object.getPrototypeOf(Uint8Array.prototype), {next: 0})
    .flatMap((prototype) => Object.getOwnPropertyNames(prototype)),
);

/** Where these are the built-in ones, script code cannot get their callbacks back. */
export const takesCallback = (name: unknown): boolean =>
  isArrayMethod(name) || /^(then|catch|finally|on|once|sort|toSorted|replace|replaceAll)$/.test(String(name));

export class Places {
  readonly escaped: Fact;
  readonly exports: Fact;
  /** Some object of this file carries a step, and may be the `this` of a function that is no method of a class. */
  readonly anyObject: Fact;
  private readonly anyProperty: Fact;
  private readonly containers = new Map<Binding, Container | undefined>();
  private readonly readNames = new Set<string>();

  constructor(
    readonly graph: Graph,
    readonly file: Survey,
    readonly names: Names,
  ) {
    this.escaped = graph.shared(Shared.escaped);
    this.exports = graph.shared(Shared.exports);
    this.anyObject = graph.of('object');
    this.anyProperty = graph.of('property');
    graph.add(this.exports, this.anyObject);
    graph.add(this.anyProperty, graph.shared(Shared.anyProperty));
    // The default export of a CommonJS file is the whole of its exports.
    if (file.hasExports) this.store('default', this.exports);
    // Once a carrier has escaped, any of these may be the name that it is stored under.
    for (const text of file.strings) if (/^[a-z_$][\w$]{0,29}$/i.test(text)) this.store(text, this.escaped);
  }

  escape(value: Fact): void {
    this.graph.add(value, this.escaped);
  }

  bindingOf(id: t.Node): Binding | undefined {
    return this.file.bindings.get(id);
  }

  variable(binding: Binding): Fact {
    return this.graph.of(binding.identifier);
  }

  containerAt(node: t.Node): Container | undefined {
    const binding = this.bindingOf(node);
    if (binding && !this.containers.has(binding)) {
      const isPlainFunction = (value: t.Node): boolean => this.functionAt(value) !== undefined && !this.usesThis(value);
      this.containers.set(binding, containerOf(binding, this.file, isPlainFunction));
    }
    return binding && this.containers.get(binding);
  }

  /** Whether this is sure to be a function that uses the `this` of its calls. */
  usesThis(node: t.Node): boolean {
    const fn = this.functionAt(node);
    return fn !== undefined && !t.isArrowFunctionExpression(fn) && this.file.frames.of(fn).lexical.has('this');
  }

  originOf(value: t.Node): Origin {
    return originOf(value, this.file);
  }

  store(name: string, value: Fact): void {
    if (value === this.graph.never) return;
    this.graph.add(value, this.graph.of(Shared.property + name));
    if (!name.startsWith('#')) this.graph.add(value, this.graph.shared(Shared.property + name));
  }

  /**
   * Stores a member of an object or a class, or what is assigned to a property.
   * @param key Its name, or the expression that computes it.
   */
  storeMember(key: string | t.Node, source: t.Node, value: Fact): void {
    // exports.a = exports.b = void 0
    if (t.isAssignmentExpression(source, {operator: '='})) return this.storeMember(key, source.right, value);
    const {graph} = this;
    const fn = this.functionAt(source);
    if (typeof key !== 'string') {
      // Most computed keys are those of data, and to suppose the worst of each would slow every method call.
      const isMethod = fn || buildsName(constantValue(key, this.file)) || this.originOf(source) === 'imported';
      return isMethod ? this.storeAnywhere(value) : this.escape(value);
    }
    this.store(key, value);
    // The file that it comes from has said all there is to say of that name.
    if (isData(source) || importedBy(source, this)?.name === key) return;
    if (takesCallback(key)) graph.add(graph.always, graph.shared(Shared.ownMethod + key));
    this.followArguments(key, fn);
  }

  /** Lets a call to a property of this name, in any file, pass its arguments to this function. */
  private followArguments(name: string, fn: t.Function | undefined): void {
    const {graph} = this;
    const isGetter = t.isMethod(fn) && fn.kind === 'get';
    if (
      !fn ||
      isGetter ||
      fn.params.some((param) => t.isRestElement(param)) ||
      this.file.frames.of(fn).lexical.has('arguments')
    ) {
      return this.escape(graph.shared(Shared.argument + name));
    }
    graph.add(graph.always, graph.shared(Shared.follower + name));
    if (this.file.frames.of(fn).lexical.has('this')) this.escape(graph.shared(`${Shared.argument}this ${name}`));
    fn.params.forEach((param, index) => graph.add(graph.shared(`${Shared.argument}${index} ${name}`), graph.of(param)));
  }

  /** Passes an argument to the functions that are stored under a name. */
  pass(name: string, index: number | 'this', value: Fact): void {
    if (value === this.graph.never || value === this.escaped) return;
    for (const key of [name, `${index} ${name}`]) this.graph.add(value, this.graph.shared(Shared.argument + key));
  }

  storeAnywhere(value: Fact): void {
    this.graph.add(value, this.anyProperty);
    this.escape(value);
  }

  /** What `object.name` may carry. Without a name, it is any part of the object. */
  read(object: Fact, name?: string, origin: Origin = 'unknown'): Fact {
    const {graph, file} = this;
    if (origin === 'builtin') return graph.never;
    const holder = graph.any(object, this.escaped);
    if (name === undefined || STEP_METHODS.has(name) || CARRIER_METHODS.has(name)) return holder;
    const stored = graph.of(Shared.property + name);
    const isKnown = file.properties.has(name) || BUILTIN_METHODS.has(name);
    if (!this.readNames.has(name)) graph.add(isKnown ? this.anyProperty : this.escaped, stored);
    this.readNames.add(name);
    const mayBeForeign = !isKnown || origin === 'imported' || (origin === 'unknown' && file.sharesValues);
    if (!mayBeForeign || name.startsWith('#')) return graph.both(holder, stored);
    const anywhere = graph.any(stored, graph.shared(Shared.property + name), graph.shared(Shared.anyProperty));
    return graph.both(holder, anywhere);
  }

  /** The function that this expression is sure to be. */
  functionAt(node: t.Node): t.Function | undefined {
    const value = constantValue(node, this.file);
    return t.isFunction(value) ? value : undefined;
  }

  /** Such a function has just the arguments that are in sight, and its results go nowhere else. */
  isOnlyCalled(fn: t.Function): boolean {
    const path = this.file.frames.of(fn).path;
    const ids = ['id' in fn && fn.id, t.isVariableDeclarator(path.parent) && path.parent.id].filter((id) => !!id);
    if (!t.isFunctionDeclaration(fn) && !t.isVariableDeclarator(path.parent) && !isCalledPlainly(path)) return false;
    return ids.every((id) => {
      const binding = this.bindingOf(id);
      return binding?.constant && binding.referencePaths.every(isCalledPlainly);
    });
  }

  /** What a function returns. */
  resultOf(fn: t.Function): Fact {
    return this.graph.of(fn.params);
  }
}

function isData(node: t.Node): boolean {
  const isMade = t.isObjectExpression(node) || t.isArrayExpression(node) || t.isClass(node);
  return isMade || t.isLiteral(node) || t.isUnaryExpression(node) || t.isBinaryExpression(node);
}

/** As in `'on' + name` or `` `${name}Hook` ``. */
function buildsName(key: t.Node): boolean {
  const textsOf = (node: t.Node): string[] => {
    if (t.isBinaryExpression(node, {operator: '+'})) return [node.left, node.right].flatMap(textsOf);
    if (t.isTemplateLiteral(node)) return node.quasis.map((quasi) => quasi.value.raw);
    return t.isStringLiteral(node) ? [node.value] : [];
  };
  return /^[\w$]+$/.test(textsOf(key).join(''));
}

const isCalledPlainly = (path: NodePath): boolean => isCallee(path) && path.key === 'callee';
