/** Lowers expressions. A string where a number is wanted, or the reverse, becomes code that raises "Type mismatch". */
import type { Value } from '../../../../../ir/ir.js';
import { compareTexts } from '../../../../../lowering/strings.js';
import { isRelation } from '../../syntax/expressions.js';
import type { Expression } from '../../syntax/tree.js';
import { lowerBuiltin } from './builtins.js';
import { lvalueOf } from './lvalues.js';
import { type Num, whole } from './numbers.js';
import { negate, not, OPERATIONS } from './operators.js';
import { lowerEvent } from './polls.js';
import { type Scope, string, type TypedValue } from './scope.js';

export function lowerExpression(scope: Scope, expression: Expression): TypedValue {
  const typed = lowerUnchecked(scope, expression);
  return typed.kind === 'string' ? typed : scope.numbers.overflowChecked(typed);
}

export const lowerNumber = (scope: Scope, expression: Expression): Num =>
  scope.asNumber(lowerExpression(scope, expression));
export const lowerText = (scope: Scope, expression: Expression): Value =>
  scope.asText(lowerExpression(scope, expression));
export const lowerInteger = (scope: Scope, expression: Expression): Value =>
  scope.numbers.toInteger(lowerNumber(scope, expression)).value;

/** An integer argument that must lie from `low` to `high`. */
export const lowerArgument = (scope: Scope, expression: Expression, low: number, high: number): Value =>
  scope.numbers.toArgument(lowerNumber(scope, expression), low, high);

/** As `lowerExpression`, but the result may hold an overflow that has not been checked for. */
function lowerUnchecked(scope: Scope, expression: Expression): TypedValue {
  const { numbers } = scope;
  switch (expression.kind) {
    case 'number':
      return numbers.literal(expression);
    case 'string':
      return string(scope.text(expression.value));
    case 'variable':
    case 'element':
      return scope.typedValueOf(lvalueOf(scope, expression).load());
    case 'call':
      return scope.unit.lowerCall(scope, expression);
    case 'builtin':
      return lowerBuiltin(scope, expression.name, expression.args);
    case 'negate': {
      const operand = lowerUnchecked(scope, expression.operand);
      return operand.kind === 'string' ? operand : negate(numbers, operand);
    }
    case 'not':
      return not(numbers, lowerNumber(scope, expression.operand));
    case 'binary':
      return binary(scope, expression);
    case 'event':
      return lowerEvent(scope, expression.starts);
    case 'invalid':
      scope.raise(expression.deferredError);
      return numbers.of(scope.builder.i32(0));
  }
}

/** Lowers the strings that an expression joins, and leaves them apart. Any other string is one part. */
export function lowerParts(scope: Scope, expression: Expression): Value[] {
  const sum = lowerSum(scope, expression);
  return Array.isArray(sum) ? sum : [scope.asText(scope.numbers.overflowChecked(sum))];
}

/** Lowers a chain of `+`, whose first operand shows whether it adds numbers or joins strings. */
function lowerSum(scope: Scope, expression: Expression): Num | Value[] {
  if (expression.kind !== 'binary' || expression.operator !== '+') {
    const typed = lowerUnchecked(scope, expression);
    return typed.kind === 'string' ? [typed.value] : typed;
  }
  const first = lowerSum(scope, expression.left);
  const second = (): TypedValue => lowerUnchecked(scope, expression.right);
  if (Array.isArray(first)) return scope.strings.extended(first, () => scope.asText(second()));
  return OPERATIONS['+'](scope.numbers, first, scope.asNumber(second()));
}

function binary(scope: Scope, expression: Expression & { kind: 'binary' }): TypedValue {
  const { operator, left, right } = expression;
  if (operator === '+') {
    const sum = lowerSum(scope, expression);
    return Array.isArray(sum) ? string(scope.strings.join(sum)) : sum;
  }
  // An infinite operand makes these results infinite or NaN, as an infinite dividend does, so its check can wait.
  const keepsOverflow = operator === '-' || operator === '*';
  const first = (keepsOverflow || operator === '/' ? lowerUnchecked : lowerExpression)(scope, left);
  const second = (keepsOverflow ? lowerUnchecked : lowerExpression)(scope, right);
  if (first.kind !== 'string' || !isRelation(operator))
    return OPERATIONS[operator](scope.numbers, scope.asNumber(first), scope.asNumber(second));
  const order = whole(compareTexts(scope.builder, operator, [first.value, scope.asText(second)], false));
  return OPERATIONS[operator](scope.numbers, order, whole(scope.builder.i32(0)));
}
