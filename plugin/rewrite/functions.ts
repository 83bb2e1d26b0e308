// Gives a function its two ways to run. Only its body changes, so it stays the same kind of function in the same place.
import {types as t} from '@babel/core';
import type {Site} from '../analyse';
import type {Frame} from '../analyse/frames';
import type {Graph} from '../analyse/graph';
import type {Names} from '../names';
import {Mark} from '../protocol';
import {child, keyName} from '../syntax';
import {declare, dot, hasType, invoke, placed, voidZero} from '../build';
import type {WaitingCalls} from './calls';
import {addExits} from './exits';
import {anyHolds, numberOf} from './guards';
import {captureLexicals} from './lexicals';
import {distinct, forward, splitParameters} from './parameters';
import {statementsOf, type Copy, type Plan} from './plan';

interface Context {
  /** The function with its own calls as they were written. */
  ordinary: Copy | undefined;
  calls: WaitingCalls;
  graph: Graph;
  names: Names;
}

export function rewriteFunction(plan: Plan, context: Context): void {
  const fn = plan.frame.path.node as t.Function;
  const {directives} = fn.body as t.BlockStatement;
  const statements = fn.async ? asyncBody(plan, context) : new TwoWay(plan, context).body();
  // The parameters of an async function run before its body, and what they call would take what its caller said.
  const isUnmarked = fn.async && !fn.params.every((param) => t.isIdentifier(param));
  const mark = t.expressionStatement(t.stringLiteral(fn.async ? Mark.async : Mark.plain));
  // Without the position of its closing brace, coverage cannot tell that a function was never called.
  fn.body = placed(t.blockStatement(isUnmarked ? statements : [...statements, mark], directives), fn.body);
}

/**
 * Declares variables at the start of a frame. A block also keeps the text of an arrow from ending in the mark of a
 * function inside it.
 */
export function declareFirst({path}: Frame, variables: string[]): void {
  const {node} = path;
  if (!t.isProgram(node) && t.isExpression(node.body)) {
    const statements = statementsOf(node.body);
    // The expression may be a call that is still to be rewritten, in its new place.
    Object.assign(child(path, 'body'), {container: statements[0], key: 'argument'});
    node.body = placed(t.blockStatement(statements), node.body);
  }
  const block = t.isProgram(node) ? node : (node.body as t.BlockStatement);
  block.body = [...variables.map((name) => declare('var', name)), ...block.body];
}

// async function f() { … }  →  async function f() { const _use = _tooling.enterAsync(); … }
function asyncBody({frame, text}: Plan, {calls, names}: Context): t.Statement[] {
  const body = [
    declare('const', names.use, invoke(names.runtime, 'enterAsync')),
    ...calls.variables.map((name) => declare('var', name)),
    ...statementsOf((frame.path.node as t.Function).body),
  ];
  if (!text) return body;
  const asWritten = t.callExpression(t.arrowFunctionExpression([], t.blockStatement(text.body), true), []);
  return [t.ifStatement(hasType(names.runtime, 'undefined'), t.returnStatement(asWritten)), ...body];
}

