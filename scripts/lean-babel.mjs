// An esbuild plugin for the bundled copy of Babel. It takes out what slows a start and has no work in stage 1.
import {readFileSync} from 'node:fs';

/** Stage 1 reads no configuration, has no targets and adds no helpers. Stage 2 uses the installed Babel. */
const STAND_INS = {
  debug: 'module.exports = () => () => {};',
  '@babel/helper-compilation-targets': 'export default () => ({});',
  '@babel/helpers': '',
  // The TypeScript preset takes this for `.cts` files, but not under `allExtensions`.
  '@babel/plugin-transform-modules-commonjs': '',
  // TypeScript's parameter properties need only one function of it.
  '@babel/helper-create-class-features-plugin':
    "export {injectInitialization} from '@babel/helper-create-class-features-plugin/lib/misc.js';",
};

/** Babel's own variants that search for no files. */
const WITHOUT_FILES =
  /@babel.core.lib.(config.files.index|transform-file|transformation.read-input-source-map-file)\.js$/;

const PATH_CLASS = /@babel.traverse.lib.path.index\.js$/;

/** V8 copies a prototype's layout for each method that is added, and Babel adds two for each of 300 node types. */
function withTypeMethodsInherited(source) {
  const changed = source.replaceAll('NodePath_Final.prototype[', 'typeMethods[');
  if (changed === source) throw new Error('@babel/traverse has changed: see withTypeMethodsInherited.');
  return `${changed.replace('"use strict";', '$& const typeMethods = {};')}
Object.setPrototypeOf(NodePath_Final.prototype, typeMethods);`;
}

const TYPES_INDEX = /@babel.types.lib.index\.js$/;

/** Each of its exports is a getter, and the plugin reads one for nearly every node that it tests or makes. */
const withoutGetters = (source) =>
  `${source}\nmodule.exports = Object.defineProperty({...exports}, '__esModule', {value: true});`;

export const leanBabel = {
  name: 'lean-babel',
  setup({onResolve, onLoad}) {
    const filter = new RegExp(`^(${Object.keys(STAND_INS).join('|')})$`);
    onResolve({filter}, ({path}) => ({path, namespace: 'stand-in'}));
    onLoad({filter, namespace: 'stand-in'}, ({path}) => ({contents: STAND_INS[path], resolveDir: '.'}));
    onLoad({filter: WITHOUT_FILES}, ({path}) => ({contents: readFileSync(path.replace(/\.js$/, '-browser.js'))}));
    onLoad({filter: TYPES_INDEX}, ({path}) => ({contents: withoutGetters(readFileSync(path, 'utf8'))}));
    onLoad({filter: PATH_CLASS}, ({path}) => ({contents: withTypeMethodsInherited(readFileSync(path, 'utf8'))}));
  },
};
