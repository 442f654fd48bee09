/** Whole powers of singles, which both lowering and the optimizer multiply out. */
import { MAX_MULTIPLIED_POWER } from '../../runtime/abi/powers.js';
import type { Builder } from './builder.js';
import type { Value } from './ir.js';

/** The estimate that `singleMultipliedPower` rounds. Undefined unless the exponent is a small whole constant. */
export function estimatedPower(builder: Builder, base: Value, { op, number }: Value): Value | undefined {
  const count = op === 'const' && Number.isInteger(number) ? Math.abs(number) : 0;
  if (count === 0 || count > MAX_MULTIPLIED_POWER) return undefined;
  const product = bySquaring(builder, base, count);
  return number < 0 ? builder.op('div', 1, product) : product;
}

function bySquaring(builder: Builder, base: Value, count: number): Value {
  if (count === 1) return base;
  const root = bySquaring(builder, base, count >> 1);
  const square = builder.op('mul', root, root);
  return count % 2 === 1 ? builder.op('mul', square, base) : square;
}
