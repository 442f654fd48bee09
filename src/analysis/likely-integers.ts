/**
 * Which floats probably hold only whole numbers? BASIC programs keep counts and subscripts in floats, and often read
 * them from input, where no range can prove them whole. After `INPUT N`, `N * N + 1` is probably whole, and `N / 3` is
 * not.
 *
 * This is only a guess, so nothing may rest on it without a guard or a proof. Speculation asks, together with
 * `wanted-integers.ts`. The analysis is optimistic: every float starts as whole, and doubt spreads to the users of each
 * value that gives cause for it, such as a fraction or a root.
 */
import type { Graph } from '../ir/dominators.js';
import { addTo } from '../ir/graph.js';
import type { Block, Value } from '../ir/ir.js';
import { isRounding, type Op } from '../ir/ops.js';
import { isFloat } from '../ir/types.js';
import type { Loops } from '../ir/loops.js';
import { isMathematical } from '../ir/routines.js';
import { isPower } from './intervals.js';
import { quotientOf, ignoringSlowPaths } from './quotients.js';

/**
 * How good the guess is. Even `sure` is no proof: it takes on trust a number that comes from outside the function once,
 * such as a size. `likely` is for what rests on numbers that a loop keeps fetching from outside, which are more often
 * data.
 */
export const Confidence = { none: 0, likely: 1, sure: 2 } as const;

/** The operations that give a whole number if their operands are whole. */
const KEEP_WHOLE = new Set<Op>(['add', 'sub', 'mul', 'neg', 'abs', 'min', 'max', 'convert']);

export class LikelyIntegers {
  /** The stores to each non-escaping array, by alias class. */
  readonly stores = new Map<string, Value[]>();
  private readonly doubts = new Map<Value, number>();

  constructor(
    private readonly loops: Loops,
    private readonly nonEscaping: ReadonlySet<string>,
  ) {
    const values = loops.graph.blocks.flatMap((block) => [...block.params, ...block.instructions]);
    for (const value of values)
      if (value.op === 'store' && nonEscaping.has(value.aliasClass as string))
        addTo(this.stores, value.aliasClass, value);
    const users = new Map<Value, Value[]>();
    const pending: Value[] = [];
    const doubt = (value: Value, confidence: number): void => {
      if (confidence >= this.confidenceIn(value)) return;
      this.doubts.set(value, confidence);
      pending.push(value);
    };
    for (const value of values.filter(({ type }) => isFloat(type))) {
      const sources = this.sourcesOf(value);
      if (!sources) doubt(value, this.confidenceInLeaf(value));
      // Rounding makes a whole number of anything.
      for (const source of isRounding(value.op) ? [] : (sources ?? [])) {
        if (source.op === 'const') doubt(value, this.confidenceIn(source));
        else addTo(users, source, value);
      }
    }
    for (let value; (value = pending.pop());)
      for (const user of users.get(value) ?? []) doubt(user, this.confidenceIn(value));
  }

  confidenceIn(value: Value): number {
    if (value.op === 'const') return Number.isSafeInteger(value.number) ? Confidence.sure : Confidence.none;
    return this.doubts.get(value) ?? Confidence.sure;
  }

  /**
   * The values from which integer arithmetic could compute this one: for an element, all that is stored in its array,
   * and for `INT(X / Y)`, X and Y. Undefined if there are none, which makes the value a leaf.
   */
  sourcesOf(value: Value): Value[] | undefined {
    const { op, args, aliasClass } = value;
    if (op === 'demote') return args;
    if (isRounding(op) || op === 'refine') return quotientOf(ignoringSlowPaths(args[0])) ?? args;
    if (op === 'load' && this.nonEscaping.has(aliasClass as string))
      return (this.stores.get(aliasClass as string) ?? []).map((store) => store.args[1]);
    return wholeIfTheseAre(value, this.loops.graph);
  }

  private confidenceInLeaf(value: Value): number {
    const { op, aliasClass, routine, table, block } = value;
    if (op === 'datum') return table?.every(Number.isSafeInteger) ? Confidence.sure : Confidence.none;
    const isFromOutside =
      op === 'param' ||
      op === 'invoke' ||
      (op === 'load' && !aliasClass) ||
      (op === 'call' && !isMathematical(routine)) ||
      isPower(value);
    if (!isFromOutside) return Confidence.none;
    return this.loops.of(block as Block) ? Confidence.likely : Confidence.sure;
  }
}

/** The values that make this one whole if they all are and no slow path is taken. Undefined for any other operation. */
export function wholeIfTheseAre(value: Value, graph: Graph): Value[] | undefined {
  const { op, args, block } = value;
  if (KEEP_WHOLE.has(op)) return args;
  if (op === 'select') return args.slice(1);
  if (op === 'slowPath') return [args[1]];
  return op === 'param' && block !== graph.func.entry ? graph.argumentsOf(value) : undefined;
}
