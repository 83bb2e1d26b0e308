// Runs Babel on a script, whatever configuration lies around it.
import {transformSync, type BabelFileResult, type PluginItem, type TransformOptions} from '@babel/core';
import {PARSER_OPTIONS} from '../../plugin';
import {faultFrom, MOST_SOURCE_BYTES, SourceFault, tooLarge} from './faults';

export const ISOLATED: TransformOptions = {
  // Babel would ask for the working directory, which may have been removed.
  cwd: __dirname,
  configFile: false,
  babelrc: false,
  browserslistConfigFile: false,
  highlightCode: false,
  inputSourceMap: false as unknown as undefined,
  comments: false,
  compact: false,
};

function typeScript(): PluginItem {
  return [require('@babel/preset-typescript'), {allExtensions: true, allowDeclareFields: true}];
}

/** A source whose name does not tell its language is TypeScript only if it is not JavaScript. */
export function runBabel(source: string, filename: string, options: TransformOptions): BabelFileResult {
  if (Buffer.byteLength(source) > MOST_SOURCE_BYTES) throw tooLarge(filename);
  function attempt(isTypeScript: boolean): BabelFileResult {
    const presets = isTypeScript ? [typeScript()] : [];
    try {
      return transformSync(source, {
        ...ISOLATED,
        sourceType: 'unambiguous',
        // Node 20 still takes `assert {type: 'json'}`.
        parserOpts: {...PARSER_OPTIONS, plugins: ['deprecatedImportAssert']},
        presets,
        ...options,
      })!;
    } catch (error) {
      throw faultFrom(error, filename, source);
    }
  }
  if (/\.[cm]?[jt]s$/.test(filename)) return attempt(filename.endsWith('ts'));
  try {
    return attempt(false);
  } catch (error) {
    if (!(error instanceof SourceFault && error.position)) throw error;
    return attempt(true);
  }
}
