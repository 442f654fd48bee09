/** The code of the built-in functions. The arguments arrive already lowered: f64 for numbers, and i64 for strings. */
import { UNIT } from '../../../../../runtime/abi/layouts.js';
import { MAX_STRING_LENGTH } from '../../../../../runtime/abi/limits.js';
import { Use } from '../../../../../runtime/abi/options.js';
import { isConstant, type Value } from '../../../../ir/ir.js';
import type { Routine } from '../../../../ir/routines.js';
import { lengthOf } from '../../../../ir/strings.js';
import { between } from '../../../../lowering/arithmetic.js';
import { atLeastZero, characterAt, leftPart, middlePart, rightPart } from '../../../../lowering/strings.js';
import type { BuiltinName } from '../syntax/builtins.js';
import type { Scope } from './scope.js';
import { character } from './strings.js';

type Lowering = (scope: Scope, args: Value[]) => Value;

const elementary =
  (name: Parameters<Scope['arithmetic']['elementary']>[0]): Lowering =>
  (scope, [x]) =>
    scope.arithmetic.elementary(name, x);
/** A built-in that is just a call of a library routine, which takes and returns BASIC's own types. */
const direct =
  (routine: Routine): Lowering =>
  (scope, args) =>
    scope.call(routine, ...args);
/** Converts a routine's i32 result to a BASIC number, and tells the optimizer its range. */
const counted = (scope: Scope, count: Value, low = 0, high = 2 ** 31 - 1): Value =>
  scope.builder.convert(Object.assign(count, { bounds: between(low, high, true) }), 'f64');
const fileInquiry =
  (routine: Routine): Lowering =>
  (scope, [file, ...rest]) =>
    counted(scope, scope.call(routine, scope.call('fileChannel', scope.record(), file, Use.any), ...rest), -1);
const unitField =
  (field: 'determinant' | 'inputCount'): Lowering =>
  (scope) =>
    scope.builder.load('f64', scope.record(), { offset: UNIT.offsets[field] });
const extreme =
  (op: 'min' | 'max'): Lowering =>
  (scope, args) =>
    args.map((arg) => scope.arithmetic.finite(arg)).reduce((a, b) => scope.builder.op(op, a, b));

/** Converts a position in a string to an i32. It is clamped to far outside any string, yet so that sums of two fit. */
function stringPosition({ builder, arithmetic }: Scope, value: Value): Value {
  const whole = builder.op('trunc', arithmetic.finite(value));
  return builder.convert(builder.op('min', builder.op('max', whole, -(2 ** 29)), 2 ** 29), 'i32');
}

const stringCount = (scope: Scope, value: Value): Value => atLeastZero(scope.builder, stringPosition(scope, value));

function modulus({ builder, arithmetic }: Scope, x: Value, y: Value): Value {
  const [dividend, divisor] = [arithmetic.finite(x), arithmetic.finite(y)];
  const multiple = builder.op('mul', divisor, builder.op('floor', builder.op('div', dividend, divisor)));
  return builder.select(builder.op('eq', divisor, 0), dividend, builder.op('sub', dividend, multiple));
}

const substring: Lowering = (scope, [text, start, count]) => {
  const { builder } = scope;
  const first = stringPosition(scope, builder.op('max', scope.arithmetic.finite(start), 1));
  if (isConstant(count, 1)) return characterAt(builder, text, first);
  if (isConstant(start, 1)) return leftPart(builder, text, stringCount(scope, count));
  return middlePart(builder, text, builder.op('sub', first, 1), stringCount(scope, count));
};

/** The code of each function in `syntax/builtins.ts`. */
export const BUILTIN_LOWERINGS: Record<BuiltinName, Lowering> = {
  abs: ({ builder }, [x]) => builder.op('abs', x),
  int: ({ builder, arithmetic }, [x]) => builder.op('floor', arithmetic.finite(x)),
  sgn({ builder, arithmetic }, [value]) {
    const x = arithmetic.finite(value);
    return builder.convert(builder.op('sub', builder.op('lt', 0, x), builder.op('lt', x, 0)), 'f64');
  },
  sqr: ({ arithmetic }, [x]) => arithmetic.squareRoot(x),
  mod: (scope, [x, y]) => modulus(scope, x, y),
  max: extreme('max'),
  min: extreme('min'),
  sin: elementary('sin'),
  cos: elementary('cos'),
  tan: elementary('tan'),
  cot: elementary('cot'),
  atn: elementary('atn'),
  exp: elementary('exp'),
  log: elementary('log'),
  clg: elementary('clg'),
  rnd: (scope) => scope.random(),
  det: unitField('determinant'),
  num: unitField('inputCount'),
  tim: direct('elapsedSeconds'),
  cnt: (scope) => counted(scope, scope.call('argumentCount')),

  asc: (_, [code]) => code,
  len: (scope, [text]) => scope.builder.convert(lengthOf(scope.builder, text), 'f64'),
  pos: (scope, [text, part, from]) =>
    counted(scope, scope.call('position', text, part, stringPosition(scope, from)), 0, MAX_STRING_LENGTH),
  tst: (scope, [text]) => counted(scope, scope.call('isNumeric', text), 0, 1),
  val: direct('numericValue'),
  chr$(scope, [x]) {
    const { builder } = scope;
    const code = modulus(scope, builder.op('floor', scope.arithmetic.finite(x)), builder.f64(128));
    return character(scope, builder.convert(code, 'i32'));
  },
  str$(scope, [x]) {
    const printed = scope.formatNumber(x);
    // The length is the high word of a string value, so this drops the blank that ends a printed number.
    return scope.call('snapshot', scope.builder.op('sub', printed, 2 ** 32));
  },
  seg$(scope, [text, first, last]) {
    const [from, to] = [stringPosition(scope, first), stringPosition(scope, last)];
    const { builder } = scope;
    if (first === last) return characterAt(builder, text, from);
    if (isConstant(first, 1)) return leftPart(builder, text, atLeastZero(builder, to));
    const skipped = atLeastZero(builder, builder.op('sub', from, 1));
    return middlePart(builder, text, skipped, atLeastZero(builder, builder.op('sub', to, skipped)));
  },
  sst$: substring,
  mid$: substring,
  left$: (scope, [text, count]) => leftPart(scope.builder, text, stringCount(scope, count)),
  right$: (scope, [text, count]) => rightPart(scope.builder, text, stringCount(scope, count)),
  arg$: direct('commandArgument'),
  clk$: direct('timeOfDay'),
  dat$: direct('today'),
  usr$: direct('userName'),

  hps: fileInquiry('printPosition'),
  loc: fileInquiry('filePointer'),
  lof: fileInquiry('fileLength'),
  mar: fileInquiry('fileMargin'),
  per: fileInquiry('isPermitted'),
  typ: (scope, args) => counted(scope, scope.call('isOfType', scope.record(), ...args), -1, 1),
};
