// Finds the names that exist although no scope binds them. It needs the source with its types still in it.
import {types as t, type NodePath} from '@babel/core';
import {keyName} from '../../../plugin/syntax';

export interface Declarations {
  /** For this file. */
  own: string[];
  /** For every file. */
  global: string[];
  /** The names that are assigned to where that cannot create them. */
  assigned: Array<NodePath<t.Identifier>>;
}

function isGlobalObject(node: t.Node | undefined): boolean {
  if (t.isTSAsExpression(node) || t.isParenthesizedExpression(node)) return isGlobalObject(node.expression);
  return t.isIdentifier(node) && ['global', 'globalThis'].includes(node.name);
}

function namesDeclaredBy(node: t.Node): string[] {
  if (t.isVariableDeclaration(node)) return Object.keys(t.getBindingIdentifiers(node));
  return 'id' in node && t.isIdentifier(node.id) ? [node.id.name] : [];
}

/** `Object.assign(globalThis, {name})`, `Object.defineProperty(globalThis, 'name', …)` and their like. */
function namesGivenBy({arguments: [target, ...sources]}: t.CallExpression): string[] {
  if (!isGlobalObject(target)) return [];
  if (t.isStringLiteral(sources[0])) return [sources[0].value];
  const properties = sources.flatMap((source) => (t.isObjectExpression(source) ? source.properties : []));
  return properties.flatMap((property) => (t.isSpreadElement(property) ? [] : (keyName(property) ?? [])));
}

export function declarationsIn(program: NodePath<t.Program>, comments: t.Comment[]): Declarations {
  const forLinter = comments.flatMap(({value}) => (/^\s*globals?\s/.test(value) && value.match(/[\w$]+/g)) || []);
  const found: Declarations = {own: forLinter, global: [], assigned: []};

  function assign(target: NodePath, operator: string): void {
    const {node} = target;
    if (t.isMemberExpression(node) && isGlobalObject(node.object)) found.global.push(keyName(node) ?? '');
    for (const [name, path] of Object.entries(target.getBindingIdentifierPaths())) {
      if (target.scope.getBinding(name)) continue;
      if (operator === '=' && !target.isInStrictMode()) found.global.push(name);
      // The target of a loop counts as a use already.
      else if (!target.isIdentifier() || !target.parentPath.isForXStatement())
        found.assigned.push(path as NodePath<t.Identifier>);
    }
  }

  program.traverse({
    Declaration(path) {
      const {node, parentPath} = path;
      const isInGlobalBlock = t.isTSModuleDeclaration(parentPath.parent) && parentPath.parent.kind === 'global';
      // Outside strict mode, a function is also known after its block.
      const isHoisted =
        t.isFunctionDeclaration(node) && t.isBlockStatement(path.parent) && !t.isFunction(parentPath.parent);
      if (isInGlobalBlock) found.global.push(...namesDeclaredBy(node));
      else if (('declare' in node && node.declare) || (isHoisted && !parentPath.isInStrictMode()))
        found.own.push(...namesDeclaredBy(node));
    },
    AssignmentExpression: (path) => assign(path.get('left'), path.node.operator),
    ForXStatement: (path) => assign(path.get('left'), '='),
    CallExpression: ({node}) => void found.global.push(...namesGivenBy(node)),
  });
  return found;
}
