import {types as t, type NodePath, type PluginObj, type PluginPass} from '@babel/core';
import {analyse} from './analyse';
import {describeClosures, findClosures, needsClosures, type ClosureOptions} from './closures';
import {chooseNames} from './names';
import {prepare} from './prepare';
import {markOptionalWords} from './prepare/optional-words';
import {rewrite} from './rewrite';
import {isCompiled, type PluginOptions} from './rewrite/top-level';

export const PARSER_OPTIONS = {allowReturnOutsideFunction: true, allowAwaitOutsideFunction: true};

/** Makes the steps of a script wait, wherever they stand. */
export default function toolingPlugin(): PluginObj<PluginPass & {opts: PluginOptions & ClosureOptions}> {
  return {
    name: 'tooling-js',
    manipulateOptions(_: unknown, parserOptions: object): void {
      Object.assign(parserOptions, PARSER_OPTIONS);
    },
    pre(file): void {
      // TypeScript's `import x = require()` compiles only when a plugin has announced this.
      (file as unknown as Map<string, string>).set('@babel/plugin-transform-modules-*', 'commonjs');
    },
    visitor: {
      // The parser keeps these only when it is asked to.
      ParenthesizedExpression: (path) => void path.replaceWith(path.node.expression),
      Program: {
        // On the way out, so that types and casts are already gone.
        exit(program, {file, opts}): void {
          if (isCompiled(program.node)) return;
          const names = chooseNames(program);
          const describes = needsClosures(program, opts);
          const hasChanged = watchTree(program);
          const moduleExports = prepare(program, names);
          if (describes) findClosures(file.ast, names);
          markOptionalWords(program.node, names);
          const analysis = analyse(file.ast, names, hasChanged());
          rewrite(analysis, names, opts);
          if (describes) describeClosures(program.node, names);
          Object.assign(file.metadata, {
            tooling: {exports: moduleExports ?? analysis.commonExports, nesting: analysis.top.height},
          });
        },
      },
    },
  };
}

/** Returns a test of whether Babel's scopes may be out of date, because working them out again takes long. */
function watchTree(program: NodePath<t.Program>): () => boolean {
  // Unless the body was skipped, other plugins have been at work in it.
  if (!(program.skipKeys as {body?: boolean} | null)?.body) return () => true;
  const nodes: t.Node[] = [];
  t.traverseFast(program.node, (node) => void nodes.push(node));
  return () => {
    let [count, differs] = [0, false];
    t.traverseFast(program.node, (node) => void (differs ||= node !== nodes[count++]));
    return differs || count !== nodes.length;
  };
}
