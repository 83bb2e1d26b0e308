import {types as t} from '@babel/core';
import {isBuiltin} from 'node:module';
import type {Analysis} from '../analyse';
import type {Frame} from '../analyse/frames';
import {GLOBALS} from '../globals';
import type {Names} from '../names';
import {COMMONJS_NAMES, MAPPINGS_PLACEHOLDER, WRAPPER_SUFFIX} from '../protocol';
import {keyName, methodName} from '../syntax';
import {declare, dot, hasType, invoke, percentEncode} from '../build';

export interface PluginOptions {
  /** The name that errors show, and where imports resolve from. Without it, that is the file which holds the output. */
  filename?: string;
  /** The specifier that the output loads the runtime by. */
  runtime?: string;
  /** Report an uncaught error and exit, as the command does. */
  exit?: boolean;
  /** Another file loads this one, and may need it finished before `require` returns. */
  required?: boolean;
  /** For a debugger or coverage: each function has one body that runs, so a line of the source is one place. */
  isDebugged?: boolean;
}

interface Context {
  fixedGlobals: Set<string>;
  variables: string[];
  /** Whether some function keeps its ordinary body. */
  hasOrdinary: boolean;
  names: Names;
  options: PluginOptions;
}

/** A file that others load has two ways to run, like any helper, unless it awaits. */
export function topLevelKind({top, hasExports}: Analysis, {required}: PluginOptions): Frame['kind'] {
  return hasExports || required ? top.kind : 'async';
}

/**
 *     sh('make');
 *     (function (_tooling) {
 *       let {sh} = _tooling.globals;
 *       return _tooling.finish((async () => { … })());
 *     }).call(this, runtime.open({…}));
 */
export function wrapTopLevel(
  analysis: Analysis,
  {fixedGlobals, variables, hasOrdinary, names, options}: Context,
): void {
  const {top} = analysis;
  const program = top.path.node as t.Program;
  const body = t.blockStatement(
    [...variables.map((name) => declare('var', name)), ...program.body],
    program.directives,
  );
  const run =
    top.kind === 'async'
      ? invoke(names.runtime, 'finish', [t.callExpression(t.arrowFunctionExpression([], body, true), [])])
      : invoke(names.runtime, 'run', [
          invoke(t.functionExpression(null, [], body, true), 'call', [t.thisExpression()]),
        ]);

  // Declared outside the script's own scope, so that its own names win.
  const usedOf = (known: readonly string[]): string[] => known.filter((name) => fixedGlobals.has(name));
  const patternOf = (used: string[]): t.ObjectPattern =>
    t.objectPattern(used.map((name) => t.objectProperty(t.identifier(name), t.identifier(name), false, true)));
  const unpack = (from: string, used: string[]): t.Statement[] =>
    used.length > 0 ? [declare('let', patternOf(used), dot(names.runtime, from))] : [];
  const globals = usedOf(Object.keys(GLOBALS));
  // What it loads may bring globals of the same names.
  const mayChange = globals.length > 0 && [...analysis.specifiers].some((specifier) => !isBuiltin(specifier));
  const rebind = t.arrowFunctionExpression(
    [],
    t.assignmentExpression('=', patternOf(globals), dot(names.runtime, 'globals')),
  );
  const wrapper = t.blockStatement([
    ...unpack('globals', globals),
    ...(mayChange ? [t.expressionStatement(invoke(names.runtime, 'onForeignGlobals', [rebind]))] : []),
    ...unpack('commonJS', usedOf(COMMONJS_NAMES)),
    declare('const', names.use, dot(names.runtime, 'use')),
    declare('var', names.temp),
    ...(hasOrdinary ? (['asked', 'begin', 'passing'] as const) : []).map((name) =>
      declare('const', names[name], dot(names.runtime, name)),
    ),
    t.returnStatement(run),
  ]);
  const open = invoke(loadRuntime(options.runtime), 'open', [header(options, analysis)]);
  const file = t.functionExpression(
    t.identifier(names.runtime + WRAPPER_SUFFIX),
    [t.identifier(names.runtime)],
    wrapper,
  );
  program.body = [t.expressionStatement(invoke(file, 'call', [t.thisExpression(), open]))];
  Object.assign(program, {directives: [], interpreter: null, sourceType: 'script', loc: undefined});
}

/** Whether this is what `wrapTopLevel` has made. Compiled twice, the two layers would take each other's tasks. */
export function isCompiled({body}: t.Program): boolean {
  const last = body.at(-1);
  const [, open] =
    t.isExpressionStatement(last) && t.isCallExpression(last.expression) ? last.expression.arguments : [];
  const [fields] = t.isCallExpression(open) && methodName(open.callee) === 'open' ? open.arguments : [];
  if (!t.isObjectExpression(fields)) return false;
  const keys = fields.properties.map((field) => t.isObjectProperty(field) && keyName(field));
  return keys.slice(-2).join() === 'module,mappings';
}

/** Builds a `ScriptHeader`. The mappings come last, so that filling them in moves nothing. */
function header({filename, exit, required}: PluginOptions, {hasExports, mistakes, graph}: Analysis): t.Expression {
  const fields = {
    filename: filename && t.stringLiteral(percentEncode(filename)),
    exit: exit && t.booleanLiteral(true),
    exports: (hasExports || required) && t.booleanLiteral(true),
    mistakes: mistakes.length > 0 && t.stringLiteral(percentEncode(JSON.stringify(mistakes))),
    reach: t.valueToNode(graph.unsettled()),
    module: t.logicalExpression('&&', hasType('module', 'object'), t.identifier('module')),
    mappings: t.stringLiteral(MAPPINGS_PLACEHOLDER),
  };
  return t.objectExpression(
    Object.entries(fields).flatMap(([key, value]) => (value ? [t.objectProperty(t.identifier(key), value)] : [])),
  );
}

/** Works in an ES module too, which has no `require`. */
function loadRuntime(specifier = 'tooling-js/runtime'): t.Expression {
  const encoded = t.stringLiteral(percentEncode(specifier));
  const name = encoded.value === specifier ? encoded : t.callExpression(t.identifier('decodeURIComponent'), [encoded]);
  const mainFile = t.memberExpression(dot('process', 'argv'), t.numericLiteral(1), true);
  const base = invoke(builtin('path'), 'resolve', [t.logicalExpression('??', mainFile, t.stringLiteral('script'))]);
  const made = invoke(builtin('module'), 'createRequire', [base]);
  return t.callExpression(t.conditionalExpression(hasType('require', 'undefined'), made, t.identifier('require')), [
    name,
  ]);
}

function builtin(name: string): t.Expression {
  return invoke('process', 'getBuiltinModule', [t.stringLiteral(`node:${name}`)]);
}
