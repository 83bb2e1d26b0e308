// Follows the values that carry steps through a file, to find the calls that may reach one. What it cannot follow has
// escaped. Both kinds of mistake are safe: a call that is wrongly kept is looked at again at run time, and one that is
// wrongly dropped blocks.
import {types as t} from '@babel/core';
import {Shared, type Fact} from '../../facts';
import {SHELL_STEPS} from '../../globals';
import {globalAt, isCallee, isMember, keyName, type Member} from '../../syntax';
import type {Graph} from '../graph';
import {CARRIER_METHODS, RUNNER_MAKERS} from './carriers';
import {constantValue} from '../survey';
import {followCall, type Values} from './calls';
import {importedBy} from './imported';
import type {Places} from './places';

const ASSIGNS_ITS_VALUE = ['=', '||=', '&&=', '??='];

/** Each method that takes an expression gives the fact that its value carries a step. */
export class Flow implements Values {
  private readonly graph: Graph;
  private self: Fact;
  private result: Fact;

  constructor(readonly places: Places) {
    this.graph = places.graph;
    this.self = places.exports;
    this.result = places.escaped;
  }

  of(node: t.Node | null | undefined): Fact {
    const {graph, places} = this;
    if (!node) return graph.never;
    switch (node.type) {
      case 'Identifier':
        return this.ofName(node);
      case 'MemberExpression':
      case 'OptionalMemberExpression': {
        const object = this.of(node.object);
        // What such a method gives is followed only where it is called on the spot.
        if (CARRIER_METHODS.has(keyName(node) ?? '')) places.escape(object);
        return this.ofMember(node, object);
      }
      case 'CallExpression':
      case 'OptionalCallExpression':
      case 'TaggedTemplateExpression':
        return followCall(node, this);
      case 'NewExpression':
        for (const argument of node.arguments) {
          const value = this.of(argument);
          if (!t.isIdentifier(node.callee, {name: 'Promise'}) || places.bindingOf(node.callee)) places.escape(value);
        }
        return graph.any(this.of(node.callee), places.escaped);
      case 'ThisExpression':
      case 'Super':
        return graph.any(this.self, places.escaped);
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
      case 'FunctionDeclaration':
        return this.ofFunction(node);
      case 'ClassExpression':
      case 'ClassDeclaration':
        return this.ofClass(node);
      case 'ObjectExpression':
        return this.ofObject(node);
      case 'ArrayExpression':
        return node.elements.reduce((all, element) => graph.any(all, this.of(element)), graph.never);
      case 'SpreadElement':
      case 'AwaitExpression':
        return graph.any(this.of(node.argument), places.escaped);
      case 'ConditionalExpression':
        this.of(node.test);
        return graph.any(this.of(node.consequent), this.of(node.alternate));
      case 'LogicalExpression':
        return graph.any(this.of(node.left), this.of(node.right));
      case 'SequenceExpression':
        return node.expressions.map((each) => this.of(each)).at(-1)!;
      case 'AssignmentExpression': {
        const value = this.of(node.right);
        const before = node.operator === '=' ? graph.never : this.of(node.left);
        if (!ASSIGNS_ITS_VALUE.includes(node.operator)) return graph.never;
        this.assign(node.left, value, node.right);
        return graph.any(before, value);
      }
      case 'VariableDeclarator':
        if (t.isNewExpression(node.init) && places.containerAt(node.id) === 'map') {
          this.assign(node.id, graph.any(places.escaped, ...node.init.arguments.map((each) => this.of(each))));
        } else if (node.init) {
          this.assign(node.id, this.of(node.init), node.init);
        }
        return graph.never;
      case 'ForOfStatement':
      case 'ForInStatement': {
        const target = t.isVariableDeclaration(node.left) ? node.left.declarations[0]!.id : node.left;
        const items = this.of(node.right);
        this.assign(target, node.type === 'ForOfStatement' ? places.read(items) : graph.never);
        return this.of(node.body);
      }
      case 'CatchClause':
        if (node.param) this.assign(node.param, places.escaped);
        return this.of(node.body);
      case 'ReturnStatement':
        graph.add(this.of(node.argument), this.result);
        return graph.never;
      default:
        return this.ofOther(node);
    }
  }

