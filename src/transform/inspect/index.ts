// Looks at a script without running it, for `--check`.
import type {NodePath, PluginObj} from '@babel/core';
import {analyse} from '../../../plugin/analyse';
import {isScriptSpecifier, specifierOf} from '../../../plugin/analyse/origin';
import {chooseNames} from '../../../plugin/names';
import {prepare} from '../../../plugin/prepare';
import {runBabel} from '../babel';
import {blockingSteps} from './blocking';
import {literalCommands, unquotedValues} from './commands';
import {positionOf, type Inspection} from './findings';
import {declaredElsewhere, undefinedNames} from './names';

export function inspect(source: string, filename: string): Inspection {
  let inspection!: Inspection;
  const inspector = (): PluginObj => ({
    pre(file): void {
      (file as unknown as Map<string, string>).set('@babel/plugin-transform-modules-*', 'commonjs');
    },
    visitor: {
      Program: {
        exit(program, {file}): void {
          const names = chooseNames(program);
          prepare(program, names);
          const analysis = analyse(file.ast, names);
          const loaded = (call: NodePath): string => specifierOf(call, names) ?? '.';
          inspection = {
            findings: [
              ...undefinedNames(analysis, new Set([names.runtime, ...declaredElsewhere(source)])),
              ...unquotedValues(analysis),
              ...blockingSteps(analysis, names),
            ],
            commands: literalCommands(analysis),
            imports: analysis.calls
              .filter((call) => loaded(call) !== '.' && isScriptSpecifier(loaded(call)))
              .map((call) => ({...positionOf(call), specifier: loaded(call)})),
          };
        },
      },
    },
  });
  runBabel(source, filename, {plugins: [inspector], code: false});
  return inspection;
}
