import {types as t, type NodePath, type PluginObj} from '@babel/core';
import {compileError} from '../../plugin/syntax';
import {placed} from '../../plugin/build';

function awaitsAtTopLevel(program: NodePath): boolean {
  let awaits = false;
  program.traverse({
    Function: (path) => path.skip(),
    AwaitExpression: () => void (awaits = true),
    ForOfStatement: ({node}) => void (awaits ||= node.await),
  });
  return awaits;
}

/**
 * For `-p` and `--lines`. Imports stay at the top level. The function is no export, or any call in it might be a step.
 *
 *     const n = x.length; n * 2  →  module.expression = function (x, i) { { const n = x.length; return n * 2; } };
 */
export function expressionPlugin(): PluginObj {
  return {
    visitor: {
      Program(program): void {
        const exported = program.get('body').find((statement) => statement.isExportDeclaration());
        if (exported) throw compileError(exported, 'An expression cannot export. Leave out the word export.');
        const awaits = awaitsAtTopLevel(program);
        const {body, directives} = program.node;
        const statements = body.filter(
          (statement) => !t.isImportDeclaration(statement) && !t.isEmptyStatement(statement),
        );
        const last = statements.at(-1);
        if (t.isExpressionStatement(last)) statements.splice(-1, 1, placed(t.returnStatement(last.expression), last));
        // A string on its own is read as a directive.
        const text = (directives.at(-1)?.value.extra as {expressionValue: string} | undefined)?.expressionValue;
        if (!last && text !== undefined) statements.push(t.returnStatement(t.stringLiteral(text)));

        const block = t.blockStatement(statements);
        // Without a name, stack traces would show one made of the code round it.
        const fn = t.functionExpression(
          t.identifier('expression'),
          [t.identifier('x'), t.identifier('i')],
          t.blockStatement([block]),
        );
        fn.async = awaits;
        const target = t.memberExpression(t.identifier('module'), t.identifier('expression'));
        const imports = body.filter((statement) => t.isImportDeclaration(statement));
        program.node.body = [...imports, t.expressionStatement(t.assignmentExpression('=', target, fn))];
        program.scope.crawl();
      },
    },
  };
}
