// Makes every stack trace show original positions, and none of the runtime's own frames.
import {SourceMap, type SourceMapPayload, type SourceMapping} from 'node:module';
import {sep} from 'node:path';
import {fileURLToPath} from 'node:url';
import {MAPPINGS_PLACEHOLDER, WRAPPER_SUFFIX} from '../../../plugin/protocol';
import {BUILD_FOLDER} from '../../platform';
import {mayQuoteCall, quoteCall} from './assertion';
import {scriptFiles} from './sources';

type Site = NodeJS.CallSite;
type Formatter = typeof Error.prepareStackTrace;

interface Script {
  file: string;
  mappings: string;
  map?: SourceMap;
}

const scriptsByCode = new Map<string, Script>();

/** Records that the code which called `callee` was compiled from `source`. Returns the file that holds that code. */
export function registerScript(
  source: string | undefined,
  mappings: string,
  callee: (...args: never[]) => unknown,
): string | undefined {
  const previous: Formatter | undefined = Error.prepareStackTrace;
  const holder = {} as {stack: Site[]};
  Error.prepareStackTrace = (_, sites): Site[] => sites;
  Error.captureStackTrace(holder, callee);
  const [caller] = holder.stack;
  Error.prepareStackTrace = scriptFiles.size === 0 ? formatterAfter(previous) : previous;
  const codeName = caller?.getFileName() || undefined;
  const codeFile = codeName?.startsWith('file:') ? fileURLToPath(codeName) : codeName;
  // The plugin on its own leaves no mappings, so positions are those of its output.
  const file = (mappings === MAPPINGS_PLACEHOLDER ? (codeFile ?? source) : source) ?? '[script]';
  scriptFiles.add(file);
  if (caller) scriptsByCode.set(identityOf(caller), {file, mappings});
  return codeFile;
}

/** Code that `eval` runs has no file. */
function identityOf(site: Site): string {
  return site.getFileName() || (site.isEval() ? site.getScriptHash() : '');
}

function isOwn(site: Site): boolean {
  return site.getFileName()?.startsWith(BUILD_FOLDER + sep) ?? false;
}

/** Whether this line of a stack trace is in the runtime or in Node. */
export function isInternalFrame(frame: string): boolean {
  return frame.includes(BUILD_FOLDER + sep) || /(^|\(|^async )node:|<anonymous>\)?$/.test(frame);
}

function formatterAfter(previous: Formatter | undefined): Formatter {
  return (error, sites) => {
    const isOurs = sites.some((site) => isOwn(site) || scriptsByCode.has(identityOf(site)));
    if (!isOurs && previous) return previous(error, sites);
    if (mayQuoteCall(error)) mendAssertion(error, sites);
    const frames = sites.flatMap((site, index) => describe(site, sites[index - 1]) ?? []);
    return [headingOf(error), ...frames].join('\n    at ');
  };
}

/** Node formats the stack as it makes the error, so nobody has seen the message yet. */
function mendAssertion(error: Error, sites: Site[]): void {
  const caller = sites.find((site) => scriptsByCode.has(identityOf(site)) || !isInternalFrame(String(site)));
  const script = caller && scriptsByCode.get(identityOf(caller));
  const position = script && originalPosition(script, caller.getLineNumber() ?? 1, caller.getColumnNumber() ?? 1);
  const [line, column] = position?.split(':').map(Number) ?? [];
  if (script && line) quoteCall(error, {file: script.file, line, column});
}

function headingOf(error: Error): string {
  const heading = Error.prototype.toString.call(error);
  const {code} = error as NodeJS.ErrnoException;
  const isShown = typeof code === 'string' && code.startsWith('ERR_') && !String(error.name).includes(code);
  return isShown ? heading.replace(/^\w+/, `$& [${code}]`) : heading;
}

function describe(site: Site, callee: Site | undefined): string | undefined {
  const script = scriptsByCode.get(identityOf(site));
  if (!script) {
    return site.getFileName() && !isInternalFrame(String(site)) ? String(site) : undefined;
  }
  // The shell of a two-way function would repeat the frame of its body.
  if (callee && isOwn(callee) && callee.getFunctionName() === 'leave') return undefined;
  if ([site, callee].some((frame) => frame?.getFunctionName()?.endsWith(WRAPPER_SUFFIX))) return undefined;
  const position = originalPosition(script, site.getLineNumber() ?? 1, site.getColumnNumber() ?? 1);
  const name = site.getFunctionName()?.replace(/^_tooling\d*\$\$|^eval$/, '');
  return position && (name ? `${name} (${script.file}:${position})` : `${script.file}:${position}`);
}

function originalPosition(script: Script, line: number, column: number): string | undefined {
  if (script.mappings === MAPPINGS_PLACEHOLDER) return `${line}:${column}`;
  script.map ??= new SourceMap({version: 3, sources: [''], mappings: script.mappings} as SourceMapPayload);
  const entry = script.map.findEntry(line - 1, column - 1) as Partial<SourceMapping>;
  const isMapped = entry.generatedLine === line - 1 && entry.originalLine !== undefined;
  return isMapped ? `${entry.originalLine! + 1}:${entry.originalColumn! + 1}` : undefined;
}
