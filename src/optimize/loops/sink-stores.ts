/**
 * Store sinking. Looks in an innermost loop for stores to an invariant address, such as a variable's memory slot, and
 * makes only the last one, on leaving the loop:
 *
 *     for i = 1 to n             for i = 1 to n
 *       check ok                   if not ok: store slot, s; fail
 *       s = s + a[i]       →       s = s + a[i]
 *       store slot, s            store slot, s
 *
 * This is exact because nothing can see that memory is behind: the loop has no call, no other access in it may touch
 * that address, and memory is brought up to date before a check fails or a slow path is taken. If the loop can end
 * without having stored, the old value is loaded before it and stored back, which is done only where the address is
 * sure to be valid.
 */
import { mayAlias, mustAlias } from '../../analysis/alias.js';
import { linearAddress } from '../../analysis/linear-form.js';
import { isBrief } from '../../analysis/loop-cost.js';
import { Builder, rewriteBlock } from '../../ir/builder.js';
import { appendCopy, splitAtCall } from '../../ir/clone.js';
import { type Block, edgeTo, type Func, isPure, jumpTo, type Value, type Variable } from '../../ir/ir.js';
import { type Loop, type Loops, withPreheaders } from '../../ir/loops.js';
import { isMathematical } from '../../ir/routines.js';
import { promoteVariables } from '../../ir/ssa.js';
import { isOfStrings } from '../../ir/strings.js';
import { isFloat } from '../../ir/types.js';
import { removeDeadCode } from '../scalar/dead-code.js';

/** How many stores may be added to the rare paths of checks and slow paths. */
const GROWTH_PER_LOOP = 200;
const GROWTH_PER_FUNCTION = 1000;

/** The stores of a loop to one address, and the variable that stands for its contents. */
interface Sunk {
  readonly stores: Value[];
  readonly latest: Variable;
  /** Whether the loop cannot be left before one of the stores. */
  readonly isSure: boolean;
}

const isTest = ({ op, routine }: Value): boolean => op === 'check' || (op === 'slowPath' && isMathematical(routine));

export function sinkStores(func: Func): boolean {
  const loops = withPreheaders(func);
  let allowance = GROWTH_PER_FUNCTION;
  const candidates = loops.all.filter(({ children, header }) => children.length === 0 && !header.isFallback);
  const plans = candidates
    .sort((a, b) => b.depth - a.depth)
    .flatMap((loop) => {
      const effects = loop.instructions().filter((value) => !isPure(value));
      const tests = effects.filter(isTest);
      const accesses = effects.filter(({ op }) => op === 'load' || op === 'store');
      if (tests.length + accesses.length < effects.length) return [];
      const sunk = sinkable(loop, loops, accesses, tests.length > 0);
      const growth = tests.length * sunk.length;
      if (sunk.length === 0 || growth > Math.min(allowance, GROWTH_PER_LOOP)) return [];
      if (growth > 0 && isBrief(loop, loops)) return [];
      allowance -= growth;
      return { loop, preheader: loops.preheader(loop), tests, sunk };
    });
  if (plans.length === 0) return false;

  for (const { loop, preheader, sunk } of plans) sink(func, loop, preheader, sunk);
  const rarePaths = plans.flatMap(({ tests, sunk }) => tests.map((test) => expandTest(func, test, sunk)));
  promoteVariables(func);
  for (const block of rarePaths) convertAfterStoring(func, block);
  removeDeadCode(func);
  return true;
}

function sinkable(loop: Loop, { graph }: Loops, accesses: Value[], hasTests: boolean): Sunk[] {
  const exits = [...loop.blocks].filter(({ end }) => end.edges.some(({ to }) => !loop.blocks.has(to)));
  const precedesExits = ({ block }: Value): boolean => exits.every((exit) => graph.dominates(block as Block, exit));
  return accesses.flatMap((store) => {
    if (store.op !== 'store' || !loop.isInvariant(store.args[0])) return [];
    const stores = accesses.filter((other) => mayAlias(store, other));
    const isAlone = stores.every((other) => other.op === 'store' && mustAlias(store, other));
    const isSure = !hasTests && stores.some(precedesExits);
    if (!isAlone || stores[0] !== store || !(isSure || isVariable(store, graph.func))) return [];
    return { stores, isSure, latest: { name: 'latest', type: store.args[1].type } };
  });
}

