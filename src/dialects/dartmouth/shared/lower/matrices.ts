/**
 * Lowers `mat` assignments. `small-matrices.ts` unrolls the small ones. Those that fill or copy an array, or work on
 * vectors, become loops: the optimizer treats them as it does a program's own, and the arrays do not escape, so they
 * may still be stored as integers. The rest become a call of the library, which is as quick as a nest and compiles
 * sooner.
 */
import { allOf } from '../../../../ir/builder.js';
import type { Value } from '../../../../ir/ir.js';
import { isInnerProduct } from '../check/shapes.js';
import { type Name, operandsOf, type Statement, typeOfName } from '../syntax/tree.js';
import { lowerExpression } from './expressions.js';
import { type ArrayAccess, arrayOf, type Lvalue, lvalueOf } from './lvalues.js';
import { currentBounds, giveBounds, noteResized, resized } from './resizing.js';
import type { Scope } from './scope.js';
import { lowerSmallMatrices } from './small-matrices.js';

export function lowerMatrixAssignment(scope: Scope, statement: Statement<'mat'>): void {
  const { target, value } = statement;
  const { strict } = scope.unit.program.language;
  const of = ({ name }: Name): Value => arrayOf(scope, name).escape();
  if (scope.dialect.matrices === 'fixed') {
    lowerFixed(scope, statement);
  } else if (value.kind === '*' && isInnerProduct(statement, scope.unit.tree)) {
    const sum = innerProduct(
      scope,
      operandsOf(value).map(({ name }) => arrayOf(scope, name)),
    );
    return lvalueOf(scope, target).store(strict ? scope.arithmetic.finite(sum) : sum);
  } else {
    const factor = value.kind === 'scale' ? scope.arithmetic.finite(lowerExpression(scope, value.factor)) : undefined;
    const inGeneral = (): void => {
      if (!lowerAsLoops(scope, statement, factor)) callLibrary(scope, statement, of, factor);
    };
    lowerSmallMatrices(scope, statement, factor, inGeneral);
  }
  if (strict && ['+', '-', '*', 'scale', 'inv'].includes(value.kind)) scope.call('checkElements', of(target));
}

/** The terms are added from the last element down, as on Multics. */
function innerProduct(scope: Scope, vectors: ArrayAccess[]): Value {
  const { builder } = scope;
  const [length] = commonBounds(scope, vectors);
  const sum = { name: 'sum', type: 'f64' } as const;
  builder.set(sum, 0);
  builder.count(0, builder.op('sub', length, 1), (done) => {
    const index = builder.op('sub', length, done);
    const term = builder.op('mul', ...vectors.map((vector) => vector.element([index]).load()));
    builder.set(sum, builder.op('add', builder.get(sum), term));
  });
  return builder.get(sum);
}

/** Checks that arrays of one rank have the same bounds and some elements, and returns those bounds. */
function commonBounds({ builder }: Scope, arrays: ArrayAccess[]): Value[] {
  const [bounds, ...others] = arrays.map(currentBounds);
  const conditions = bounds.flatMap((bound, axis) => [
    builder.op('lt', 0, bound),
    ...others.map((other) => builder.op('eq', other[axis], bound)),
  ]);
  builder.check(allOf(builder, conditions), 'arrayShape');
  return bounds;
}

/** Returns false, having emitted nothing, if the statement is one for the library. */
function lowerAsLoops(scope: Scope, { target, value }: Statement<'mat'>, factor?: Value): boolean {
  const { builder } = scope;
  const { kind } = value;
  if (kind === 'con' || kind === 'zer') {
    const array = resized(scope, { ...target, bounds: value.bounds });
    forEachElement(scope, array, (lvalue) => lvalue.store(builder.f64(Number(kind === 'con'))));
    return true;
  }
  const [array, ...operands] = [target, ...operandsOf(value)].map(({ name }) => arrayOf(scope, name));
  const isElementwise = kind === 'copy' || (array.shape.rank === 1 && ['+', '-', 'scale', 'trn'].includes(kind));
  if (!isElementwise || typeOfName(target.name) === 'string') return false;
  giveBounds(scope, array, commonBounds(scope, operands));
  forEachElement(scope, array, (lvalue, _, indices) => {
    const [a, b] = operands.map((operand) => operand.element(indices).load());
    lvalue.store(b ? builder.op(kind === '+' ? 'add' : 'sub', a, b) : factor ? builder.op('mul', a, factor) : a);
  });
  return true;
}

function callLibrary(
  scope: Scope,
  { target, value }: Statement<'mat'>,
  of: (array: Name) => Value,
  factor?: Value,
): void {
  switch (value.kind) {
    case 'idn':
    case 'nul$':
      resized(scope, { ...target, bounds: value.bounds });
      scope.call(value.kind === 'idn' ? 'matIdentity' : 'matEmptyStrings', of(target));
      return;
    case 'copy':
    case 'trn':
      scope.call(value.kind === 'trn' ? 'matTranspose' : 'matCopyStrings', of(target), of(value.source));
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
      scope.call('matScale', of(target), factor as Value, of(value.source));
      break;
    case '+':
    case '-':
    case '*':
      scope.call(
        ({ '+': 'matAdd', '-': 'matSubtract', '*': 'matMultiply' } as const)[value.kind],
        of(target),
        of(value.left),
        of(value.right),
      );
  }
  noteResized(scope, arrayOf(scope, target.name));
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

/** Emits loops over the elements from index 1, row by row. A vector counts as one row. */
export function forEachElement(
  scope: Scope,
  array: ArrayAccess,
  visit: (lvalue: Lvalue, column: Value, indices: Value[]) => void,
  aroundRow = (row: () => void): void => row(),
): void {
  const { builder } = scope;
  const visitRow = (...row: Value[]): void =>
    aroundRow(() =>
      builder.count(1, array.bound(row.length), (column) =>
        visit(array.element([...row, column]), column, [...row, column]),
      ),
    );
  if (array.shape.rank === 1) visitRow();
  else builder.count(1, array.bound(0), visitRow);
}
