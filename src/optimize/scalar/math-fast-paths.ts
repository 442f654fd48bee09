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
import { isInteger, type Type } from '../../ir/types.js';
import { fastPathOf, type Routine } from '../../ir/routines.js';

/** Builds the fast path of a call, with the routine as its slow path. Returns undefined if the call is to stay. */
export function expandMathCall(call: Value, builder: Builder): Value | undefined {
  const routine = call.routine as Routine;
  const fastPath = fastPathOf(routine);
  if (!fastPath || mayOftenMiss(call)) return undefined;
  const values = [...call.args];
  for (const [instruction, operands, number = 0] of fastPath.steps) {
    const [type, name] = instruction.split('.');
    const args = operands.map((at) => values[at]);
    values.push(
      name === 'load'
        ? builder.append('lookup', 'f64', args, { number, routine })
        : translate(builder, type as Type, name ?? type, args, number),
    );
  }
  return builder.slowPath(builder.op('not', values[fastPath.holds]), values[fastPath.value], routine, ...call.args);
}

/**
 * A power whose exponent is whole or a half is better left to the routine. So is one whose exponent comes from outside
 * the expression, and so may well be whole.
 */
function mayOftenMiss({ routine, args: [, exponent] }: Value): boolean {
  if (routine !== 'power' && routine !== 'singlePower') return false;
  if (exponent.op === 'const') return Number.isInteger(exponent.number) || exponent.number === 0.5;
  const { op, args } = exponent.op === 'convert' && exponent.args[0].type === 'f32' ? exponent.args[0] : exponent;
  return (
    (op === 'convert' && isInteger(args[0].type)) ||
    (routine === 'power' && (op === 'param' || op === 'call' || op === 'load'))
  );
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
