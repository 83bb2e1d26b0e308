// Notes on each function what its code is and which outer variables it names, before the code is rewritten.
import {types as t, type NodePath} from '@babel/core';
import traverse from '@babel/traverse';
import {isBuiltinName} from '../analyse/origin';
import {GLOBALS} from '../globals';
import type {Names} from '../names';
import {ARRAY_METHODS} from '../protocol';
import {calleeOf, child, globalAt, isAssigned, isCallee, isMember, keyName, methodName} from '../syntax';
import {codeHasher} from './code-hash';

/** What becomes a `Closure` at run time. It is kept in the node's `extra`, which copies of the node share. */
export interface Note {
  code: string;
  /** By their dotted spelling. */
  names: Map<string, {variable: string; path: string[]}>;
  usesThis: boolean;
  unknown?: string;
  /** In another function, which may be sent elsewhere as text. */
  isNested: boolean;
}

export const noteOn = (node: t.Node): Note | undefined => node.extra?.closure as Note | undefined;

/** These call a function, and give the script no way to name it. */
const CALLING_METHODS = new Set<unknown>([
  ...ARRAY_METHODS,
  ...'sort toSorted replace replaceAll then catch'.split(' '),
]);

/** The globals, and the functions of Node and its libraries, that take `env` among the options of a program. */
const STARTS_PROGRAM = /^(sh|within|task|ssh|docker|kube|shell|Worker|fork|(spawn|exec|execFile|execa)(Sync)?)$/;

function startsProgram(callee: t.Node): boolean {
  if (t.isIdentifier(callee)) return STARTS_PROGRAM.test(callee.name);
  return isMember(callee) && (startsProgram(callee.object) || startsProgram(callee.property));
}

/** `{env}` and `{env: {...env}}` only hand it on to a program, unless they go to a function that may read it. */
function noteHandingOn({node, parentPath: options}: NodePath<t.ObjectProperty>): void {
  if (keyName(node) !== 'env') return;
  const callee = options.listKey === 'arguments' && (options.parent as t.CallExpression).callee;
  if (callee ? startsProgram(callee) : t.isObjectExpression(node.value)) node.extra = {...node.extra, handsOn: true};
}

export const handsEnvOn = (node: t.Node | undefined): boolean => node?.extra?.handsOn === true;

export function findClosures(file: t.File, names: Names): void {
  const hashOf = codeHasher(names);

  function note(path: NodePath): void {
    const isNested = path.findParent((outer) => outer.isFunction() || outer.isClass()) !== null;
    const closure: Note = {code: hashOf(path.node), names: new Map(), usesThis: !path.isFunction(), isNested};
    path.node.extra = {...path.node.extra, closure};
  }

  function name(reference: NodePath<t.Identifier>): void {
    const variable = reference.node.name;
    const binding = reference.scope.getBinding(variable);
    if (!binding && variable === 'arguments') return giveUp(notesSharingThis(reference).arrows, 'arguments');
    const notes = notesBetween(reference, binding?.scope.block);
    if (!binding && variable === 'eval') return giveUp(notes, 'eval');
    if (!binding && variable === 'argv') return add(notes, 'globalThis', ['globalThis', 'process', 'argv']);
    if (!binding && (variable === names.runtime || isFixed(variable))) return;
    const keys = keysAfter(reference);
    // Which variables are read shows as the body runs.
    if (!binding && variable === 'process' && keys[0] === 'env') return;
    const isImport = binding?.path.isVariableDeclarator() && isImportCall(binding.path.node.init, names);
    add(notes, variable, [isImport ? '' : variable, ...keys]);
  }

  // Scopes from before `prepare` are out of date.
  (traverse.cache as {clear(): void}).clear();
  traverse(file, {
    Function: (path) => void (canBeNamed(path) && note(path)),
    Class: note,
    ObjectProperty: noteHandingOn,
    ObjectExpression: (path) => void (path.node.properties.some(isDescribedByHolder) && note(path)),
    Identifier(path) {
      const isUsed = t.isReferenced(path.node, path.parent, path.parentPath.parent) || isAssigned(path);
      if (isUsed) name(path);
    },
    'ThisExpression|Super'(path: NodePath) {
      const {arrows, owner} = notesSharingThis(path);
      add(arrows, 'this', ['this', ...(path.isSuper() ? [] : keysAfter(path))]);
      if (owner) owner.usesThis = true;
    },
    WithStatement: (path) => giveUp(notesBetween(path), 'with'),
  });
}