  /** Statements and operators keep nothing. Of any other construct, suppose the worst. */
  private ofOther(node: t.Node): Fact {
    const {graph, places} = this;
    const isOperator = t.isBinaryExpression(node) || t.isUnaryExpression(node) || t.isUpdateExpression(node);
    const mayKeep = t.isExpression(node) ? !isOperator && !t.isLiteral(node) : t.isThrowStatement(node);
    const fields = node as unknown as Record<string, t.Node | null | Array<t.Node | null>>;
    for (const key of t.VISITOR_KEYS[node.type] ?? []) {
      const field = fields[key];
      for (const inner of Array.isArray(field) ? field : [field]) {
        const value = this.of(inner);
        if (mayKeep) places.escape(value);
      }
    }
    if (t.isWithStatement(node)) places.escape(graph.always);
    return mayKeep ? places.escaped : graph.never;
  }

  private ofName(node: t.Identifier): Fact {
    const {graph, places} = this;
    const binding = places.bindingOf(node);
    if (binding) return places.variable(binding);
    const path = places.file.freePaths.get(node);
    if (!path || node.name === places.names.runtime) return graph.never;
    if (node.name === 'exports' || node.name === 'module') return places.read(places.exports);
    if (node.name === 'eval') places.escape(graph.always);
    if (node.name === 'Proxy') places.storeAnywhere(places.escaped);
    // What these give is followed only where they are called by name.
    const isAliased = !isCallee(path) && path.key !== 'object' && !t.isUnaryExpression(path.parent);
    if (isAliased && RUNNER_MAKERS.has(node.name)) places.escape(graph.always);
    if (isAliased && node.name === 'require') places.escape(graph.shared(Shared.anyExports));
    if (globalAt(path)?.kind === 'step' || (isAliased && node.name === 'require')) return graph.always;
    return places.originOf(node) === 'builtin' ? graph.never : places.escaped;
  }

  ofMember(node: Member, object: Fact): Fact {
    const {graph, places} = this;
    if (node.computed) this.of(node.property);
    if (this.isExports(node)) return object;
    const name = keyName(node);
    if (this.isStepMethod(node.object, name)) return graph.always;
    const forwarded = name === 'call' || name === 'apply' ? object : graph.never;
    return graph.any(forwarded, places.read(object, name, places.originOf(node.object)));
  }

  /** A member of a global step, `shell.exec`, or `exec` at the end of a pipe such as `shell.cat(file).exec`. */
  private isStepMethod(object: t.Node, name = ''): boolean {
    const path = this.places.file.freePaths.get(constantValue(object, this.places.file));
    if (path && globalAt(path)?.kind === 'step') return true;
    if (!SHELL_STEPS.has(name)) return false;
    let root = constantValue(object, this.places.file);
    while (isMember(root) || t.isCallExpression(root)) root = isMember(root) ? root.object : root.callee;
    return t.isIdentifier(root, {name: 'shell'}) && !this.places.bindingOf(root);
  }

  isExports(node: t.Node): boolean {
    const isFree = (id: t.Node, name: string): boolean => t.isIdentifier(id, {name}) && !this.places.bindingOf(id);
    return isMember(node) ? keyName(node) === 'exports' && isFree(node.object, 'module') : isFree(node, 'exports');
  }

  /** @param source The expression that gives the value, if there is one. */
  assign(target: t.Node, value: Fact, source?: t.Node): void {
    const {graph, places} = this;
    if (t.isIdentifier(target)) {
      const binding = places.bindingOf(target);
      graph.add(value, binding ? places.variable(binding) : this.isExports(target) ? places.exports : places.escaped);
    } else if (isMember(target)) {
      this.assignMember(target, value, source ?? target);
    } else if (t.isAssignmentPattern(target)) {
      this.assign(target.left, graph.any(value, this.of(target.right)));
    } else if (t.isRestElement(target)) {
      this.assign(target.argument, places.read(value));
    } else if (t.isArrayPattern(target)) {
      for (const element of target.elements) if (element) this.assign(element, places.read(value));
    } else if (t.isObjectPattern(target)) {
      this.unpack(target, value, source);
    }
  }

  private assignMember(target: Member, value: Fact, source: t.Node): void {
    const {graph, places} = this;
    const object = this.of(target.object);
    if (target.computed) this.of(target.property);
    const container = places.containerAt(target.object);
    // A method that is mixed in gets the object as its `this`.
    if (container || places.usesThis(source)) graph.add(object, places.anyObject);
    if (container === 'table') return graph.add(value, object);
    const isExported = this.isExports(target) || this.isExports(target.object);
    graph.add(value, isExported ? places.exports : container === 'object' ? object : places.escaped);
    places.storeMember(this.isExports(target) ? 'default' : (keyName(target) ?? target.property), source, value);
    const imported = !isExported && importedBy(source, places);
    if (imported) places.pass(imported.name, 'this', object);
  }

