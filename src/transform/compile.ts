// The one pipeline behind every way in.
import type {BabelFileResult, PluginObj, TransformOptions} from '@babel/core';
import {pathToFileURL} from 'node:url';
import toolingPlugin from '../../plugin';
import type {ClosureOptions} from '../../plugin/closures';
import type {Exports} from '../../plugin/prepare/modules';
import {MAPPINGS_PLACEHOLDER} from '../../plugin/protocol';
import type {PluginOptions} from '../../plugin/rewrite/top-level';
import {runBabel} from './babel';
import {expressionPlugin} from './expression';
import {faultFrom} from './faults';
import {forRunningNode} from './stage-two';

export interface CompileOptions extends PluginOptions, ClosureOptions {
  /** The source is the body of a function of `x` and `i`, which the result puts in `module.expression`. */
  isExpression?: boolean;
}

export interface Compiled {
  code: string;
  exports: Exports;
}

interface Metadata {
  /** Absent if the source was compiled already. */
  tooling?: {exports: Exports; nesting: number};
}

/** Deeper than this, indentation alone would grow with the square of the input. */
const MOST_INDENTED = 12;

function compactWhenDeep(): PluginObj {
  return {
    visitor: {},
    post(file): void {
      const {nesting = 0} = (file.metadata as Metadata).tooling ?? {};
      if (nesting > MOST_INDENTED) file.opts.generatorOpts!.compact = true;
    },
  };
}

/** Leaves out the walks that Babel makes for plugins that do not run here. */
function skipIdleWalks(): PluginObj {
  return {
    visitor: {
      Program: {
        enter(program, {file}): void {
          if (!file.opts.parserOpts?.plugins?.flat().includes('typescript')) program.skipKey('body');
        },
        // It would work out all its scopes again.
        exit: (program) => void Object.assign(program.opts, {noScope: true}),
      },
    },
  };
}

export function withInlineMap(code: string, map: object): string {
  return `${code}\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(map)).toString('base64')}`;
}

export function compile(
  source: string,
  {isExpression, ...options}: CompileOptions,
): Compiled & Pick<BabelFileResult, 'map'> {
  const filename = options.filename ?? '[script]';
  const stageOne = runBabel(source, filename, {
    plugins: [...(isExpression ? [expressionPlugin] : []), [toolingPlugin, options], compactWhenDeep, skipIdleWalks],
    sourceMaps: true,
    sourceFileName: filename,
    generatorOpts: {jsescOption: {minimal: true}},
    // Some debuggers, such as `node inspect`, read no source maps.
    retainLines: options.isDebugged,
  } satisfies TransformOptions);
  const {tooling} = stageOne.metadata as Metadata;
  if (!tooling) return {code: source, exports: {names: [], allFrom: []}};
  try {
    const {code, map} = forRunningNode(stageOne, filename, options.isDebugged);
    const at = code!.lastIndexOf(MAPPINGS_PLACEHOLDER);
    const mapped = code!.slice(0, at) + map!.mappings + code!.slice(at + MAPPINGS_PLACEHOLDER.length);
    const sources = [filename.includes('://') ? filename : pathToFileURL(filename).href];
    return {
      code: options.isDebugged ? withInlineMap(mapped, {...map, sources}) : mapped,
      map,
      exports: tooling.exports,
    };
  } catch (error) {
    throw faultFrom(error, filename);
  }
}
