/**
 * Lowers the built-in functions. `syntax/builtins.ts` has their signatures, against which the parser has counted the
 * arguments.
 */
import type { Range, Value } from '../../../../../ir/ir.js';
import type { Routine } from '../../../../../ir/routines.js';
import { addressAt, firstCharacter, lengthOf, textOf } from '../../../../../ir/strings.js';
import { Arithmetic, between } from '../../../../../lowering/arithmetic.js';
import { characterAt, leftPart, middlePart, rightPart } from '../../../../../lowering/strings.js';
import type { Builtin } from '../../syntax/builtins.js';
import type { Expression } from '../../syntax/tree.js';
import { lowerSingle, word } from './arguments.js';
import { lowerArgument, lowerExpression, lowerInteger, lowerNumber, lowerText } from './expressions.js';
import { bounded, float, INTEGERS, type Num, truth, whole, WORDS } from './numbers.js';
import { singleOf } from './operators.js';
import { lowerPixel } from './plot.js';
import { lowerInkey } from './polls.js';
import { lowerRandom } from './random.js';
import { type Scope, string, type TypedValue } from './scope.js';

type Lowering = (scope: Scope, args: Expression[]) => TypedValue;

const BYTES = between(0, 255, true);
const ALL_CHARACTERS = Uint16Array.from({ length: 256 }, (_, code) => code);
/** The original's free memory with no program loaded. Programs use the figure to size their arrays. */
const FREE_BYTES = 60_300;

export const lowerCount = (scope: Scope, arg: Expression): Value =>
  lowerArgument(scope, arg, 0, scope.unit.strings.limit);
export const lowerPosition = (scope: Scope, arg: Expression): Value =>
  lowerArgument(scope, arg, 1, scope.unit.strings.limit);
const lowerByte = (scope: Scope, arg: Expression): Value => lowerArgument(scope, arg, 0, BYTES.high);

const lengths = ({ unit }: Scope): Range => between(0, unit.strings.limit, true);
/** The limit is one less than a power of two, so it serves as a mask that tells the optimizer the range. */
const length = ({ builder, unit }: Scope, text: Value): Value =>
  builder.op('and', lengthOf(builder, text), unit.strings.limit);
const ranged = (value: Value, range: Range): Num => whole(bounded(value, range), range);

function firstCode(scope: Scope, text: Value): Value {
  const { builder } = scope;
  builder.check(builder.op('ne', length(scope, text), 0), 'badValue');
  // A data file may have brought in a character that code page 437 lacks, and that has no code.
  const character = firstCharacter(builder, text);
  builder.check(builder.op('lt', character, 256), 'badValue');
  return bounded(builder.op('and', character, 255), BYTES);
}

/** INT and FIX, whose result has the type of their argument. */
const rounded = ({ builder }: Scope, op: 'floor' | 'trunc', typed: TypedValue): TypedValue =>
  typed.kind === 'float' ? { ...typed, value: builder.op(op, typed.value) } : typed;

/** SIN, COS, TAN, ATN, EXP and LOG, whose result is a single even for a double argument. */
const elementary =
  (name: 'sin' | 'cos' | 'tan' | 'atn' | 'exp' | 'log', forSingles: Routine): Lowering =>
  (scope, [arg]) => {
    const { builder, numbers } = scope;
    const x = lowerSingle(scope, arg);
    const arithmetic = new Arithmetic(builder, false, false);
    const result = arithmetic.elementary(name, x);
    if (numbers.single === 'f32') result.routine = forSingles;
    return singleOf(numbers, result, name === 'exp');
  };

/** MKI$, MKS$ and MKD$. */
const pack =
  (type: 'i32' | 'f32' | 'f64', bytes: number): Lowering =>
  (scope, [arg]) =>
    string(scope.call('gwPack', scope.builder.convert(scope.converted(lowerNumber(scope, arg), type), 'f64'), bytes));

/** CVI, CVS and CVD. */
const unpack = (scope: Scope, [arg]: Expression[], bytes: number): Value =>
  scope.call('gwUnpack', lowerText(scope, arg), bytes);

/** HEX$ and OCT$, with so many bits to a digit. */
const radix =
  (bits: number): Lowering =>
  (scope, [arg]) =>
    string(scope.call('gwRadixText', scope.numbers.toInteger(lowerNumber(scope, arg), WORDS).value, bits));

