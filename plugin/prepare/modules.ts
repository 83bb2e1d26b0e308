import {types as t, type BabelFile, type NodePath} from '@babel/core';
import {buildNamespaceInitStatements, rewriteModuleStatementsAndPrepareHeader} from '@babel/helper-module-transforms';
import type {Names} from '../names';
import {keyName} from '../syntax';
import {declare, dot, invoke, placed} from '../build';

/** What an ES module that imports this file can ask for. */
export interface Exports {
  names: string[];
  /** The specifiers of `export * from`. */
  allFrom: string[];
}

/**
 * Makes each import a step, so that the imported file can wait. Babel's helper keeps the bindings live.
 *
 *     import {build} from './lib.js'; export const a = build();
 *     var _lib = _tooling.import("./lib.js", ["build"]); const a = exports.a = (0, _lib.build)();
 */
export function convertModule(program: NodePath<t.Program>, names: Names): Exports | undefined {
  if (!program.node.body.some((statement) => t.isImportOrExportDeclaration(statement))) return undefined;
  // What the helper writes relies on these.
  for (const name of ['exports', 'Object']) program.scope.rename(name);
  for (const statement of program.get('body')) {
    splitNamespaceExport(statement, names);
    nameDefaultExport(statement);
  }
  const {meta, headers} = rewriteModuleStatementsAndPrepareHeader(program, {
    exportName: 'exports',
    importInterop: 'none',
  });
  const exported: Exports = {names: [...meta.local.values()].flatMap((local) => local.names), allFrom: []};
  for (const [specifier, source] of meta.source) {
    // What TypeScript passes on may be a type, which is not there at run time.
    const passedOn = isTypeScript(program) ? [] : source.reexports.values();
    const wanted = [...new Set([...source.imports.values(), ...passedOn])].map((name) => t.stringLiteral(name));
    const load = invoke(names.runtime, 'import', [t.stringLiteral(specifier), t.arrayExpression(wanted)]);
    headers.push(declare('var', source.name, placed(load, source)), ...buildNamespaceInitStatements(meta, source));
    exported.names.push(...source.reexports.keys(), ...source.reexportNamespace);
    if (source.reexportAll) exported.allFrom.push(specifier);
  }
  program.unshiftContainer('body', headers);
  return meta.hasExports ? exported : undefined;
}

/**
 * Babel's helper knows only the long form.
 *
 *     export * as lib from './lib.js'  →  import * as all from './lib.js'; export {all as lib};
 */
function splitNamespaceExport(statement: NodePath, names: Names): void {
  if (!statement.isExportNamedDeclaration()) return;
  const {
    source,
    specifiers: [specifier],
  } = statement.node;
  if (!t.isExportNamespaceSpecifier(specifier)) return;
  const local = names.fresh('all');
  const [imported] = statement.replaceWithMultiple([
    placed(t.importDeclaration([t.importNamespaceSpecifier(t.identifier(local))], source!), statement.node),
    t.exportNamedDeclaration(null, [t.exportSpecifier(t.identifier(local), specifier.exported)]),
  ]);
  statement.scope.registerDeclaration(imported);
}

/**
 * The helper would give it the name of a variable of its own.
 *
 *     export default () => {}  →  export default () => {}; Object.defineProperty(exports.default, "name", {value: "default"});
 */
function nameDefaultExport(statement: NodePath): void {
  if (!statement.isExportDefaultDeclaration()) return;
  const {declaration} = statement.node;
  const members = t.isClass(declaration) ? declaration.body.body : [];
  const hasOwnName = members.some(
    (member) => (t.isMethod(member) || t.isProperty(member)) && member.static && keyName(member) === 'name',
  );
  if (!(t.isFunction(declaration) || t.isClass(declaration)) || ('id' in declaration && declaration.id) || hasOwnName)
    return;
  const value = t.objectExpression([t.objectProperty(t.identifier('value'), t.stringLiteral('default'))]);
  const rename = invoke('Object', 'defineProperty', [dot('exports', 'default'), t.stringLiteral('name'), value]);
  statement.insertAfter(t.expressionStatement(rename));
}

function isTypeScript({hub}: NodePath): boolean {
  const {plugins = []} = (hub as unknown as {file: BabelFile}).file.opts.parserOpts ?? {};
  return plugins.flat().includes('typescript');
}