/**
 * Whether a store is to a variable in static memory or in the frame, whose address is always valid. An element's may be
 * valid only where the loop stores to it.
 */
function isVariable(store: Value, { entry }: Func): boolean {
  const { terms } = linearAddress(store, () => false);
  const isFixed = [...terms].every(([term, factor]) => factor === 1 && entry.params.includes(term));
  return isFixed && (store.aliasClass === undefined || isOfStrings(store.aliasClass));
}

function storeAll(builder: Builder, sunk: Sunk[]): void {
  for (const { stores, latest } of sunk)
    appendCopy(builder.func, builder.block, stores[0], [stores[0].args[0], builder.get(latest)]);
}

/** Turns the stores into assignments, and stores the variables on each edge out of the loop. */
function sink(func: Func, loop: Loop, preheader: Block, sunk: Sunk[]): void {
  // If the loop may end before any of its stores, the store at the exit must put back what was there.
  const entry = new Builder(func, preheader);
  for (const { stores, latest } of sunk.filter(({ isSure }) => !isSure)) {
    const [{ args, number: offset, aliasClass, bytes }] = stores;
    entry.set(latest, entry.load(latest.type, args[0], { offset, aliasClass, bytes }));
  }
  const variables = new Map(sunk.flatMap(({ stores, latest }) => stores.map((store) => [store, latest] as const)));
  for (const block of loop.blocks) {
    rewriteBlock(func, block, (value, builder, keep) => {
      const latest = variables.get(value);
      return latest ? builder.set(latest, value.args[1]) : keep();
    });
    for (const edge of block.end.edges.filter(({ to }) => !loop.blocks.has(to))) {
      const builder = new Builder(func, func.newBlock(block.location, block.position));
      storeAll(builder, sunk);
      [builder.block.end, edge.to] = [jumpTo(edge.to, edge.args.splice(0)), builder.block];
    }
  }
}

/** Makes a check or a slow path into a branch to a block that first makes the stores. Returns that block. */
function expandTest(func: Func, test: Value, sunk: Sunk[]): Block {
  const [condition, ...operands] = test.args;
  const builder = new Builder(func, test.block);
  const isCheck = test.op === 'check';
  const result: Variable = { name: 'result', type: test.type };
  const rare = Object.assign(builder.newBlock(), { isFallback: true });
  const rest = splitAtCall(func, test, result);
  if (result.type !== 'none') builder.set(result, operands[0]);
  const edges = [edgeTo(rare), edgeTo(rest)];
  builder.finish({ kind: 'branch', value: condition, edges: isCheck ? edges.reverse() : edges }, rare);
  storeAll(builder, sunk);
  const copy = appendCopy(func, rare, test, [builder.i32(isCheck ? 0 : 1), ...operands]);
  copy.replacement = undefined;
  if (result.type !== 'none') builder.set(result, copy);
  if (!isCheck) builder.jump(rest);
  return rare;
}

/**
 * Has a rare path store a narrowed counter as it is, load it, and only then convert it. V8 would otherwise share the
 * conversion among the rare paths and do it in each iteration, but it moves none that follows a load.
 */
function convertAfterStoring(func: Func, block: Block): void {
  rewriteBlock(func, block, (value, builder, keep) => {
    const [address, held] = value.args;
    const isConverted = value.op === 'store' && held.op === 'convert' && isFloat(held.type);
    if (isConverted && held.args[0].type === 'i32') {
      const access = { offset: value.number, aliasClass: value.aliasClass };
      builder.store(address, held.args[0], access);
      value.args[1] = builder.convert(builder.load('i32', address, access), held.type);
    }
    keep();
  });
}