/** LOC and LOF. The result is rounded, since a position may be too large for a single to hold exactly. */
const filePosition =
  (routine: Routine): Lowering =>
  (scope, [number]) => {
    const position = scope.call(routine, scope.call('gwFile', lowerInteger(scope, number)));
    return singleOf(scope.numbers, scope.builder.convert(position, 'f64'));
  };

/** POS and LPOS, whose argument is evaluated and ignored. */
const column =
  (device: Routine): Lowering =>
  (scope, [arg]) => {
    lowerExpression(scope, arg);
    return whole(scope.builder.op('and', scope.call('gwColumn', scope.call(device)), INTEGERS.high));
  };

/** INP, PEN, STICK and STRIG give 0, since there are no ports, no light pen and no joysticks. */
const absent: Lowering = (scope, [arg]) => {
  word(scope, arg);
  return whole(scope.builder.i32(0));
};

const BUILTINS: Record<Builtin, Lowering> = {
  INT: (scope, [arg]) => rounded(scope, 'floor', lowerExpression(scope, arg)),
  FIX: (scope, [arg]) => rounded(scope, 'trunc', lowerNumber(scope, arg)),
  SIN: elementary('sin', 'singleSine'),
  COS: elementary('cos', 'singleCosine'),
  TAN: elementary('tan', 'singleTangent'),
  ATN: elementary('atn', 'singleArctangent'),
  EXP: elementary('exp', 'singleExponential'),
  LOG: elementary('log', 'singleLogarithm'),
  CINT: (scope, [arg]) => scope.numbers.toInteger(lowerNumber(scope, arg)),
  CSNG: (scope, [arg]) => float(scope.numbers.toSingle(lowerNumber(scope, arg))),
  CDBL: (scope, [arg]) => float(scope.numbers.toDouble(lowerNumber(scope, arg))),
  RND: (scope, [arg]) => lowerRandom(scope, arg && lowerNumber(scope, arg)),

  ABS(scope, [arg]) {
    const { builder } = scope;
    const typed = lowerExpression(scope, arg);
    if (typed.kind === 'string') return typed;
    const number = scope.numbers.materialized(typed);
    const { value } = number;
    if (number.kind === 'float') return { ...number, value: builder.op('abs', value), exact: undefined };
    const size = builder.select(builder.op('lt', value, 0), builder.op('sub', 0, value), value);
    return whole(size, { low: 0, high: Math.max(number.high, -number.low) });
  },

  SGN(scope, [arg]) {
    const { builder } = scope;
    const value = scope.numbers.noticed(scope.numbers.materialized(lowerNumber(scope, arg)).value);
    return whole(builder.op('sub', builder.op('lt', 0, value), builder.op('lt', value, 0)), { low: -1, high: 1 });
  },

  SQR(scope, [arg]) {
    const { builder } = scope;
    const x = scope.numbers.toSingle(lowerNumber(scope, arg));
    builder.check(builder.op('not', builder.op('lt', x, 0)), 'negativeRoot');
    return float(builder.op('sqrt', x));
  },

  LEN: (scope, [arg]) => whole(length(scope, lowerText(scope, arg)), lengths(scope)),
  ASC: (scope, [arg]) => whole(firstCode(scope, lowerText(scope, arg)), BYTES),
  LEFT$: (scope, [text, count]) => string(leftPart(scope.builder, lowerText(scope, text), lowerCount(scope, count))),
  RIGHT$: (scope, [text, count]) => string(rightPart(scope.builder, lowerText(scope, text), lowerCount(scope, count))),
  SPACE$: (scope, [count]) => string(scope.call('gwRepeat', lowerCount(scope, count), ' '.charCodeAt(0))),
  STR$: (scope, [arg]) => string(scope.call('gwNumberText', ...scope.numbers.withRank(lowerNumber(scope, arg)))),
  HEX$: radix(4),
  OCT$: radix(3),

  CHR$(scope, [code]) {
    const { builder } = scope;
    const all = builder.i64(scope.unit.target.characters(ALL_CHARACTERS));
    return string(textOf(builder, addressAt(builder, all, lowerByte(scope, code)), builder.i32(1)));
  },

  MID$(scope, [arg, from, count]) {
    const { builder } = scope;
    const [text, first] = [lowerText(scope, arg), lowerPosition(scope, from)];
    if (count?.kind === 'number' && count.value === 1)
      return string(characterAt(builder, text, first, scope.unit.strings.limit));
    const taken = count && lowerCount(scope, count);
    if (taken && from.kind === 'number' && from.value === 1) return string(leftPart(builder, text, taken));
    return string(middlePart(builder, text, builder.op('sub', first, 1), taken));
  },

  STRING$(scope, [times, arg]) {
    const [count, typed] = [lowerCount(scope, times), lowerExpression(scope, arg)];
    const code = typed.kind === 'string' ? firstCode(scope, typed.value) : scope.numbers.toArgument(typed, 0, 255);
    return string(scope.call('gwRepeat', count, code));
  },

  INSTR(scope, args) {
    const from = args.length > 2 ? lowerPosition(scope, args[0]) : 1;
    return ranged(scope.call('gwFind', ...args.slice(-2).map((arg) => lowerText(scope, arg)), from), lengths(scope));
  },

  VAL(scope, [arg]) {
    const text = lowerText(scope, arg);
    const value = scope.call('gwValue', text);
    return { ...float(value), rank: scope.numbers.single === 'f32' ? scope.call('gwValueRank', text) : undefined };
  },

  MKI$: pack('i32', 2),
  MKS$: pack('f32', 4),
  MKD$: pack('f64', 8),
  CVI: (scope, args) => scope.numbers.toInteger(float(unpack(scope, args, 2))),
  CVS: (scope, args) => singleOf(scope.numbers, unpack(scope, args, 4)),
  CVD: (scope, args) => float(unpack(scope, args, 8)),

  EOF: (scope, [file]) => truth(scope.builder.op('ne', scope.call('gwIsAtEnd', lowerInteger(scope, file)), 0)),
  LOC: filePosition('gwLocation'),
  LOF: filePosition('gwLength'),
  POS: column('gwScreen'),
  LPOS: column('gwPrinter'),
  CSRLIN: (scope) => whole(scope.call('gwRow')),

  INKEY$: (scope) => string(lowerInkey(scope)),
  PEEK: (scope, [offset]) => ranged(scope.call('gwPeek', word(scope, offset)), BYTES),
  PLAY: (scope, [voice]) => (lowerByte(scope, voice), ranged(scope.call('gwNotesWaiting'), BYTES)),
  INP: absent,
  PEN: absent,
  STICK: absent,
  STRIG: absent,

  SCREEN(scope, args) {
    const [row, column, wantsAttribute = 0] = args.map((arg) => lowerByte(scope, arg));
    return ranged(scope.call('gwReadCell', row, column, wantsAttribute), BYTES);
  },

  POINT: (scope, [x, y]) =>
    y
      ? ranged(lowerPixel(scope, lowerSingle(scope, x), lowerSingle(scope, y)), { ...BYTES, low: -1 })
      : singleOf(scope.numbers, scope.call('gwPenCoordinate', lowerArgument(scope, x, 0, 3)), true),

  PMAP: (scope, [x, which]) =>
    singleOf(
      scope.numbers,
      scope.call('gwMapCoordinate', lowerSingle(scope, x), lowerArgument(scope, which, 0, 3)),
      true,
    ),

  INPUT$(scope, [times, file]) {
    const count = lowerPosition(scope, times);
    scope.unit.usesScreen ||= !file;
    const device = file ? scope.call('gwFileToRead', lowerInteger(scope, file)) : scope.call('gwKeyboard');
    return string(scope.call('gwReadCharacters', device, count));
  },

  ERR: ({ builder, unit }) => whole(builder.get(unit.state.error), BYTES),
  ERL: ({ builder, unit }) => whole(builder.get(unit.state.errorLine), { ...WORDS, low: 0 }),
  DATE$: (scope) => string(scope.call('gwDate')),
  TIME$: (scope) => string(scope.call('gwTime')),
  TIMER: (scope) => singleOf(scope.numbers, scope.call('gwTimer')),

  FRE(scope, [arg]) {
    lowerExpression(scope, arg);
    return float(scope.builder.operand(scope.numbers.single, FREE_BYTES));
  },
};

export const lowerBuiltin = (scope: Scope, name: Builtin, args: Expression[]): TypedValue =>
  BUILTINS[name](scope, args);