class TwoWay {
  private readonly fn: t.Function;
  private readonly names: Names;
  private readonly waiting: t.Statement[];
  private readonly inner: t.Function['params'];
  private readonly unpack: t.Statement[] | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly context: Context,
  ) {
    this.fn = plan.frame.path.node as t.Function;
    this.names = context.names;
    this.waiting = statementsOf(this.fn.body);
    const {outer, inner, unpack} = splitParameters(plan.frame, this.names);
    [this.fn.params, this.inner, this.unpack] = [outer, inner, unpack];
  }

  body(): t.Statement[] {
    const {hasOrdinary, mayLeaveEarly, text} = this.plan;
    const early = mayLeaveEarly ? this.leavingEarly() : undefined;
    if (early) return early;
    if (hasOrdinary) return this.withOrdinary();
    const asText = text ? [t.ifStatement(hasType(this.names.runtime, 'undefined'), this.runInArrow(text))] : [];
    return [...asText, ...this.asGenerator()];
  }

  /**
   * `leave` hands the generator to a caller that can wait, and runs it blocking for any other.
   *
   *     const _use = _tooling.enter(); return _tooling.leave(_use, function* (_use, a) { … }.call(this, _use, a));
   */
  private asGenerator(): t.Statement[] {
    const {frame} = this.plan;
    const {runtime, use} = this.names;
    const enter = declare('const', use, invoke(runtime, 'enter'));
    if (!this.capturesLexicals()) return [enter, this.leave(this.wholeGenerator(), forward(this.fn.params))];
    const generator = this.generator(this.inner, this.waiting);
    const captured = captureLexicals(frame, generator, this.names);
    const started =
      frame.lexical.has('arguments') && !t.isArrowFunctionExpression(this.fn)
        ? invoke(generator, 'apply', [t.thisExpression(), t.identifier('arguments')])
        : invoke(generator, 'call', [
            frame.lexical.has('this') ? t.thisExpression() : voidZero(),
            ...forward(this.fn.params),
          ]);
    return [enter, ...captured, t.returnStatement(invoke(runtime, 'leave', [t.identifier(use), started]))];
  }

  /**
   * Each argument in the first line would make the frames of the ordinary body larger, and its recursion shallower.
   * And V8 drops the call of `asked` from a function that no waiting caller has called.
   *
   *     if (passing.request && asked(7)) return passing.body = function* (_use, a) { … }, passing.receiver = this, begin(a); …
   */
  private withOrdinary(): t.Statement[] {
    const {asked, begin, passing} = this.names;
    const ordinary = this.context.ordinary!;
    const fact = t.numericLiteral(numberOf(this.plan.sites, this.context.graph));
    const isAsked = [
      hasType(passing, 'object'),
      dot(passing, 'request'),
      t.callExpression(t.identifier(asked), [fact]),
    ].reduce((a, b) => t.logicalExpression('&&', a, b));
    const pass = (name: string, value: t.Expression): t.Expression =>
      t.assignmentExpression('=', dot(passing, name), value);
    const begun = (): t.Expression[] => [
      pass('body', this.wholeGenerator()),
      ...(this.plan.frame.lexical.has('this') ? [pass('receiver', t.thisExpression())] : []),
      t.callExpression(t.identifier(begin), forward(this.fn.params)),
    ];
    const waiting = this.capturesLexicals()
      ? t.blockStatement(this.asGenerator())
      : t.returnStatement(t.sequenceExpression(begun()));
    // Stage 2 wraps the whole of a body that has a `using`, which would hide the mark.
    const disposes = ordinary.body.some((statement) => t.isVariableDeclaration(statement, {kind: 'using'}));
    const asWritten = this.unpack && !disposes ? [...this.unpack, ...ordinary.body] : [this.runInArrow(ordinary)];
    return [t.ifStatement(isAsked, waiting), ...asWritten];
  }

  /** See `exits.ts`. */
  private leavingEarly(): t.Statement[] | undefined {
    const {runtime, use, temp} = this.names;
    const {ordinary, calls, graph} = this.context;
    const keepsAll = !this.plan.frame.namesStep;
    const given = Object.keys(t.getBindingIdentifiers(t.arrayPattern(this.inner as t.PatternLike[])));
    const exit = (rest: t.Statement[], declared: string[]): t.Statement => {
      const variables = (): t.Identifier[] => [...given, ...declared].map((name) => t.identifier(name));
      const copy = rest.map((statement) => t.cloneNode(statement));
      const leave = this.leave(this.generator([t.identifier(use), ...variables()], copy), variables());
      return keepsAll ? t.ifStatement(t.identifier(use), leave) : leave;
    };
    const holds = (sites: Site[]): t.Expression => anyHolds(sites, graph, this.names);
    const found = addExits(ordinary!.body, this.waiting, {sites: calls.sites, temp, exit, keepsAll, anyHolds: holds});
    if (!found) return undefined;
    const asWhole = (sites: Site[]): t.Statement =>
      t.ifStatement(
        t.logicalExpression('&&', t.identifier(use), holds(sites)),
        this.leave(this.wholeGenerator(), forward(this.fn.params)),
      );
    return [
      declare('const', use, t.logicalExpression('&&', hasType(runtime, 'object'), invoke(runtime, 'enter'))),
      declare('var', temp),
      ...(found.direct.length > 0 ? [asWhole(found.direct)] : []),
      ...this.unpack!,
      ...found.body,
    ];
  }

  private capturesLexicals(): boolean {
    return this.plan.frame.lexical.has('arguments') || this.plan.frame.lexical.has('super');
  }

  private leave(generator: t.Expression, args: Array<t.Expression | t.SpreadElement>): t.Statement {
    const use = (): t.Identifier => t.identifier(this.names.use);
    const started = this.plan.frame.lexical.has('this')
      ? invoke(generator, 'call', [t.thisExpression(), use(), ...args])
      : t.callExpression(generator, [use(), ...args]);
    return t.returnStatement(invoke(this.names.runtime, 'leave', [use(), started]));
  }

  private wholeGenerator(): t.Expression {
    const {cache} = this.plan;
    const generator = this.generator([t.identifier(this.names.use), ...this.inner], this.waiting);
    return cache ? t.assignmentExpression('??=', t.identifier(cache), generator) : generator;
  }

  private generator(params: t.Function['params'], statements: t.Statement[]): t.FunctionExpression {
    const variables = this.context.calls.variables.map((name) => declare('var', name));
    const body = placed(t.blockStatement([...variables, ...statements]), this.fn.body);
    return t.functionExpression(stackName(this.plan.frame, this.names), params as t.FunctionParameter[], body, true);
  }

  private runInArrow({params, body}: Copy): t.Statement {
    const arrow = t.arrowFunctionExpression(distinct(params) as t.Pattern[], t.blockStatement(body));
    return t.returnStatement(t.callExpression(arrow, forward(distinct(this.fn.params))));
  }
}

/** A name for stack traces, which drop the prefix. The function's own name would hide the function from its body. */
function stackName({path: {node, parent}}: Frame, names: Names): t.Identifier {
  const id = ('id' in node && node.id) || (t.isVariableDeclarator(parent) && parent.id);
  const member = t.isMethod(node) ? node : t.isProperty(parent) ? parent : undefined;
  const name = id && t.isIdentifier(id) ? id.name : member && keyName(member)?.replace('#', '');
  return t.identifier(`${names.runtime}$$${name && /^[\w$]+$/.test(name) ? name : ''}`);
}
