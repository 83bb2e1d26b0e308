// Divides the runtime in two bundles: core.js has what every start needs, and more.js the rest. Even code that never
// runs has to be read, and its bytecode unpacked. Each bundle lends its modules to the other through `modules`.
import path from 'node:path';
import * as esbuild from 'esbuild';

const text = JSON.stringify;
const relative = (file) => path.relative('.', file).replaceAll('\\', '/');

/** Returns esbuild's options for each bundle. Only what the entry and the `common` files import statically is in core.js. */
export async function splitRuntime(entry, common, options) {
  const {inputs} = (await esbuild.build({...options, entryPoints: [entry], write: false})).metafile;
  const importsOf = (file) => inputs[file].imports.filter(({external}) => !external);
  const inCore = new Set([entry, ...common]);
  for (const file of inCore)
    for (const {kind, path: other} of importsOf(file)) if (kind === 'import-statement') inCore.add(other);

  /** The modules that the files of one bundle take from the other. */
  function borrowedBy(isCore) {
    const wanted = Object.keys(inputs).flatMap((file) => (inCore.has(file) === isCore ? importsOf(file) : []));
    return [...new Set(wanted.map(({path: file}) => file))].filter((file) => inCore.has(file) !== isCore);
  }

  const exportsOf = await exportNames(borrowedBy(false));
  // A plain object is far quicker to make than the getters of a namespace, and no module changes an export.
  const lent = (file) =>
    `import {${exportsOf[file]}} from ${text(`./${file}`)}; module.exports = {${exportsOf[file]}};`;
  const table = (files, prefix) =>
    `export const modules = {${files.map((file) => `${text(file)}: () => require(${text(prefix + file)})`)}};`;

  function bundleOf(isCore, contents, other) {
    const setup = ({onResolve, onLoad}) => {
      onResolve({filter: /^lent:/}, ({path: name}) => ({path: name.slice(5), namespace: 'lent'}));
      onLoad({filter: /./, namespace: 'lent'}, ({path: file}) => ({contents: lent(file), resolveDir: '.'}));
      onResolve({filter: /^\./}, ({importer, path: original}) => {
        const file = inputs[relative(importer)]?.imports.find((each) => each.original === original)?.path;
        return file && inCore.has(file) !== isCore ? {path: `borrowed:${file}`, external: true} : undefined;
      });
    };
    const borrow = `require = ((plain, other) => (name) =>
  name.startsWith('borrowed:') ? (other ??= plain(${text(other)}).modules)[name.slice(9)]() : plain(name))(require);`;
    return {
      ...options,
      stdin: {contents, resolveDir: '.'},
      banner: {js: options.banner.js + borrow},
      plugins: [{name: 'split', setup}],
    };
  }

  return {
    core: bundleOf(true, `export * from ${text(`./${entry}`)}; ${table(borrowedBy(false), 'lent:')}`, './more.js'),
    more: bundleOf(false, table(borrowedBy(true), './'), './core.js'),
  };
}

async function exportNames(entryPoints) {
  const options = {entryPoints, format: 'esm', outdir: 'dist', outbase: '.', write: false, metafile: true};
  const {outputs} = (await esbuild.build({...options, logLevel: 'error'})).metafile;
  return Object.fromEntries(Object.values(outputs).map(({entryPoint, exports}) => [entryPoint, exports]));
}
