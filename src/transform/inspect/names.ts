import {types as t, type NodePath} from '@babel/core';
import {GLOBALS} from '../../../plugin/globals';
import {COMMONJS_NAMES} from '../../../plugin/protocol';
import {calleeOf, isCall, methodName} from '../../../plugin/syntax';
import {hintForName} from '../../reporters/habits';
import {positionOf, type Finding} from './findings';

/** The methods by which Playwright, Puppeteer and WebDriver send a function to a browser. */
const RUNS_ELSEWHERE = /^(\$\$?eval|evaluate\w*|waitForFunction|addInitScript|execute(Async)?(Script)?)$/;

/** Whether the names here can come from a place that the source does not show. */
function hasUnseenScope(path: NodePath): boolean {
  const isSent = ({parentPath}: NodePath): boolean =>
    isCall(parentPath!.node) && RUNS_ELSEWHERE.test(methodName(calleeOf(parentPath!).node) ?? '');
  return path.findParent((outer) => outer.isWithStatement() || (outer.isFunction() && isSent(outer))) !== null;
}

export function undefinedNames(uses: Array<NodePath<t.Identifier>>, declared: string[]): Finding[] {
  const common = [...Object.keys(GLOBALS), ...COMMONJS_NAMES, ...Object.getOwnPropertyNames(globalThis)];
  // A script that asks whether a name exists is ready for the answer.
  const tested = uses
    .filter(({parent}) => t.isUnaryExpression(parent, {operator: 'typeof'}))
    .map(({node}) => node.name);
  const known = new Set([...common, ...Object.getOwnPropertyNames(Object.prototype), ...declared, ...tested]);
  return uses
    .filter((path) => !known.has(path.node.name) && !hasUnseenScope(path))
    .map((path) => {
      const {name} = path.node;
      const hint = hintForName(name, [...Object.keys(path.scope.getAllBindings()), ...common]);
      return {...positionOf(path), level: 'error', message: `${name} is not defined.${hint}`, undefinedName: name};
    });
}
