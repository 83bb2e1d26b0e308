// Stage 2: @babel/preset-env for the running Node. It is slow to load, and has work only when Node lacks some syntax.
import type {BabelFileResult} from '@babel/core';
import {createRequire, SourceMap, type SourceMapPayload, type SourceMapping} from 'node:module';
import {Script} from 'node:vm';
import {ISOLATED} from './babel';
import {SourceFault} from './faults';

function complaintOfNode(code: string): SyntaxError | undefined {
  try {
    new Script(code, {filename: 'code'});
    return undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return error;
    throw error;
  }
}

export function forRunningNode(stageOne: BabelFileResult, filename: string, retainLines = false): BabelFileResult {
  const complaint = complaintOfNode(stageOne.code!);
  if (!complaint) return stageOne;
  // The preset works with the installed Babel, not with the copy that is bundled for speed.
  const requireInstalled = createRequire(__filename);
  const babel: typeof import('@babel/core') = requireInstalled('@babel/core');
  const presets = [
    [requireInstalled('@babel/preset-env'), {targets: {node: 'current'}, modules: false, shippedProposals: true}],
  ];
  let stageTwo: BabelFileResult;
  try {
    stageTwo = babel.transformSync(stageOne.code!, {
      ...ISOLATED,
      sourceType: 'script',
      presets,
      retainLines,
      sourceMaps: true,
      inputSourceMap: stageOne.map!,
    })!;
  } catch {
    throw faultOf(complaint, stageOne, filename);
  }
  const remaining = complaintOfNode(stageTwo.code!);
  if (remaining) throw faultOf(remaining, stageTwo, filename);
  return stageTwo;
}

/** For what only Node checks, such as the inside of a regular expression. */
function faultOf({message, stack}: SyntaxError, {map}: BabelFileResult, filename: string): SourceFault {
  const [, line = '1', indent = ''] = /^code:(\d+)\n.*\n(\s*)/.exec(stack ?? '') ?? [];
  const entry = new SourceMap(map as SourceMapPayload).findEntry(
    Number(line) - 1,
    indent.length,
  ) as Partial<SourceMapping>;
  return new SourceFault(filename, message, {
    line: (entry.originalLine ?? 0) + 1,
    column: (entry.originalColumn ?? 0) + 1,
  });
}
