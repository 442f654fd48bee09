/**
 * Passing integers as integers. A speculated function that guards its parameters on entry is split in two, as a
 * functional language's compiler would split it into a wrapper and a worker:
 *
 *     f(x: f64):                      f(x: f64): guard x; return f.integers(i32(x))
 *       guard x               →       f.integers(x: i32):
 *       … f(x - 1) …                    … guard x - 1; f.integers(x - 1) …
 *
 * Speculated code has guarded its arguments for the same ranges (`commit.ts`), and so may call the worker directly. All
 * other code calls the wrapper.
 */
import { I32_RANGE, within } from '../../analysis/ranges/intervals.js';
import { Builder, rewriteBlock } from '../../ir/builder.js';
import { cloneBlocks } from '../../ir/clone.js';
import { reversePostorder } from '../../ir/graph.js';
import { type Block, type Func, jumpTo, type Range, type Value } from '../../ir/ir.js';
import { partOf } from './deoptimization.js';

/** Splits a function that has been committed, given the range of each guarded parameter. Returns the worker. */
export function splitOffWorker(func: Func, ranges: ReadonlyMap<Value, Range>): Func {
  const worker = partOf(func, 'integers');
  const [entry, ...body] = reversePostorder(func);
  const refines = entry.instructions.filter(({ op }) => op === 'refine');
  const copies = new Map<Value, Value>();
  const builder = new Builder(worker);
  for (const param of inWorkersOrder(func, ranges)) {
    const range = ranges.get(param);
    const copy = worker.addParam(worker.entry, range ? (within(range, I32_RANGE) ? 'i32' : 'i64') : param.type);
    copy.bounds = range ?? param.bounds;
    copies.set(refines.find(({ args }) => args[0] === param) ?? param, builder.convert(copy, param.type));
  }
  worker.entry.end = jumpTo(cloneBlocks(worker, body, copies).get(body[0]) as Block);
  for (const { params } of body) for (const param of params) (copies.get(param) as Value).bounds = param.bounds;

  const wrapper = new Builder(func);
  const result = wrapper.invokePart(func, entry.params);
  wrapper.return(func.result === 'none' ? undefined : result);
  return worker;
}

/** Makes the calls in a speculated function go to the workers, which are given by their wrappers. */
export function callWorkers(func: Func, workers: ReadonlyMap<Func, Func>, ranges: ReadonlyMap<Value, Range>): void {
  for (const block of reversePostorder(func)) {
    rewriteBlock(func, block, (value, builder, keep) => {
      const { callee, args } = value;
      const worker = callee && workers.get(callee);
      if (callee && worker) {
        value.callee = worker;
        value.args = inWorkersOrder(callee, ranges).map((param, at) =>
          builder.convert(args[callee.entry.params.indexOf(param)], worker.entry.params[at].type),
        );
      }
      keep();
    });
  }
}

/** The integers come first, so that the depth of calls is still the last i32. */
const inWorkersOrder = ({ entry: { params } }: Func, ranges: ReadonlyMap<Value, Range>): Value[] => [
  ...params.filter((param) => ranges.has(param)),
  ...params.filter((param) => !ranges.has(param)),
];
