// What a call does with the values that it is given, whether it may reach a step, and what it gives.
import {types as t} from '@babel/core';
import {isBuiltin} from 'node:module';
import {Shared, type Fact} from '../../facts';
import {globalAt, isArrayMethod, isMember, methodName, type Call, type Member} from '../../syntax';
import {constantValue} from '../survey';
import {CARRIER_METHODS, RUNNER_MAKERS} from './carriers';
import {importedBy} from './imported';
import {BUILTIN_METHODS, takesCallback, type Places} from './places';

export interface Values {
  readonly places: Places;
  of(node: t.Node | null | undefined): Fact;
  ofMember(node: Member, object: Fact): Fact;
  ofFunction(fn: t.Function, keepsResult: boolean): Fact;
  isExports(node: t.Node): boolean;
}

/** These give no script code a way to call their arguments. */
const KEEP_NOTHING =
  /^(set(Timeout|Interval|Immediate)|queueMicrotask|console\.\w+|process\.\w+|JSON\.stringify|Object\.(keys|hasOwn))$/;

const GIVE_CONTENT = /^Object\.(values|entries|freeze)$/;

/** Gives the fact that the result carries a step. The call's own fact, `graph.of(call)`, is that it may reach one. */
export function followCall(call: Call, values: Values): Fact {
  const callee = t.isTaggedTemplateExpression(call) ? call.tag : call.callee;
  const args = t.isTaggedTemplateExpression(call) ? call.quasi.expressions : call.arguments;
  const {places} = values;
  const specifier = places.file.loads.get(call);
  if (specifier !== undefined) return followLoad(call, specifier, args, values);
  const name = freeNameOf(callee, places);
  if (name === 'Object.defineProperty' && isExportGetter(args, values)) return followExportGetter(args, values);

  const {graph} = places;
  if (GIVE_CONTENT.test(name ?? '')) return graph.any(places.escaped, ...args.map((each) => values.of(each)));
  const receiver = isMember(callee) ? values.of(callee.object) : graph.never;
  const method = methodName(callee);
  const container = isMember(callee) && places.containerAt(callee.object);
  if (container === 'map' || (container === 'list' && method === 'push' && !places.file.properties.has(method))) {
    for (const argument of args) graph.add(values.of(argument), receiver);
    return container === 'map' && method !== 'has' ? receiver : graph.never;
  }
  const fn = isMember(callee) ? values.ofMember(callee, receiver) : values.of(callee);
  const isOfRuntime = name?.startsWith(`${places.names.runtime}.`);
  if (method === 'bind') graph.add(fn, graph.of(callee));
  if (!isOfRuntime) graph.add(fn, graph.of(call));
  // A runner hands a step to its middleware.
  if (method === 'use') places.escape(receiver);
  const picked = method && !isOurs(callee, places) ? followContent(method, receiver, args, places) : graph.never;

  let result: Fact;
  const local = t.isTaggedTemplateExpression(call) ? undefined : places.functionAt(callee);
  if (local) result = followLocal(local, args, values);
  else if (isOfRuntime || isOurs(callee, places)) result = followOurs(name, args, values);
  else result = followOther(call, callee, args, KEEP_NOTHING.test(name ?? ''), values);

  if (RUNNER_MAKERS.has(name ?? '')) return graph.always;
  // What these load cannot be told apart.
  const last = t.isSequenceExpression(callee) ? callee.expressions.at(-1)! : callee;
  const calleeName = t.isIdentifier(last) ? last.name : methodName(last);
  if (calleeName === 'require' || calleeName === 'createRequire') places.escape(graph.shared(Shared.anyExports));
  // Like `require`, what it gives may bring the first steps while its caller runs, too late to change bodies.
  if (calleeName === 'createRequire') return graph.always;
  const mayGiveCarrier = isMember(callee) && (method === undefined || CARRIER_METHODS.has(method));
  return graph.any(result, mayGiveCarrier ? receiver : picked);
}

/** A list or a promise hands its content to a callback. Gives what of that content the result may hold. */
function followContent(method: string, receiver: Fact, [callback]: t.Node[], places: Places): Fact {
  const {graph} = places;
  const visits = callback && isArrayMethod(method) && !method.startsWith('reduce');
  const fn = visits ? places.functionAt(callback) : undefined;
  if (fn && !places.file.frames.of(fn).lexical.has('arguments')) {
    for (const param of fn.params) graph.add(receiver, graph.of(param));
    return /^fi(nd|lter)/.test(method) ? receiver : graph.never;
  }
  if (method === 'then' || method in []) places.escape(receiver);
  return graph.never;
}

/** `a` or `a.b.c`, where the script has not declared `a`. */
function freeNameOf(node: t.Node, places: Places): string | undefined {
  if (!isMember(node)) return t.isIdentifier(node) && !places.bindingOf(node) ? node.name : undefined;
  const object = freeNameOf(node.object, places);
  return object && `${object}.${methodName(node)}`;
}

/** A global function, or a method of a step. */
function isOurs(callee: t.Node, {file}: Places): boolean {
  const path = file.freePaths.get(isMember(callee) ? callee.object : callee);
  const global = path && globalAt(path);
  // Such a name may turn out to be the script's own.
  const kind = global?.givesWay ? undefined : global?.kind;
  if (!isMember(callee)) return kind === 'step' || kind === 'function';
  return kind === 'step' && !['call', 'apply', 'bind'].includes(methodName(callee) ?? 'call');
}

