// Looks at a script without running it, for `--check`.
import type {PluginObj} from '@babel/core';
import toolingPlugin from '../../../plugin';
import {analyse} from '../../../plugin/analyse';
import {isScriptSpecifier, specifierOf} from '../../../plugin/analyse/origin';
import {chooseNames} from '../../../plugin/names';
import {prepare} from '../../../plugin/prepare';
import {runBabel} from '../babel';
import {blockingSteps} from './blocking';
import {literalCommands, unquotedValues} from './commands';
import {declarationsIn, type Declarations} from './declarations';
import {positionOf, type Inspection} from './findings';
import {undefinedNames} from './names';

export function inspect(source: string, filename: string): Inspection {
  let declarations!: Declarations;
  let inspection!: Inspection;
  const inspector = (): PluginObj => ({
    pre: toolingPlugin().pre as PluginObj['pre'],
    visitor: {
      Program: {
        enter(program, {file}): void {
          declarations = declarationsIn(program, file.ast.comments ?? []);
        },
        exit(program, {file}): void {
          const names = chooseNames(program);
          prepare(program, names);
          const analysis = analyse(file.ast, names);
          const loads = analysis.calls.flatMap((call) => {
            const specifier = specifierOf(call, names);
            return specifier !== undefined && isScriptSpecifier(specifier) ? [{...positionOf(call), specifier}] : [];
          });
          const imports = loads.filter(({specifier}) => specifier !== '.');
          inspection = {
            findings: [
              ...undefinedNames(
                [...analysis.freeNames, ...declarations.assigned],
                [names.runtime, ...declarations.own],
              ),
              ...analysis.mistakes.map((mistake) => ({...mistake, level: 'warning' as const})),
              ...unquotedValues(analysis),
              ...blockingSteps(analysis, names),
            ],
            commands: literalCommands(analysis),
            imports,
            madeGlobals: declarations.global,
          };
        },
      },
    },
  });
  runBabel(source, filename, {plugins: [inspector], code: false});
  return inspection;
}
