import {template, types as t} from '@babel/core';
import type {Names} from '../names';
import {ifRuntime, invoke, placed} from '../build';

/** For a function that is sent as text. */
const WITHOUT_RUNTIME = `(strings, ...values) =>
  [strings, ...values.map((value, at) => (POSITIONS.includes(at) ? value && value[0] : value))]`;

/**
 * Tells a command which of its values are the falsy left side of `&&`. Any tag may be a runner, or pass on to one.
 *
 *     sh`make ${loud && '-v'}`  →  sh(..._tooling.optional(0)`make ${loud && ['-v']}`)
 */
export function markOptionalWords(program: t.Program, {runtime}: Names): void {
  t.traverseFast(program, (node) => {
    if (!t.isTaggedTemplateExpression(node) || node.extra?.isMarked) return;
    const {tag, quasi} = node;
    const positions = quasi.expressions.flatMap((value, at) => {
      if (!t.isLogicalExpression(value, {operator: '&&'})) return [];
      value.right = t.arrayExpression([value.right]);
      return at;
    });
    if (positions.length === 0) return;
    const literals = (): t.Expression[] => positions.map((at) => t.numericLiteral(at));
    const fallback = template.expression(WITHOUT_RUNTIME)({POSITIONS: t.arrayExpression(literals())});
    const collect = ifRuntime(runtime, invoke(runtime, 'optional', literals()), fallback);
    const args = Object.assign(placed(t.taggedTemplateExpression(collect, quasi), node), {extra: {isMarked: true}});
    Object.assign(node, {
      type: 'CallExpression',
      callee: tag,
      arguments: [t.spreadElement(args)],
      tag: undefined,
      quasi: undefined,
    });
  });
}
