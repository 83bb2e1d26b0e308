// Habits from other tools that are valid JavaScript here, and would quietly do something else.
import {types as t, type NodePath} from '@babel/core';
import {BRINGS_GLOBALS} from '../globals';
import type {Mistake} from '../protocol';
import {
  argumentsOf,
  calleeOf,
  child,
  contains,
  globalAt,
  isAssigned,
  isCallee,
  isReference,
  keyName,
  methodName,
} from '../syntax';
import type {Survey} from './survey';

type Found = [NodePath, string];

const STATUS = 'The status is named code here.';
const NOT_ON_OUTPUT = new Map([
  ...['stdout', 'stderr', 'code', 'ok'].map((name) => [name, 'Use sh.text, sh.ok or the option complex.'] as const),
  ['exitCode', 'Use sh.ok, or the option complex and its code.'],
  ['nothrow', 'Use sh.ok, or the option complex.'],
  ['quiet', 'Use sh.with({quiet: true}).'],
  ['pipe', 'Write the pipe in the command, or give sh.start(…) as the option input.'],
  ...['text', 'lines', 'json'].map((name) => [name, `Use sh.${name}.`] as const),
]);
const SH_SETTINGS = ['x', 'quiet', 'strict', 'shell'];
const OF_A_RESPONSE = ['ok', 'status', 'json', 'text', 'headers', 'body'];

export function findMistakes(survey: Survey): Mistake[] {
  const found = [
    ...survey.freeNames.flatMap((name) => mistakesAt(name, survey)),
    ...(survey.properties.has('exitCode') ? [] : survey.tries.flatMap(inCatch)),
  ];
  return found.flatMap(([{node}, message]) =>
    node.loc ? [{line: node.loc.start.line, column: node.loc.start.column + 1, message}] : [],
  );
}

function mistakesAt(name: NodePath<t.Identifier>, survey: Survey): Found[] {
  const outer = name.parentPath;
  if (name.node.name === 'sh') return isCallee(name) ? onOutput(outer, survey) : onMemberOfSh(outer);
  if (name.node.name === 'argv')
    return [...survey.specifiers].some((each) => BRINGS_GLOBALS.test(each)) ? [] : onArgv(name);
  if (!isCallee(name)) return [];
  if (name.node.name === 'fetch') return onResponse(outer);
  return globalAt(name)?.defers ? inDeferred(name.node.name, outer) : [];
}

/** The expression, and each use of the constant that it is the value of. */
function usesOf(value: NodePath): NodePath[] {
  const {parent} = value;
  const isNamed = t.isVariableDeclarator(parent) && t.isIdentifier(parent.id);
  const binding = isNamed ? value.scope.getBinding((parent.id as t.Identifier).name) : undefined;
  return binding?.constant ? binding.referencePaths : [value];
}

/** The properties that are read of a value, by a dot or by a pattern. */
function readsOf(uses: NodePath[]): Array<[NodePath, string]> {
  return uses.flatMap((use): Array<[NodePath, string]> => {
    const outer = use.parentPath!;
    if (use.key === 'object') return isAssigned(outer) ? [] : [[outer, methodName(outer.node) ?? '']];
    const pattern = use.key === 'init' ? child(outer, 'id') : undefined;
    if (!pattern?.isObjectPattern()) return [];
    return pattern.get('properties').map((each) => [each, (each.isObjectProperty() && keyName(each.node)) || '']);
  });
}

const awaited = (value: NodePath): NodePath => (value.parentPath!.isAwaitExpression() ? value.parentPath : value);

function onOutput(call: NodePath, {properties, sharesValues}: Survey): Found[] {
  const mayBeComplex =
    properties.has('complex') ||
    sharesValues ||
    argumentsOf(call).some((each, index) => index > 0 || each.isSpreadElement());
  return readsOf(usesOf(awaited(call))).flatMap(([read, name]): Found[] => {
    if (mayBeComplex && name === 'exitCode') return [[read, STATUS]];
    const isOfComplex = ['stdout', 'stderr', 'code', 'ok'].includes(name);
    if (!NOT_ON_OUTPUT.has(name) || (mayBeComplex && isOfComplex)) return [];
    return [[read, `sh returns its stdout as a string, which has no ${name}. ${NOT_ON_OUTPUT.get(name)}`]];
  });
}