  private unpack(pattern: t.ObjectPattern, object: Fact, source?: t.Node): void {
    const {places} = this;
    const origin = source && places.originOf(source);
    for (const property of pattern.properties) {
      if (t.isRestElement(property)) {
        this.assign(property, object);
        continue;
      }
      if (property.computed) this.of(property.key);
      const name = keyName(property);
      if (CARRIER_METHODS.has(name ?? '')) places.escape(object);
      this.assign(
        property.value,
        source && this.isStepMethod(source, name) ? this.graph.always : places.read(object, name, origin),
      );
    }
  }

  /** @param keepsResult Whether the code that has the function takes care of what it returns. */
  ofFunction(fn: t.Function, keepsResult = false, self = this.places.anyObject): Fact {
    const {graph, places} = this;
    const {path, lexical} = places.file.frames.of(fn);
    const [own, outerSelf, outerResult] = [graph.of(fn), this.self, this.result];
    // In sloppy code, a function in a block is also seen outside it, under no binding that Babel knows.
    const isBlockLevel = t.isFunctionDeclaration(fn) && path.parentPath!.key !== 'body' && !t.isProgram(path.parent);
    if (isBlockLevel && !path.parentPath!.isInStrictMode()) places.escape(own);
    const isInSight = !isBlockLevel && places.isOnlyCalled(fn);
    if ('id' in fn && fn.id) this.assign(fn.id, own);

    this.result = places.resultOf(fn);
    if (!t.isArrowFunctionExpression(fn)) this.self = self;
    if (fn.generator || !(isInSight || keepsResult)) places.escape(this.result);
    for (const param of fn.params) {
      // A call by name passes its argument to this fact.
      const argument = graph.of(param);
      if (!isInSight || lexical.has('arguments')) graph.add(places.escaped, argument);
      if (lexical.has('arguments')) places.escape(argument);
      this.assign(param, argument);
    }
    const value = this.of(fn.body);
    if (t.isExpression(fn.body)) graph.add(value, this.result);
    [this.self, this.result] = [outerSelf, outerResult];
    return own;
  }

  private ofClass(node: t.Class): Fact {
    const {graph, places} = this;
    const [own, outerSelf] = [graph.of(node), this.self];
    if (node.id) this.assign(node.id, own);
    graph.add(this.of(node.superClass), own);
    graph.add(own, places.anyObject);
    for (const member of node.body.body) {
      if ('computed' in member && member.computed) this.of(member.key);
      this.self = own;
      const value = t.isMethod(member) || t.isProperty(member) ? this.ofProperty(member, own) : this.of(member);
      this.self = outerSelf;
      graph.add(value, own);
      // The methods of the base class get it as their `this`.
      if (node.superClass) places.escape(value);
    }
    return own;
  }

  private ofObject(node: t.ObjectExpression): Fact {
    const {graph, places} = this;
    let own = graph.never;
    for (const member of node.properties) {
      if (!t.isSpreadElement(member) && member.computed) this.of(member.key);
      own = graph.any(own, t.isSpreadElement(member) ? this.of(member) : this.ofProperty(member));
    }
    graph.add(own, places.anyObject);
    if (own !== graph.never) for (const member of node.properties) this.lend(own, member);
    return own;
  }

  /** A function of another file that an object holds gets the object as its `this`. */
  private lend(object: Fact, member: t.ObjectExpression['properties'][number]): void {
    const {places} = this;
    if (t.isObjectMethod(member)) return;
    if (t.isSpreadElement(member) || keyName(member) === '__proto__') return places.escape(object);
    const imported = importedBy(member.value, places);
    if (imported) places.pass(imported.name, 'this', object);
    else if (places.originOf(member.value) === 'imported') places.escape(object);
  }

  private ofProperty(member: t.Method | t.Property, self?: Fact): Fact {
    const {places} = this;
    const node = t.isMethod(member) ? member : member.value;
    if (!node) return this.graph.never;
    const value = t.isMethod(node) ? this.ofFunction(node, false, self) : this.of(node);
    // What a getter returns has escaped.
    places.storeMember(
      keyName(member) ?? member.key,
      node,
      t.isMethod(node) && node.kind === 'get' ? places.escaped : value,
    );
    return value;
  }
}
