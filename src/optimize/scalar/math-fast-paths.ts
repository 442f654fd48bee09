/**
 * The fast paths of the elementary functions, for `inline-fast-paths.ts`. When the library is built, it records the
 * common case of a routine such as `SIN` as straight-line wasm, a `FastPath`. This file translates that to IR.
 *
 * These are the routine's own operations, so the bits are the same. In the IR, `SIN(X)` and `COS(X)` can share their
 * argument reduction, and a loop that uses them can be vectorized.
 */
import type { Builder } from '../../ir/builder.js';
import type { Value } from '../../ir/ir.js';
import type { PureOp } from '../../ir/ops.js';
import { estimatedPower } from '../../ir/powers.js';
import { isInteger, type Type } from '../../ir/types.js';
import { fastPathOf, type Routine } from '../../ir/routines.js';

/** `value` is the routine's result wherever the condition `holds`. */
interface FastResult {
  readonly holds: Value;
  readonly value: Value;
}

/** Builds the fast path of a call, with the routine as its slow path. Returns undefined if the call is to stay. */
export function expandMathCall(call: Value, builder: Builder): Value | undefined {
  // The code after a call that is caught tests whether it has failed.
  if (call.isCaught) return undefined;
  const routine = call.routine as Routine;
  const isPower = routine === 'power' || routine === 'singlePower';
  const fast = isPower ? fastPower(builder, routine, call.args) : recorded(builder, routine, call.args);
  return fast && builder.slowPath(builder.op('not', fast.holds), fast.value, routine, ...call.args);
}

function recorded(builder: Builder, routine: Routine, operands: Value[]): FastResult | undefined {
  const fastPath = fastPathOf(routine);
  if (!fastPath) return undefined;
  const values = [...operands];
  for (const [instruction, operands, number = 0] of fastPath.steps) {
    const [type, name] = instruction.split('.');
    const args = operands.map((at) => values[at]);
    values.push(
      name === 'load'
        ? builder.append('lookup', 'f64', args, { number, routine })
        : translate(builder, type as Type, name ?? type, args, number),
    );
  }
  return { holds: values[fastPath.holds], value: values[fastPath.value] };
}

/**
 * The recorded fast path of a power goes through the logarithm, which suits neither a whole exponent nor a half. So the
 * fast path is chosen by what the exponent is, or is likely to be.
 */
function fastPower(builder: Builder, routine: 'power' | 'singlePower', [x, y]: Value[]): FastResult | undefined {
  const isSingle = routine === 'singlePower';
  const rounded = (double: Value): Value => (isSingle ? builder.convert(builder.demote(double), 'f64') : double);
  const ifFinite = (value: Value): FastResult => ({ holds: builder.op('not', builder.nonFinite(value)), value });
  const orSquareOrCube = (otherwise: FastResult): FastResult => {
    const square = builder.op('mul', x, x);
    const isCube = builder.op('eq', y, 3);
    const applies = builder.op('or', builder.op('eq', y, 2), isCube);
    const { holds, value } = ifFinite(rounded(builder.select(isCube, builder.op('mul', square, x), square)));
    return {
      holds: builder.select(applies, holds, otherwise.holds),
      value: builder.select(applies, value, otherwise.value),
    };
  };
  const none = { holds: builder.i32(0), value: x };

  if (y.op === 'const') {
    if (y.number === 2 || y.number === 3) return orSquareOrCube(none);
    if (y.number === 0.5) return ifFinite(rounded(builder.op('sqrt', x)));
    const estimate = isSingle && estimatedPower(builder, x, y);
    if (estimate) return recorded(builder, 'singleMultipliedPower', [x, y, estimate]);
    return Number.isInteger(y.number) ? undefined : recorded(builder, routine, [x, y]);
  }
  const { op, args } = y.op === 'convert' && y.args[0].type === 'f32' ? y.args[0] : y;
  if (op === 'convert' && isInteger(args[0].type)) return orSquareOrCube(none);
  const isComputed = !['param', 'call', 'load', 'datum'].includes(op);
  // In doubles the logarithm is long, and so is not built for an exponent that may well be whole.
  if (!isSingle && !isComputed) return orSquareOrCube(none);
  const general = recorded(builder, routine, [x, y]) as FastResult;
  return isSingle ? orSquareOrCube(general) : general;
}

/** Builds the IR for one wasm instruction, such as `f64.gt`, given its type and its name. */
function translate(builder: Builder, type: Type, name: string, args: Value[], number: number): Value {
  switch (name) {
    case 'const':
      return builder.operand(type, number);
    case 'select':
      return builder.select(args[0], args[1], args[2]);
    case 'reinterpret':
      return builder.append(name, type, args);
    case 'wrap':
      return builder.convert(args[0], type);
    case 'promote':
      return builder.convert(builder.demote(args[0]), type);
    case 'gt':
    case 'ge':
      return builder.op(name === 'gt' ? 'lt' : 'le', args[1], args[0]);
    case 'eq':
      return type === 'i32' && args[1].op === 'const' && args[1].number === 0
        ? builder.op('not', args[0])
        : builder.op(name, ...args);
    default:
      return builder.op((name === 'shr_s' ? 'shr' : name) as PureOp, ...args);
  }
}
