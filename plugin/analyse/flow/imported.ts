import {types as t} from '@babel/core';
import {isMember, keyName} from '../../syntax';
import {constantValue} from '../survey';
import type {Places} from './places';

interface Imported {
  specifier: string;
  /** The property that it was read from. A module itself is its `default`. */
  name: string;
  /** It is an export, and not a part or an instance of one. */
  isExport: boolean;
}

/** Where a value is sure to come from, as in `lib.build`, `new Walker().walk` or `const {build} = require('lib')`. */
export function importedBy(start: t.Node, places: Places, depth = 0): Imported | undefined {
  // Declarations can name each other in a circle.
  if (depth > 8) return undefined;
  const follow = (next: t.Node): Imported | undefined => importedBy(next, places, depth + 1);
  const member = (object: t.Node, name: string | undefined): Imported | undefined => {
    const whole = name === undefined ? undefined : follow(object);
    return whole && {...whole, name: name!, isExport: whole.isExport && specifierAt(object, places) !== undefined};
  };
  const specifier = specifierAt(start, places);
  if (specifier !== undefined) return specifier === '.' ? undefined : {specifier, name: 'default', isExport: true};
  const node = constantValue(start, places.file);
  if (t.isSequenceExpression(node)) return follow(node.expressions.at(-1)!);
  if (isMember(node)) return member(node.object, keyName(node));
  if (t.isNewExpression(node) && depth > 0) return follow(node.callee);

  const binding = places.bindingOf(node);
  const declared = binding?.constant ? binding.path.node : undefined;
  if (!t.isVariableDeclarator(declared) || !t.isObjectPattern(declared.id) || !declared.init) return undefined;
  const property = declared.id.properties.find(
    (each) => t.isObjectProperty(each) && each.value === binding!.identifier,
  );
  return t.isObjectProperty(property) ? member(declared.init, keyName(property)) : undefined;
}

function specifierAt(node: t.Node, {file}: Places): string | undefined {
  const value = constantValue(node, file);
  return t.isCallExpression(value) && !t.isImport(value.callee) ? file.loads.get(value) : undefined;
}
