// Reads from a source what the command must know before it runs: its tasks, and what it does with its arguments.
import {types as t, type NodePath, type PluginObj, type Visitor} from '@babel/core';
import toolingPlugin from '../../../plugin';
import {argumentsOf, calleeOf, child, freeName, isMember, keyName, methodName} from '../../../plugin/syntax';
import {runBabel} from '../babel';
import {valueOf} from '../inspect/commands';
import {destinationsOf} from './flow';
import {
  buildsFlag,
  followsWord,
  isFromPackage,
  isLookedFor,
  isSearchedFor,
  PARSER_PACKAGES,
  picksOutFlags,
} from './signs';
import {isTaskCall, ownerOf, textOf} from './owner';
import type {Outline, Part} from './types';

/** Text that is only flags, as a test or a parser's table has them: `--force`, `--jobs=`, `-j, --jobs <n>`. */
const ONLY_FLAGS = /^(--?\w[\w-]*(=|[ ,|]+|$))+([<[].*)?$/;
const FLAG = /(?<![\w-])--?[a-z][\w-]*/gi;

export function outline(source: string, filename: string): Outline {
  const found: Outline = {imports: [], tasks: [], hasStages: false, readsArguments: false, parts: []};
  const plugin = (): PluginObj => ({
    pre: toolingPlugin().pre as PluginObj['pre'],
    visitor: {Program: (program) => program.traverse(visitorFor(found))},
  });
  runBabel(source, filename, {plugins: [plugin], code: false});
  for (const part of found.parts)
    Object.assign(part, {mentions: [...new Set(part.mentions)], named: [...new Set(part.named)]});
  return found;
}

function visitorFor(found: Outline): Visitor {
  const parts = new Map<string, Part>();

  function partOf(path: NodePath): Part {
    const owner = ownerOf(path);
    const key = JSON.stringify(owner);
    if (!parts.has(key)) {
      parts.set(key, {...owner, mentions: [], spelled: [], switches: [], named: [], callsParser: false});
      found.parts.push(parts.get(key)!);
    }
    return parts.get(key)!;
  }

  function name(path: NodePath, word: string): void {
    if (/^\w[\w-]*$/.test(word)) partOf(path).named.push(word.replace(/[-_]/g, '').toLowerCase());
  }

  function parse(path: NodePath): void {
    found.readsArguments = partOf(path).callsParser = true;
  }

  function load(path: NodePath, specifier = '.'): void {
    found.imports.push(specifier);
    if (PARSER_PACKAGES.test(specifier)) parse(path);
  }

  /** @param start The index that its first element has in the global `argv`. */
  function readArguments(list: NodePath, start: number): void {
    found.readsArguments = true;
    for (const {path, kind, dropped} of destinationsOf(list)) {
      const part = partOf(path);
      if (kind === 'command') part.handsOnFrom = Math.min(part.handsOnFrom ?? Infinity, start + dropped);
      if (kind === 'function' && isFromPackage(calleeOf(path.parentPath!))) parse(path);
    }
  }

  function readText(path: NodePath, text: string): void {
    name(path, text);
    if (text === '--' && picksOutFlags(path)) parse(path);
    if (buildsFlag(path) && destinationsOf(path).some(isSearchedFor)) parse(path);
    if (!ONLY_FLAGS.test(text) || followsWord(path)) return;
    if (!destinationsOf(path).some(isLookedFor)) return;
    const flags = text.match(FLAG) ?? [];
    const isTest = ['includes', 'has'].includes(methodName((path.parent as t.CallExpression).callee) ?? '');
    partOf(path).spelled.push(...flags);
    if (isTest) partOf(path).switches.push(...flags);
  }

  return {
    'ImportDeclaration|ExportAllDeclaration|ExportNamedDeclaration'(path: NodePath) {
      const {source} = path.node as t.ExportNamedDeclaration;
      if (source) load(path, source.value);
    },
    ImportSpecifier(path) {
      const {imported, local} = path.node;
      if (t.isIdentifier(imported)) partOf(path).mentions.push(imported.name);
      if (!t.isIdentifier(imported, {name: 'argv'})) return;
      for (const use of path.scope.getBinding(local.name)?.referencePaths ?? []) readArguments(use, -2);
    },
    CallExpression(path) {
      const [first, second] = argumentsOf(path);
      if (path.get('callee').isImport() || freeName(calleeOf(path)) === 'require') load(path, textOf(first));
      if (!isTaskCall(path)) return;
      const hasParameters = mayHaveParameters(second, path.node.arguments.length);
      found.tasks.push({name: textOf(first), description: textOf(optionIn(second, 'description')), hasParameters});
      found.readsArguments ||= hasParameters;
    },
    Identifier(path) {
      const {node, parent} = path;
      const isProperty = isMember(parent) && path.key === 'property' && !parent.computed;
      const isKey = t.isObjectProperty(parent) && path.key === 'key';
      const isTakenOut = isKey && t.isObjectPattern(path.parentPath.parent);
      // `{force: true}` is an option of some function. `{force: {type}}` can be a row for a parser.
      if (isProperty || isTakenOut || (isKey && t.isObjectExpression(parent.value))) name(path, node.name);
      const isUse = t.isReferenced(node, parent, path.parentPath.parent);
      if (isUse || isProperty || (isTakenOut && !parent.shorthand)) partOf(path).mentions.push(node.name);
      else if (!isTakenOut) return;

      const global = isUse && freeName(path);
      if (node.name === 'parseArgs') parse(path);
      else if (global === 'stage') found.hasStages = true;
      else if (global === 'argv') readArguments(path, 0);
      else if (node.name === 'argv' && isProperty) readArguments(path.parentPath, -2);
      else if (global === 'cli' || global === 'eval' || node.name === 'createRequire' || node.name === 'argv')
        found.readsArguments = true;
    },
    StringLiteral: (path) => readText(path, path.node.value),
    TemplateLiteral: (path) => readText(path, textOf(path) ?? ''),
    RegExpLiteral(path) {
      partOf(path).spelled.push(...(path.node.pattern.match(FLAG) ?? []));
      if (/^\^--?\??[([\\]|^\^-(-\??|\+|\{1,2\})$/.test(path.node.pattern)) partOf(path).callsParser = true;
    },
  };
}

function mayHaveParameters(options: NodePath | undefined, count: number): boolean {
  const node = options && valueOf(options).node;
  if (!t.isObjectExpression(node)) return count > 2;
  return node.properties.some((row) => t.isSpreadElement(row) || /^(arguments|options)$/.test(keyName(row) ?? ''));
}

function optionIn(given: NodePath | undefined, name: string): NodePath | undefined {
  const options = given && valueOf(given);
  if (!options?.isObjectExpression()) return undefined;
  const property = options.get('properties').find(({node}) => t.isObjectProperty(node) && keyName(node) === name);
  return property && child(property, 'value');
}
