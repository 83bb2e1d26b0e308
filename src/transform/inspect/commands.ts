import {types as t, type NodePath} from '@babel/core';
import type {Analysis} from '../../../plugin/analyse';
import {argumentsOf, calleeOf, child, contains, freeName, methodName} from '../../../plugin/syntax';
import {positionOf, type Finding, type LiteralCommand} from './findings';

const MOST_ALIASES = 8;

/** Looks through the constants that only give a value a name. */
export function valueOf(path: NodePath, depth = 0): NodePath {
  const binding = path.isIdentifier() ? path.scope.getBinding(path.node.name) : undefined;
  // Declarations can name each other in a circle.
  if (!binding?.constant || depth > MOST_ALIASES) return path;
  const {path: declared} = binding;
  if (declared.isFunctionDeclaration()) return declared;
  const isAlias = declared.isVariableDeclarator() && t.isIdentifier(declared.node.id) && declared.node.init;
  return isAlias ? valueOf(child(declared, 'init'), depth + 1) : path;
}

/** `sh`, `sh.with(…)`, `ssh(…)` and the constants that hold them. */
function isRunner(given: NodePath, depth = 0): boolean {
  const path = valueOf(given);
  if (!path.isCallExpression()) return freeName(path) === 'sh';
  const callee = calleeOf(path);
  if (methodName(callee.node) === 'with') return depth < MOST_ALIASES && isRunner(child(callee, 'object'), depth + 1);
  return ['ssh', 'docker', 'kube'].includes(freeName(callee) ?? '');
}

export function isCommand(call: NodePath): boolean {
  const callee = calleeOf(call);
  const isVariant = ['text', 'lines', 'json', 'ok', 'start'].includes(methodName(callee.node) ?? '');
  return isRunner(isVariant ? child(callee, 'object') : callee);
}

function isFixed(node: t.Node): boolean {
  if (t.isBinaryExpression(node, {operator: '+'})) return isFixed(node.left) && isFixed(node.right);
  if (t.isConditionalExpression(node)) return isFixed(node.consequent) && isFixed(node.alternate);
  return t.isTemplateLiteral(node) ? node.expressions.every(isFixed) : t.isLiteral(node);
}

export function unquotedValues({calls}: Analysis): Finding[] {
  const message = 'A value goes into this command unquoted. Write it as a tagged template: sh`… ${value}`';
  return calls.filter(isCommand).flatMap((call) => {
    const [text] = argumentsOf(call).map((argument) => valueOf(argument));
    const isBuilt = text && (text.isTemplateLiteral() || text.isBinaryExpression({operator: '+'}));
    return isBuilt && !isFixed(text.node) ? [{...positionOf(text), level: 'warning' as const, message}] : [];
  });
}

export function literalCommands({calls, properties}: Analysis): LiteralCommand[] {
  // Which commands another shell reads is known only at run time.
  const shells = properties.get('shell') ?? [];
  const isUsual = ({node}: NodePath): boolean =>
    t.isBooleanLiteral(node) || (t.isStringLiteral(node) && /(^|\/)(ba|da)?sh$/.test(node.value));
  if (!shells.every((shell) => isUsual(valueOf(shell)))) return [];
  return calls.filter(isCommand).flatMap((call) => {
    const isTagged = call.isTaggedTemplateExpression();
    const [given] = isTagged ? [child(call, 'quasi')] : argumentsOf(call);
    const text = given && valueOf(given);
    const parts = text && (isTagged ? partsOf(text as NodePath<t.TemplateLiteral>) : [literalOf(text.node)]);
    if (!parts?.every((part) => part !== undefined)) return [];
    const {start, end} = text!.node.loc!;
    return [
      {...positionOf(text!), parts, isTagged, extraLines: t.isTemplateLiteral(text!.node) ? end.line - start.line : 0},
    ];
  });
}

function literalOf(node: t.Node): string | undefined {
  if (t.isStringLiteral(node)) return node.value;
  if (t.isTemplateLiteral(node)) return node.expressions.length === 0 ? node.quasis[0]!.value.cooked : undefined;
  if (!t.isBinaryExpression(node, {operator: '+'})) return undefined;
  const [left, right] = [literalOf(node.left), literalOf(node.right)];
  return left === undefined || right === undefined ? undefined : left + right;
}

/** Gives nothing if a value may be shell code. */
function partsOf(template: NodePath<t.TemplateLiteral>): string[] | undefined {
  const sources: t.Node[] = [template.node];
  template.traverse({Identifier: (name) => void sources.push(valueOf(name).node)});
  const holdsRaw = sources.some((source) => contains(source, (node) => methodName(node) === 'raw'));
  return holdsRaw ? undefined : template.node.quasis.map(({value}) => value.raw);
}
