import {types as t} from '@babel/core';
import type {Names} from '../names';

/** These say only how the code is spelled. */
const SPELLING = ['shorthand', 'expression'];

/** Returns a function that hashes code by its syntax tree, so that layout, comments and types do not count. */
export function codeHasher({runtime}: Names): (node: t.Node) => string {
  const {createHash} = process.getBuiltinModule('node:crypto');
  const hashes = new Map<t.Node, string>();

  function fieldsOf(node: t.Node): string {
    // The plugin's own names are numbered through the whole file.
    if (t.isIdentifier(node)) return node.name.startsWith(runtime) ? '_' : node.name;
    if (t.isTemplateElement(node)) return JSON.stringify(node.value.raw);
    const fields = Object.keys(t.NODE_FIELDS[node.type] ?? {}).sort();
    const texts = fields.map((field) => {
      const value = (node as unknown as Record<string, unknown>)[field];
      const isAbsent =
        value === undefined || value === null || value === false || (Array.isArray(value) && !value.length);
      return isAbsent || (value === true && SPELLING.includes(field)) ? '' : `${field}:${textOf(value)};`;
    });
    return `${node.type}(${texts.join('')})`;
  }

  function textOf(value: unknown): string {
    if (Array.isArray(value)) return `[${value.map(textOf).join()}]`;
    if (!t.isNode(value)) return JSON.stringify(String(value));
    return t.isFunction(value) ? hashOf(value) : fieldsOf(value);
  }

  function hashOf(node: t.Node): string {
    if (!hashes.has(node)) hashes.set(node, createHash('sha256').update(fieldsOf(node)).digest('hex').slice(0, 24));
    return hashes.get(node)!;
  }
  return hashOf;
}
