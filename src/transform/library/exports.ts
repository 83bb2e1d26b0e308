// Makes CommonJS of a bundled ES module by blanking words out, so that every line and column after the first stays.
import {types as t} from '@babel/core';
import {isBuiltin} from 'node:module';

/** It is given a function that reads each export, so exports stay live. */
const DEFINE = `(readers) => {
  Object.defineProperty(exports, '__esModule', {value: true});
  for (const [name, get] of readers) Object.defineProperty(exports, name, {enumerable: true, get});
}`;
const LOAD = `(specifier) => ({...require(specifier), default: require(specifier)})`;
/** As long as `export default` at most, with `var` and `=`. */
const DEFAULT = '_$default';

/** Gives nothing for a module that imports more than Node's own, or has a default export that needs a name. */
export function toCommonJS({body}: t.Program, source: string): string | undefined {
  const exported = new Map<string, string>();
  const imports: string[] = [];
  const parts: string[] = [];
  let done = 0;
  function blank(start: number, end: number, text = ';'): void {
    parts.push(source.slice(done, start), text + source.slice(start + text.length, end).replace(/./g, ' '));
    done = end;
  }

  for (const statement of body) {
    const [start, end] = [statement.start!, statement.end!];
    if (t.isImportDeclaration(statement) && isBuiltin(statement.source.value)) {
      const loaded = `arguments[1](${JSON.stringify(statement.source.value)})`;
      for (const each of statement.specifiers) {
        const name = t.isImportSpecifier(each) ? nameOf(each.imported) : 'default';
        imports.push(
          `const ${each.local.name} = ${loaded}${t.isImportNamespaceSpecifier(each) ? '' : `[${JSON.stringify(name)}]`};`,
        );
      }
      blank(start, end);
    } else if (t.isExportNamedDeclaration(statement) && !statement.source) {
      const {declaration, specifiers} = statement;
      for (const each of specifiers as t.ExportSpecifier[]) exported.set(nameOf(each.exported), each.local.name);
      for (const name in declaration ? t.getOuterBindingIdentifiers(declaration) : {}) exported.set(name, name);
      blank(start, declaration?.start ?? end);
    } else if (t.isExportDefaultDeclaration(statement)) {
      const {declaration} = statement;
      const id = t.isDeclaration(declaration) && 'id' in declaration ? declaration.id : undefined;
      if (!source.startsWith('export default', start) || (!id && (t.isFunction(declaration) || t.isClass(declaration))))
        return undefined;
      exported.set('default', id?.name ?? DEFAULT);
      blank(start, start + 'export default'.length, id ? ';' : `var ${DEFAULT}=`);
    } else if (t.isImportOrExportDeclaration(statement)) {
      return undefined;
    }
  }
  const readers = [...exported].map(([name, local]) => `[${JSON.stringify(name)}, () => ${local}]`);
  const text = (parts.join('') + source.slice(done)).replace(/^#!/, '//');
  return `(function () {'use strict'; arguments[0]([${readers.join()}]);${imports.join('')}${text}\n})(${DEFINE}, ${LOAD});`;
}

function nameOf(node: t.Identifier | t.StringLiteral): string {
  return t.isIdentifier(node) ? node.name : node.value;
}
