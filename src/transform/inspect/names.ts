import {types as t} from '@babel/core';
import type {Analysis} from '../../../plugin/analyse';
import {GLOBALS} from '../../../plugin/globals';
import {COMMONJS_NAMES} from '../../../plugin/protocol';
import {suggest} from '../../errors/nearest';
import {positionOf, type Finding} from './findings';

/** The names in ESLint's `global` comments, in TypeScript's `declare`, and those put on `globalThis`. */
export function declaredElsewhere(source: string): string[] {
  const pattern =
    /\/\*\s*globals?\s([^*]*)\*\/|\bdeclare\s+(?:const|let|var|function|class)\s+([\w$]+)|\bglobal(?:This)?\.([\w$]+)\s*\?*=/g;
  return [...source.matchAll(pattern)].flatMap(
    (match) =>
      match
        .slice(1)
        .join('')
        .match(/[\w$]+/g) ?? [],
  );
}

export function undefinedNames({freeNames}: Analysis, declared: Set<string>): Finding[] {
  const common = [...Object.keys(GLOBALS), ...COMMONJS_NAMES, ...Object.getOwnPropertyNames(globalThis)];
  // A script that asks whether a name exists is ready for the answer.
  const tested = freeNames
    .filter(({parent}) => t.isUnaryExpression(parent, {operator: 'typeof'}))
    .map(({node}) => node.name);
  const known = new Set([...common, ...declared, ...tested]);
  return freeNames
    .filter(({node}) => !known.has(node.name))
    .map((path) => {
      const hint = suggest(path.node.name, [...Object.keys(path.scope.getAllBindings()), ...common]);
      return {...positionOf(path), level: 'error', message: `${path.node.name} is not defined.${hint}`};
    });
}
