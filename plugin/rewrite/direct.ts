// A loop that calls the same two-way function again asks it without the runtime in between, so V8 can inline it.
import {types as t} from '@babel/core';
import type {Site} from '../analyse';
import type {Names} from '../names';
import {Use} from '../protocol';
import {contains} from '../syntax';
import {dot, invoke, placed, store, voidZero} from '../build';

/** The loop whose body holds each call of the form `f(a, b)`, if no code of the script's can catch an error between. */
export function loopsRound(sites: Site[]): Map<Site, t.Loop> {
  const loops = new Map<Site, t.Loop>();
  for (const site of sites) {
    const {path, frame, usage, callsStepByName} = site;
    const isPlain = path.isCallExpression() && !path.node.arguments.some((argument) => t.isSpreadElement(argument));
    if (!isPlain || !t.isIdentifier(path.node.callee) || callsStepByName || usage.promise) continue;
    const edge = path.find(({parent}) => t.isLoop(parent) || t.isTryStatement(parent) || parent === frame!.path.node)!;
    if (t.isLoop(edge.parent) && edge.key === 'body' && !disposes(edge.node)) loops.set(site, edge.parent);
  }
  return loops;
}

function disposes(body: t.Node): boolean {
  return contains(body, (node) => t.isVariableDeclaration(node) && node.kind.endsWith('using'));
}

// f(a)  →  (fn = f, arg = a, fn === passing.lastTwoWay ? (passing.request = use, fn(arg)) : call(use, void 0, fn, [arg]))
export function askDirectly(site: Site, use: t.Expression, names: Names, fresh: () => string): t.Expression {
  const node = site.path.node as t.CallExpression;
  const values = [node.callee, ...node.arguments] as t.Expression[];
  const variables = values.map(fresh);
  const [fn, args] = [() => t.identifier(variables[0]!), () => variables.slice(1).map((name) => t.identifier(name))];
  const passing = (field: string): t.MemberExpression => dot(dot(names.runtime, 'passing'), field);
  const request = t.binaryExpression('|', t.cloneNode(use), t.numericLiteral(Use.suspend));
  const name = t.stringLiteral((node.callee as t.Identifier).name);
  const call = t.conditionalExpression(
    t.binaryExpression('===', fn(), passing('lastTwoWay')),
    t.sequenceExpression([
      t.assignmentExpression('=', passing('request'), request),
      placed(t.callExpression(fn(), args()), node),
    ]),
    placed(invoke(names.runtime, 'call', [use, voidZero(), fn(), t.arrayExpression(args()), name]), node),
  );
  const whole = t.sequenceExpression([...values.map((value, index) => store(variables[index]!, value)), call]);
  return site.frame!.kind === 'async' ? placed(invoke(names.runtime, 'started', [whole]), node) : whole;
}

/** If the stack overflows before the callee has heard, the next function must not take the request for its own. */
export function withdrawRequest(loop: t.Loop, names: Names): void {
  const withdraw = t.assignmentExpression('=', dot(dot(names.runtime, 'passing'), 'request'), t.numericLiteral(0));
  const body = t.isBlockStatement(loop.body) ? loop.body : t.blockStatement([loop.body]);
  loop.body = t.tryStatement(body, null, t.blockStatement([t.expressionStatement(withdraw)]));
}
