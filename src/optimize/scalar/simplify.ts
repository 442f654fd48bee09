/**
 * The general clean-up, which runs between the other passes. One walk of the dominator tree does:
 *
 * - constant folding and algebraic simplification (`fold.ts`), and folding of branches on constants;
 * - global value numbering: an instruction that repeats one which dominates it is replaced by that one;
 * - removal of a check whose condition a dominating check or branch has shown to hold;
 * - store-to-load forwarding, and removal of repeated loads.
 *
 * Dead-code elimination follows (`dead-code.ts`).
 *
 *     %a = mul %x, 6; check %ok                 %a = mul %x, 6; check %ok
 *     store %p, %a in a()               →       store %p, %a in a()
 *     %b = mul 6, %x; check %ok                 (%b is %a)
 *     %c = load %p in a()                       (%c is %a)
 *
 * This is exact because a dominating instruction has always run first, on the same SSA operands. A load is replaced
 * only if nothing that may write its address lies on any path from the earlier access.
 */
import { areDisjoint, mayWrite, mustAlias } from '../../analysis/alias.js';
import { Builder } from '../../ir/builder.js';
import { Graph, ScopedMap } from '../../ir/dominators.js';
import { type Block, type Func, heldBy, isConstant, isPure, jumpTo, type Value } from '../../ir/ir.js';
import { applyReplacements, mapEndOperands, mapInPlace, resolve } from '../../ir/operands.js';
import { removeDeadCode, removeRedundantParams, simplifyControlFlow } from './dead-code.js';
import { fold } from './fold.js';

const MAX_ROUNDS = 4;

export function simplify(func: Func): void {
  for (let round = 0, changed = true; changed && round < MAX_ROUNDS; round++) {
    changed = numberValues(func);
    changed = removeRedundantParams(func) || changed;
    removeDeadCode(func);
    simplifyControlFlow(func);
  }
}

/** By alias class, the loads and stores whose values memory is known still to hold. */
type AvailableAccesses = Map<string, readonly Value[]>;

/** Does the walk. Returns whether a branch was folded, after which another round may find more. */
function numberValues(func: Func): boolean {
  const graph = new Graph(func);
  const known = new ScopedMap<string, Value>();
  const availableAfter = new Map<Block, AvailableAccesses>();
  let decided = false;

  const visit = (block: Block): void => {
    known.open();
    const predecessors = graph.predecessors(block);
    const available = commonTo(predecessors.map((each) => availableAfter.get(each)));
    // On the taken side of a branch, its condition counts as checked.
    const entering = predecessors.length === 1 ? predecessors[0].end : undefined;
    if (entering?.kind === 'branch' && entering.edges[0].to === block)
      known.set(`check ${entering.value?.id}`, entering.value as Value);
    const scratch = new Builder(func, func.newBlock(block.location, block.position));

    const admit = (value: Value): void => {
      mapInPlace(value.args, resolve);
      const simpler = isPure(value) ? fold(value, scratch) : foldEffect(value, available);
      for (const added of scratch.block.instructions.splice(0)) admit(added);
      const key = simpler ? undefined : keyOf(value);
      value.replacement = simpler ?? (key === undefined ? undefined : known.get(key));
      if (value.replacement) return;
      if (key !== undefined) known.set(key, value);
      value.block = block;
      block.instructions.push(value);
    };
    for (const value of block.instructions.splice(0)) admit(value);
    availableAfter.set(block, available);
    decided = foldTerminator(block) || decided;
  };
  graph.walk(visit, () => known.close());
  applyReplacements(graph.blocks);
  return decided;
}

/**
 * The key by which value numbering knows an instruction. Equal keys mean equal results. All checks of one condition
 * share a key, since after the first the others pass. A `refine` has none because its range depends on where it stands.
 */
function keyOf(value: Value): string | undefined {
  const { op, type, args, number, bounds } = value;
  if (op === 'check') return `check ${args[0].id}`;
  if (op === 'fits') return `fits ${args[0].id} ${bounds?.low} ${bounds?.high} ${bounds?.whole}`;
  if (op === 'refine' || !(isPure(value) || op === 'index')) return undefined;
  return `${op} ${type} ${number} ${args[0].id} ${args[1]?.id} ${args[2]?.id}`;
}

/**
 * The accesses that are available from every predecessor. One that is not yet visited is the source of a back edge, so
 * nothing is available at a loop's header.
 */
function commonTo([first, ...others]: (AvailableAccesses | undefined)[]): AvailableAccesses {
  if (others.includes(undefined)) return new Map();
  const available = new Map(first);
  for (const other of others as AvailableAccesses[]) {
    for (const [aliasClass, known] of available) {
      const also = other.get(aliasClass);
      if (also !== known)
        available.set(
          aliasClass,
          known.filter((access) => also?.includes(access)),
        );
    }
  }
  return available;
}

const MAX_KNOWN_CELLS = 32;

/**
 * Simplifies an instruction that is not pure, and updates `available` for it. Returns its replacement. For an
 * instruction without a result, any value means that it is to be deleted.
 */
function foldEffect(value: Value, available: AvailableAccesses): Value | undefined {
  const { op, args, aliasClass } = value;
  if (op === 'check') return args[0].op === 'const' && args[0].number !== 0 ? args[0] : undefined;
  if (op === 'slowPath' && isConstant(args[0], 0)) return args[1];
  if (op === 'store' && args[1] === args[2]) return args[1];
  if (op !== 'load' && op !== 'store')
    for (const each of available.keys()) if (mayWrite(value, each)) available.delete(each);
  if (aliasClass === undefined || (op !== 'load' && op !== 'store')) return undefined;
  const known = available.get(aliasClass) ?? [];
  const same = op === 'load' && known.find((other) => mustAlias(other, value));
  if (same) return heldBy(same);
  const isDisjoint = (other: Value): boolean => areDisjoint(other, value);
  available.set(aliasClass, [...(op === 'store' ? known.filter(isDisjoint) : known).slice(1 - MAX_KNOWN_CELLS), value]);
  return undefined;
}

/** Turns a branch or a switch into a jump if its operand is constant or its edges agree. Returns whether it did. */
function foldTerminator(block: Block): boolean {
  mapEndOperands(block, resolve);
  const { end } = block;
  while (end.kind === 'branch' && end.value?.op === 'not') {
    end.value = end.value.args[0];
    end.edges.reverse();
  }
  const { kind, value, edges } = end;
  if (!value || (kind !== 'branch' && kind !== 'switch')) return false;
  const agree = edges.every(({ to, args }) => to === edges[0].to && args.every((arg, at) => arg === edges[0].args[at]));
  if (value.op !== 'const' && !agree) return false;
  const { to, args } =
    (kind === 'branch' ? edges[value.number ? 0 : 1] : edges[value.number]) ?? edges[edges.length - 1];
  block.end = jumpTo(to, args);
  return true;
}