function followLoad(call: Call, specifier: string, args: t.Node[], values: Values): Fact {
  const {graph, escaped} = values.places;
  for (const argument of args) values.of(argument);
  const isLater = t.isCallExpression(call) && t.isImport(call.callee);
  const isInert = isBuiltin(specifier) || specifier.endsWith('.json');
  if (!isLater && (!isInert || isMember((call as t.CallExpression).callee))) {
    graph.add(graph.always, graph.of(call));
  }
  if (isInert) return graph.never;
  graph.shared(
    `${Shared.load}${t.isIdentifier((call as t.CallExpression).callee) ? 'require' : 'import'}:${specifier}`,
  );
  return graph.any(graph.shared(specifier === '.' ? Shared.anyExports : Shared.import + specifier), escaped);
}

/** Compilers write `Object.defineProperty(exports, 'name', {get: function () { … }})` for a name that is passed on. */
function isExportGetter([target, key, descriptor]: t.Node[], values: Values): boolean {
  const isNamed = t.isStringLiteral(key) || key?.start == null;
  const isOfExports = target && (values.isExports(target) || (isMember(target) && values.isExports(target.object)));
  return Boolean(isOfExports && isNamed && t.isObjectExpression(descriptor));
}

function followExportGetter([, key, descriptor]: t.Node[], values: Values): Fact {
  const {places} = values;
  for (const member of (descriptor as t.ObjectExpression).properties) {
    const node = t.isObjectProperty(member) ? member.value : member;
    const value = t.isFunction(node)
      ? places.graph.any(values.ofFunction(node, true), places.resultOf(node))
      : values.of(node);
    places.graph.add(value, places.exports);
    if (t.isStringLiteral(key)) places.storeMember(key.value, t.isFunction(node) ? returnedBy(node) : node, value);
  }
  return places.exports;
}

/** What a getter gives, if it does nothing else. Otherwise it stands for a value that is not known. */
function returnedBy({body}: t.Function): t.Node {
  if (!t.isBlockStatement(body)) return body;
  const [first] = body.body;
  return (t.isReturnStatement(first) && first.argument) || body;
}

function followLocal(fn: t.Function, args: t.Node[], values: Values): Fact {
  const {places} = values;
  const {graph} = places;
  let isInOrder = true;
  args.forEach((argument, index) => {
    isInOrder &&= !t.isSpreadElement(argument) && !t.isRestElement(fn.params[index]);
    const value = values.of(argument);
    const params = isInOrder ? fn.params.slice(index, index + 1) : fn.params;
    for (const param of params) graph.add(value, graph.of(param));
    if (params.length === 0) places.escape(value);
  });
  return fn.generator ? places.escaped : places.resultOf(fn);
}

/** The runtime calls the functions that it is given, and keeps them from other code. */
function followOurs(name: string | undefined, args: t.Node[], values: Values): Fact {
  const {places} = values;
  const {graph} = places;
  const takesItems = name === 'parallel.map' || name === `${places.names.runtime}.each`;
  const results = args.map((argument, index) => {
    if (t.isFunction(argument)) {
      values.ofFunction(argument, true);
      return places.resultOf(argument);
    }
    const value = values.of(argument);
    if (takesItems && index === 0) places.escape(value);
    return graph.never;
  });
  return graph.any(places.escaped, ...results);
}

function followOther(call: Call, callee: t.Node, args: t.Node[], keepsNothing: boolean, values: Values): Fact {
  const {places} = values;
  const {graph} = places;
  const method = methodName(callee);
  const isInOrder = !t.isTaggedTemplateExpression(call) && !args.some((argument) => t.isSpreadElement(argument));
  args.forEach((argument, index) => {
    const value = values.of(argument);
    if (keepsNothing || value === graph.never) return;
    if (isInOrder && index === 0 && isArrayMethod(method)) graph.add(value, graph.of(call));
    if (value === places.escaped) return;
    const imported = importedBy(callee, places);
    if (imported && isBuiltin(imported.specifier)) return;
    if (!isInOrder) return places.escape(value);
    if (imported && (imported.isExport || !BUILTIN_METHODS.has(imported.name))) {
      graph.add(value, graph.shared(`${Shared.handed}${encodeURIComponent(imported.name)}:${imported.specifier}`));
      places.pass(imported.name, index, value);
    } else if (isMember(callee) && takesCallback(method) && (index === 0 || !isArrayMethod(method))) {
      // A method of the script's own by that name may keep its callback.
      if (!isArray(callee.object, places)) graph.add(value, places.escaped, graph.shared(Shared.ownMethod + method));
    } else if (method && !imported && isOwnMethod(method, places)) {
      places.pass(method, index, value);
    } else {
      places.escape(value);
    }
  });
  return places.escaped;
}

function isOwnMethod(name: string, places: Places): boolean {
  const values = BUILTIN_METHODS.has(name) ? undefined : places.file.properties.get(name);
  return values?.some(({node}) => places.functionAt(node)) ?? false;
}

function isArray(node: t.Node, places: Places): boolean {
  const value = constantValue(node, places.file);
  return t.isArrayExpression(value) || (t.isCallExpression(value) && isOurs(value.callee, places));
}
