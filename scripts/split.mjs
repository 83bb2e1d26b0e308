// Divides the runtime into bundles, because even code that never runs has to be read, and its bytecode unpacked.
// Each bundle lends its modules to the others through its export `modules`.
import path from 'node:path';
import * as esbuild from 'esbuild';

const text = JSON.stringify;
const relative = (file) => path.relative('.', file).replaceAll('\\', '/');

/**
 * Returns esbuild's options for each bundle.
 * @param starts By the name of each bundle, its first files. It also gets what they import statically, unless an
 *   earlier one has that. The very first file is the entry, and the last bundle takes all that is left.
 */
export async function splitRuntime(starts, options) {
  const names = Object.keys(starts);
  const [entry] = starts[names[0]];
  const {inputs} = (await esbuild.build({...options, entryPoints: [entry], write: false})).metafile;
  const importsOf = (file) => inputs[file].imports.filter(({external}) => !external);
  const owners = new Map();
  function give(file, name) {
    if (owners.has(file)) return;
    owners.set(file, name);
    for (const {kind, path: other} of importsOf(file)) if (kind === 'import-statement') give(other, name);
  }
  for (const name of names) for (const file of starts[name]) give(file, name);
  for (const file of Object.keys(inputs)) give(file, names.at(-1));

  const isLent = (importer, file) => owners.get(file) !== owners.get(importer);
  const wanted = [...owners.keys()].flatMap((importer) =>
    importsOf(importer).filter((to) => isLent(importer, to.path)),
  );
  const lent = [...new Set(wanted.map(({path: file}) => file))];
  const exportsOf = await exportNames(lent);

  function setup({onResolve, onLoad}) {
    onResolve({filter: /^lent:/}, ({path: name}) => ({path: name.slice('lent:'.length), namespace: 'lent'}));
    // A plain object is far quicker to make than the getters of a namespace, and no module changes an export.
    onLoad({filter: /./, namespace: 'lent'}, ({path: file}) => ({
      contents: `import {${exportsOf[file]}} from ${text(`./${file}`)}; module.exports = {${exportsOf[file]}};`,
      resolveDir: '.',
    }));
    onResolve({filter: /^\./}, ({importer, path: original, namespace}) => {
      const from = relative(importer);
      const file = namespace === 'file' && inputs[from]?.imports.find((each) => each.original === original)?.path;
      return file && isLent(from, file) ? {path: `./${owners.get(file)}.js#${file}`, external: true} : undefined;
    });
  }

  return names.map((name, index) => {
    const table = lent.filter((file) => owners.get(file) === name).map((f) => `${text(f)}: () => require("lent:${f}")`);
    const own = index === 0 ? `export * from ${text(`./${entry}`)};` : '';
    // A script may remove or upgrade the package while it runs, so the first bundle gets hold of the others at once.
    const held = index === 0 ? names.slice(1).map((other) => `require("./${other}.js");`) : [];
    return {
      ...options,
      outfile: `dist/${name}.js`,
      stdin: {contents: `${own} export const modules = {${table}};`, resolveDir: '.'},
      banner: {js: [options.banner.js, BORROWING, ...held].join('')},
      plugins: [{name: 'split', setup}],
    };
  });
}

const BORROWING = `require = ((plain) => (specifier) => {
  const [bundle, file] = specifier.split('#');
  return file ? plain(bundle).modules[file]() : plain(specifier);
})(require);`;

async function exportNames(entryPoints) {
  const options = {entryPoints, format: 'esm', outdir: 'dist', outbase: '.', write: false, metafile: true};
  const {outputs} = (await esbuild.build({...options, logLevel: 'error'})).metafile;
  return Object.fromEntries(Object.values(outputs).map(({entryPoint, exports}) => [entryPoint, exports]));
}
