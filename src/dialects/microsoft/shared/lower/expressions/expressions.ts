import type { Value } from '../../../../../ir/ir.js';
import { isRelation } from '../../syntax/expressions.js';
import type { Expression } from '../../syntax/tree.js';
import { lowerBuiltin } from './builtins.js';
import { placeOf } from './lvalues.js';
import { type Num, whole } from './numbers.js';
import { negate, not, OPERATIONS } from './operators.js';
import { lowerEvent } from './polls.js';
import { type Scope, string, type Term } from './scope.js';

export function lowerExpression(scope: Scope, expression: Expression): Term {
  const term = unsettled(scope, expression);
  return term.kind === 'string' ? term : scope.numbers.settled(term);
}

export const lowerNumber = (scope: Scope, expression: Expression): Num =>
  scope.asNumber(lowerExpression(scope, expression));
export const lowerText = (scope: Scope, expression: Expression): Value =>
  scope.asText(lowerExpression(scope, expression));
export const lowerInteger = (scope: Scope, expression: Expression): Value =>
  scope.numbers.toInteger(lowerNumber(scope, expression)).value;

/** An integer from `low` to `high`. */
export const lowerArgument = (scope: Scope, expression: Expression, low: number, high: number): Value =>
  scope.numbers.toArgument(lowerNumber(scope, expression), low, high);

/** Any overflow is still in the result. */
function unsettled(scope: Scope, expression: Expression): Term {
  const { numbers } = scope;
  switch (expression.kind) {
    case 'number':
      return numbers.literal(expression);
    case 'string':
      return string(scope.text(expression.value));
    case 'variable':
    case 'element':
      return scope.termOf(placeOf(scope, expression).load());
    case 'call':
      return scope.unit.lowerCall(scope, expression);
    case 'builtin':
      return lowerBuiltin(scope, expression.name, expression.args);
    case 'negate': {
      const operand = unsettled(scope, expression.operand);
      return operand.kind === 'string' ? operand : negate(numbers, operand);
    }
    case 'not':
      return not(numbers, lowerNumber(scope, expression.operand));
    case 'binary':
      return binary(scope, expression);
    case 'event':
      return lowerEvent(scope, expression.starts);
    case 'flaw':
      scope.raise(expression.flaw);
      return numbers.of(scope.builder.i32(0));
  }
}

function binary(scope: Scope, { operator, left, right }: Expression & { kind: 'binary' }): Term {
  const keepsOverflow = ['+', '-', '*'].includes(operator);
  const first = (keepsOverflow || operator === '/' ? unsettled : lowerExpression)(scope, left);
  const second = (keepsOverflow ? unsettled : lowerExpression)(scope, right);
  if (first.kind !== 'string' || (operator !== '+' && !isRelation(operator)))
    return OPERATIONS[operator](scope.numbers, scope.asNumber(first), scope.asNumber(second));
  const operands = [first.value, scope.asText(second)];
  if (operator === '+') return string(scope.call('concatenate', ...operands));
  const order = whole(scope.call('compareStrings', ...operands, 0));
  return OPERATIONS[operator](scope.numbers, order, whole(scope.builder.i32(0)));
}
