// Looks at a script and at the script files that it loads, and runs nothing.
import {withCompiler} from '../register/compile';
import {readSource} from '../register/source';
import {detailsOf} from '../src/core/errors/types';
import {isScriptFor, resolveFile} from '../src/modules/resolve';
import {messageOf} from '../src/core/errors/message';
import type {Inspection} from '../src/transform/inspect/findings';
import type {Script} from './script';

export function inspectWithImports(script: Script): Map<string, Inspection> {
  const inspections = new Map([[script.name, inspectionOf(script.name, () => script.source, script.isExpression)]]);
  for (const [file, {imports, findings}] of inspections) {
    const from = file === script.name ? script.file : file;
    for (const {specifier, ...position} of imports) {
      const other = resolveFile(specifier, from);
      if (!other) findings.push({...position, level: 'warning', message: `There is no file ${specifier} yet.`});
      else if (isScriptFor(specifier, other, from) && !inspections.has(other))
        inspections.set(
          other,
          inspectionOf(other, () => readSource(other)),
        );
    }
  }
  return inspections;
}

function inspectionOf(filename: string, read: () => string, isExpression = false): Inspection {
  try {
    const source = read();
    return withCompiler(filename, ({compile, inspect}) => {
      // Some faults show only when the code is rewritten.
      compile(source, {filename, isExpression});
      return inspect(source, filename);
    });
  } catch (error) {
    const {line = 1, column} = detailsOf(error).place ?? {};
    const message = messageOf(error).replace(/^SyntaxError: .*?:\d+(:\d+)?: /, '');
    return {
      findings: [{line, column, level: 'error', message}],
      commands: [],
      imports: [],
      madeGlobals: [],
    };
  }
}
