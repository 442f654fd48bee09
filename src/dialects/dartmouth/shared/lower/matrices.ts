/** Lowers `mat` assignments. Most become one call of the library, but `small-matrices.ts` unrolls the small ones. */
import type { Value } from '../../../../ir/ir.js';
import { isInnerProduct } from '../check/shapes.js';
import { type ArrayReference, type Name, operandsOf, type Statement } from '../syntax/tree.js';
import { lowerExpression } from './expressions.js';
import { type ArrayAccess, arrayOf, type Lvalue, lvalueOf, reloadBounds } from './lvalues.js';
import type { Scope } from './scope.js';
import { lowerSmallMatrices } from './small-matrices.js';

export function lowerMatrixAssignment(scope: Scope, statement: Statement<'mat'>): void {
  const { target, value } = statement;
  const { strict } = scope.unit.program.language;
  const of = ({ name }: Name): Value => arrayOf(scope, name).escape();
  if (scope.dialect.matrices === 'fixed') {
    lowerFixed(scope, statement);
  } else if (value.kind === '*' && isInnerProduct(statement, scope.unit.tree)) {
    const sum = scope.call('innerProduct', of(value.left), of(value.right));
    return lvalueOf(scope, target).store(strict ? scope.arithmetic.finite(sum) : sum);
  } else {
    const byLibrary = (): void => lowerResizing(scope, statement, of);
    if (!lowerSmallMatrices(scope, statement, byLibrary)) byLibrary();
  }
  if (strict && ['+', '-', '*', 'scale', 'inv'].includes(value.kind)) scope.call('checkElements', of(target));
}

function lowerResizing(scope: Scope, { target, value }: Statement<'mat'>, of: (array: Name) => Value): void {
  if ('bounds' in value) resized(scope, { ...target, bounds: value.bounds });
  switch (value.kind) {
    case 'con':
    case 'zer':
      // A loop is used instead of the library, so that the array does not escape and may still be stored as integers.
      return forEachElement(scope, arrayOf(scope, target.name), (lvalue) =>
        lvalue.store(scope.builder.f64(Number(value.kind === 'con'))),
      );
    case 'idn':
    case 'nul$':
      scope.call(value.kind === 'idn' ? 'matIdentity' : 'matEmptyStrings', of(target));
      return;
    case 'copy':
    case 'trn':
      scope.call(
        value.kind === 'trn' ? 'matTranspose' : target.name.endsWith('$') ? 'matCopyStrings' : 'matCopy',
        of(target),
        of(value.source),
      );
      break;
    case 'inv': {
      const hasInverse = scope.call('matInvert', of(target), of(value.source), scope.record());
      // By the manual, a program detects a singular matrix by testing `det`, of which each unit has its own. A unit
      // that never does would go on with a wrong result, so it is stopped.
      if (!scope.unit.program.language.strict && !scope.unit.uses('det'))
        scope.builder.check(hasInverse, 'singularMatrix');
      break;
    }
    case 'scale':
      scope.call(
        'matScale',
        of(target),
        scope.arithmetic.finite(lowerExpression(scope, value.factor)),
        of(value.source),
      );
      break;
    default:
      scope.call(
        ({ '+': 'matAdd', '-': 'matSubtract', '*': 'matMultiply' } as const)[value.kind],
        of(target),
        of(value.left),
        of(value.right),
      );
  }
  reloadBounds(scope);
}

function lowerFixed(scope: Scope, { target, value }: Statement<'mat'>): void {
  const { language } = scope.unit.program;
  const arrays = [target, ...operandsOf(value)].map(({ name }) => arrayOf(scope, name));
  scope.builder.check(Number(arrays.every(({ shape }) => shape.isDeclared)), 'undeclaredArray');
  const descriptors = arrays.map((array) => array.escape());
  if ('left' in value)
    scope.call(({ '+': 'wholeAdd', '-': 'wholeSubtract', '*': 'wholeMultiply' } as const)[value.kind], ...descriptors);
  else scope.call('wholeInvert', ...descriptors, (language.strict && language.dialect.limits.inverseOrder) || 2 ** 30);
}

/** Gives an array the new bounds that a reference such as `a(m,n)` has, if any, and returns the array. */
export function resized(scope: Scope, { name, bounds }: ArrayReference): ArrayAccess {
  const array = arrayOf(scope, name);
  if (!bounds) return array;
  const [rows, columns = 0] = bounds.map((bound) => lowerExpression(scope, bound)) as [Value, (Value | number)?];
  scope.call('redimension', array.descriptor, rows, columns);
  reloadBounds(scope);
  return array;
}

/** Emits loops over the elements from index 1, row by row. A vector counts as one row. */
export function forEachElement(
  scope: Scope,
  array: ArrayAccess,
  visit: (lvalue: Lvalue, column: Value) => void,
  aroundRow = (row: () => void): void => row(),
): void {
  const { builder } = scope;
  const visitRow = (...row: Value[]): void =>
    aroundRow(() =>
      builder.count(1, array.bound(row.length), (column) => visit(array.element([...row, column]), column)),
    );
  if (array.shape.rank === 1) visitRow();
  else builder.count(1, array.bound(0), visitRow);
}
