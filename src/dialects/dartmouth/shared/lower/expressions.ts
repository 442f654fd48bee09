import { TERMINAL_ADDRESS } from '../../../../../runtime/abi/layouts.js';
import { Use } from '../../../../../runtime/abi/options.js';
import type { Value } from '../../../../ir/ir.js';
import { compareTexts } from '../../../../lowering/strings.js';
import { isResultVariable } from '../check/functions.js';
import { type Condition, type Expression, typeOf } from '../syntax/tree.js';
import { BUILTIN_LOWERINGS } from './builtins.js';
import { lowerFunctionCall } from './functions.js';
import { lvalueOf, read } from './lvalues.js';
import type { Scope } from './scope.js';
import { takesOneCharacter } from './strings.js';

/** Lowers an expression. A number is an f64, and a string is an i64 view of its characters. */
export function lowerExpression(scope: Scope, expression: Expression): Value {
  const { builder, arithmetic } = scope;
  switch (expression.kind) {
    case 'number':
      return expression.value === Infinity ? arithmetic.finite(builder.f64(Infinity)) : builder.f64(expression.value);
    case 'string':
      return scope.text(expression.value);
    case 'variable':
    case 'element':
      return read(scope, expression.name, lvalueOf(scope, expression));
    case 'group':
      return lowerExpression(scope, expression.operand);
    case 'negate': {
      const operand = lowerExpression(scope, expression.operand);
      return operand.op === 'const' ? builder.f64(-operand.number) : builder.op('neg', operand);
    }
    case 'arithmetic':
      return arithmetic.binary(expression.operator, ...operands(scope, expression));
    case 'concatenate':
      return scope.strings.join(lowerParts(scope, expression));
    case 'builtin': {
      const args = expression.args.map((arg) => lowerExpression(scope, arg));
      if (takesOneCharacter(expression)) return BUILTIN_LOWERINGS.seg$(scope, [args[0], args[1], args[1]]);
      return BUILTIN_LOWERINGS[expression.name](scope, args);
    }
    case 'function':
      return isResultVariable(expression, scope.inside)
        ? lowerExpression(scope, { ...expression, kind: 'variable' })
        : lowerFunctionCall(scope, expression);
  }
}

/** Lowers the strings that an expression joins, and leaves them apart. Any other expression is one part. */
export function lowerParts(scope: Scope, expression: Expression): Value[] {
  if (expression.kind !== 'concatenate') return [lowerExpression(scope, expression)];
  if (expression.left.kind !== 'concatenate') return operands(scope, expression);
  return scope.strings.extended(lowerParts(scope, expression.left), () => lowerExpression(scope, expression.right));
}

/** Lowers two operands. A bare variable is read last, so `a + fnx` sees a change that `fnx` makes to `a`. */
function operands(scope: Scope, { left, right }: { left: Expression; right: Expression }): [Value, Value] {
  const second =
    left.kind === 'variable' && scope.unit.functionsHaveEffects ? lowerExpression(scope, right) : undefined;
  return [lowerExpression(scope, left), second ?? lowerExpression(scope, right)];
}

export function lowerCondition(scope: Scope, condition: Condition): Value {
  if (condition.kind !== 'compare') {
    const hasMore = scope.call('hasMore', channelOf(scope, condition.file, Use.any)());
    return condition.kind === 'more' ? hasMore : scope.builder.op('not', hasMore);
  }
  const [left, right] = operands(scope, condition);
  const { arithmetic } = scope;
  if (typeOf(condition.left) === 'number')
    return arithmetic.compare(condition.relation, arithmetic.noticed(left), arithmetic.noticed(right));
  const order = compareTexts(scope.builder, condition.relation, [left, right], scope.dialect.padsStrings);
  return arithmetic.compare(condition.relation, order, 0);
}

/**
 * Returns a function that yields the channel of a file, or of the terminal. If the statement calls a function that may
 * reopen the file, the channel is looked up again at each use.
 */
export function channelOf(scope: Scope, file: Expression | undefined, use: number): () => Value {
  if (!file) {
    const terminal = scope.builder.i32(TERMINAL_ADDRESS);
    return () => terminal;
  }
  const number = lowerExpression(scope, file);
  const routine = use === Use.print || use >= Use.writeNumbers ? 'fileChannelToWrite' : 'fileChannel';
  const find = (): Value => scope.call(routine, scope.record(), number, use);
  const channel = find();
  return scope.stringsMayChange ? find : () => channel;
}
