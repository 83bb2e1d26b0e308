// Reads JSON, YAML and TOML. A fault names its file and line.
import {decodeText} from '../../core/decode';
import {BOOLEAN, checkOptions} from '../../core/errors/options';
import type {Operation} from '../../core/operation';
import {step} from '../../core/steps/step';
import {withSlashes} from '../../platform';
import {absolutePath} from '../../core/scopes/directory';
import {parseJSON, type JsonOptions} from './formats/json/read';
import type {Data, Parser} from './formats/text';
import {parseTOML} from './formats/toml';
import {parseYAML, type YamlOptions} from './formats/yaml/read';
import {callFs} from './node-fs';

/** The JSON files whose own tools take comments. */
const CUSTOMARILY_COMMENTED =
  /\.(jsonc|code-workspace|code-snippets)$|\/\.(vscode|devcontainer|zed)\/.*\.json$|\/(\.(eslint|babel|swc|jshint)rc(\.json)?|([jt]sconfig[^/]*|[^/]*\.tsconfig|\.?devcontainer|deno|turbo|nx|rush|typedoc|tslint|api-extractor|\.oxlintrc|(app|launch)settings[^/]*)\.json|bun\.lock)$/i;

export function* readData(file: string | URL, parse: Parser): Operation<Data> {
  const bytes = yield* callFs<Buffer>('readFile', file, null);
  // Branches may each read a package.json of their own.
  const name = absolutePath(file);
  return parse(decodeText(bytes, name), name);
}

/** As the callback of an array method, a step gets the element alone. */
type Reader<Options> = ((file: string | URL, options?: Options) => Data) &
  ((file: string | URL, index: number, list: readonly unknown[]) => Data);

export const readJSON = step<Reader<JsonOptions>>('readJSON', (file: string | URL, given?: JsonOptions) => {
  const options = checkOptions<JsonOptions>('readJSON', given, {bigint: BOOLEAN, comments: BOOLEAN});
  return readData(file, (text, name) =>
    parseJSON(text, name, {comments: CUSTOMARILY_COMMENTED.test(withSlashes(name)), ...options}),
  );
});

export const readYAML = step<Reader<YamlOptions>>('readYAML', (file: string | URL, given?: YamlOptions) => {
  const options = checkOptions<YamlOptions>('readYAML', given, {bigint: BOOLEAN, all: BOOLEAN});
  return readData(file, (text, name) => parseYAML(text, name, options));
});

export const readTOML = step('readTOML', (file: string | URL): Operation<Data> => readData(file, parseTOML));