/** A script may hang helpers of its own on `sh`. */
const isData = (value: NodePath): boolean => value.isLiteral() || value.isObjectExpression();

function onMemberOfSh(member: NodePath): Found[] {
  const name = methodName(member.node);
  if (name && isAssigned(member) && !SH_SETTINGS.includes(name) && isData(child(member.parentPath!, 'right'))) {
    return [
      [member, `sh.${name} is no setting. There are ${SH_SETTINGS.join(', ')}. For the rest, use sh.with or within.`],
    ];
  }
  if (name !== 'start' || !isCallee(member)) return [];
  return usesOf(member.parentPath!)
    .filter((use) => use.isIdentifier() && use.parentPath.isAwaitExpression())
    .map((use) => [use, 'await does not wait for a job. Call its wait().']);
}

function onArgv(argv: NodePath): Found[] {
  return readsOf([argv])
    .filter(([, name]) => /^\D/.test(name) && !(name in []))
    .map(([read, name]) => [read, `argv is an array of strings, which has no ${name}. Parse options with cli(…).`]);
}

function onResponse(call: NodePath): Found[] {
  return readsOf(usesOf(call))
    .filter(([, name]) => OF_A_RESPONSE.includes(name))
    .map(([read]) => [
      read,
      'fetch is no step, and gives a promise. Use request(…), wait(fetch(…)) or await fetch(…).',
    ]);
}

function inCatch(statement: NodePath<t.TryStatement>): Found[] {
  const param = statement.node.handler?.param;
  const binding = t.isIdentifier(param) ? child(statement, 'handler').scope.getBinding(param.name) : undefined;
  const reads = readsOf(binding?.referencePaths ?? []);
  const misnamed = reads.filter(([, name]) => name === 'exitCode');
  if (misnamed.length === 0 || reads.some(([, name]) => name === 'code')) return [];
  const {block} = statement.node;
  const isOfCommand =
    contains(block, (node) => t.isIdentifier(node, {name: 'sh'})) && !contains(block, t.isThrowStatement);
  return isOfCommand ? misnamed.map(([read]) => [read, STATUS]) : [];
}

/** The argument as it was written, if the plugin has wrapped it in a function. */
function deferredIn(argument: NodePath): NodePath | undefined {
  return argument.isArrowFunctionExpression() && argument.node.start == null ? argument.get('body') : undefined;
}

const isText = (path: NodePath | undefined): boolean =>
  Boolean(path?.isStringLiteral() || (path?.isTemplateLiteral() && path.node.expressions.every(isReference)));

function inDeferred(step: string, call: NodePath): Found[] {
  const args = argumentsOf(call);
  const body = args.length > 0 ? deferredIn(args.at(-1)!) : undefined;
  if (!body) return [];
  if (step === 'parallel' && body.isObjectExpression()) {
    const isOption = (each: t.Node): boolean =>
      t.isObjectProperty(each) && ['concurrency', 'failFast'].includes(keyName(each) ?? '');
    return body.node.properties.some(isOption) ? [[body, 'This is a branch. The options of parallel come first.']] : [];
  }
  if (step === 'task' && namesTasks(body)) return [[body, 'This runs no task. Name them as {needs: […]}.']];
  if (!call.parentPath!.isExpressionStatement()) return [];
  if (step === 'retry' && (body.isCallExpression() || body.isTaggedTemplateExpression())) {
    const owner = ['sh', 'request'].find(
      (name) => calleeOf(body).matchesPattern(`${name}.ok`) && !body.scope.getBinding(name),
    );
    return owner ? [[body, `${owner}.ok does not throw, so this is not tried again. Use ${owner}.`]] : [];
  }
  return isText(body) ? [[body, 'This is only text, and runs nothing. Write sh(…) round it.']] : [];
}

/** As in `['lint', 'test']`, `[lint, test]` or `parallel('lint', 'test')`. */
function namesTasks(body: NodePath): boolean {
  if (body.isArrayExpression())
    return body.get('elements').some((each) => each.isStringLiteral() || each.isIdentifier());
  const isParallel = body.isCallExpression() && calleeOf(body).isIdentifier({name: 'parallel'});
  return isParallel && argumentsOf(body).some((each) => isText(deferredIn(each)));
}