function add(notes: Note[], variable: string, path: string[]): void {
  for (const note of notes) note.names.set([variable, ...path].join('.'), {variable, path});
}

function giveUp(notes: Note[], what: string): void {
  for (const note of notes) note.unknown ??= what;
}

/** The notes of the code round a path, up to the node that declares its variable. */
function notesBetween(path: NodePath, declaring?: t.Node): Note[] {
  const notes: Note[] = [];
  for (let outer = path.parentPath; outer && outer.node !== declaring; outer = outer.parentPath) {
    const note = noteOn(outer.node);
    if (note) notes.push(note);
  }
  return notes;
}

function notesSharingThis(path: NodePath): {arrows: Note[]; owner?: Note} {
  const owner = path.findParent(
    (outer) => outer.isClass() || (outer.isFunction() && !outer.isArrowFunctionExpression()),
  );
  return {arrows: notesBetween(path, owner?.node), owner: owner ? noteOn(owner.node) : undefined};
}

/** A global that is the same in every run. `sh` has settings. */
function isFixed(name: string): boolean {
  if (['sh', 'process', 'globalThis', 'global', 'module', 'exports'].includes(name)) return false;
  return name === 'require' || Object.hasOwn(GLOBALS, name) || isBuiltinName(name);
}

function isImportCall(node: t.Node | null | undefined, {runtime}: Names): boolean {
  return t.isCallExpression(node) && t.matchesPattern(node.callee, `${runtime}.import`);
}

// a.b.c[d]  →  ['b', 'c']
function keysAfter(path: NodePath): string[] {
  const key = path.key === 'object' && isMember(path.parent) ? keyName(path.parent) : undefined;
  return key === undefined || key.startsWith('#') ? [] : [key, ...keysAfter(path.parentPath!)];
}

/** An accessor, or a function under a computed key, has no expression or fixed name of its own to be found by. */
function isDescribedByHolder(member: t.Node): boolean {
  if (t.isObjectMethod(member)) return member.kind !== 'method' || keyName(member) === undefined;
  return t.isObjectProperty(member) && t.isFunction(member.value) && keyName(member) === undefined;
}

/** A callback, or a function that is called where it stands. */
function isOnlyCalled(fn: NodePath): boolean {
  if (!fn.isFunction() || fn.listKey !== 'arguments' || t.isNewExpression(fn.parent)) return isCallee(fn);
  const callee = calleeOf(fn.parentPath);
  if (globalAt(callee)?.defers) return !['stage', 'task'].includes((callee.node as t.Identifier).name);
  return CALLING_METHODS.has(methodName(callee.node));
}

/** Describing a function costs a little each time that it is made, so those that no body can name are left out. */
function canBeNamed(fn: NodePath<t.Function>): boolean {
  const {node, parent, parentPath} = fn;
  if (t.isClassBody(parent) || isOnlyCalled(fn) || isDescribedByHolder(t.isObjectProperty(parent) ? parent : node))
    return false;
  const id = fn.isFunctionDeclaration()
    ? child(fn, 'id')
    : parentPath.isVariableDeclarator() && child(parentPath, 'id');
  const binding = id && id.isIdentifier() ? parentPath.scope.getBinding(id.node.name) : undefined;
  // In sloppy code, one that is declared in a block can be used outside it.
  if (
    !binding?.constant ||
    (fn.isFunctionDeclaration() && !parentPath.isProgram() && !parentPath.parentPath?.isFunction())
  )
    return true;
  const isCalledAtHome = (use: NodePath): boolean => {
    const isNameable = (outer: NodePath): boolean =>
      (outer.isFunction() || outer.isClass()) && outer.node !== node && !isOnlyCalled(outer);
    return (
      isCallee(use) &&
      use.findParent((outer) => outer.node === binding.scope.block || isNameable(outer))?.node === binding.scope.block
    );
  };
  return !binding.referencePaths.every(isCalledAtHome);
}
