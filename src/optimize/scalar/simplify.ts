import { areDisjoint, mayWrite, mustAlias } from '../../analysis/alias.js';
import { Builder } from '../../ir/builder.js';
import { Graph, ScopedMap } from '../../ir/dominators.js';
import { type Block, type Func, heldBy, isConstant, isPure, jumpTo, type Value } from '../../ir/ir.js';
import { applyReplacements, mapEndOperands, mapInPlace, resolve } from '../../ir/operands.js';
import { removeDeadCode, removeRedundantParams, tidyBlocks } from './dead-code.js';
import { fold } from './fold.js';

const MAX_ROUNDS = 4;

/** Folds constants, shares equal computations and checks, and removes what is then unused. */
export function simplify(func: Func): void {
  for (let round = 0, changed = true; changed && round < MAX_ROUNDS; round++) {
    changed = numberValues(func);
    changed = removeRedundantParams(func) || changed;
    removeDeadCode(func);
    tidyBlocks(func);
  }
}

/** By region, the loads and stores whose values memory still holds. */
type Contents = Map<string, readonly Value[]>;

/** Says whether a branch was decided. */
function numberValues(func: Func): boolean {
  const graph = new Graph(func);
  const known = new ScopedMap<string, Value>();
  const contentsAfter = new Map<Block, Contents>();
  let decided = false;

  const visit = (block: Block): void => {
    known.open();
    const predecessors = graph.predecessors(block);
    const contents = commonTo(predecessors.map((each) => contentsAfter.get(each)));
    const entering = predecessors.length === 1 ? predecessors[0].end : undefined;
    if (entering?.kind === 'branch' && entering.edges[0].to === block)
      known.set(`check ${entering.value?.id}`, entering.value as Value);
    const scratch = new Builder(func, func.newBlock(block.line, block.position));

    const admit = (value: Value): void => {
      mapInPlace(value.args, resolve);
      const simpler = isPure(value) ? fold(value, scratch) : foldEffect(value, contents);
      for (const added of scratch.block.instructions.splice(0)) admit(added);
      const key = simpler ? undefined : keyOf(value);
      value.replacement = simpler ?? (key === undefined ? undefined : known.get(key));
      if (value.replacement) return;
      if (key !== undefined) known.set(key, value);
      value.block = block;
      block.instructions.push(value);
    };
    for (const value of block.instructions.splice(0)) admit(value);
    contentsAfter.set(block, contents);
    decided = foldEnd(block) || decided;
  };
  graph.walk(visit, () => known.close());
  applyReplacements(graph.blocks);
  return decided;
}

/** Equal keys mean equal results. A check of what is known to hold passes, so checks have keys too. */
function keyOf(value: Value): string | undefined {
  const { op, type, args, number } = value;
  if (op === 'check') return `check ${args[0].id}`;
  if (op === 'refine' || op === 'fits' || !(isPure(value) || op === 'index')) return undefined;
  return `${op} ${type} ${number} ${args[0].id} ${args[1]?.id} ${args[2]?.id}`;
}

/** What is known on every way into a block. A way that is not visited yet comes round a loop. */
function commonTo([first, ...others]: (Contents | undefined)[]): Contents {
  if (others.includes(undefined)) return new Map();
  const contents = new Map(first);
  for (const other of others as Contents[]) {
    for (const [aliasClass, known] of contents) {
      const also = other.get(aliasClass);
      if (also !== known)
        contents.set(
          aliasClass,
          known.filter((access) => also?.includes(access)),
        );
    }
  }
  return contents;
}

const MAX_KNOWN_CELLS = 32;

function foldEffect(value: Value, contents: Contents): Value | undefined {
  const { op, args, aliasClass } = value;
  if (op === 'check') return args[0].op === 'const' && args[0].number !== 0 ? args[0] : undefined;
  if (op === 'slowPath' && isConstant(args[0], 0)) return args[1];
  if (op === 'store' && args[1] === args[2]) return args[1];
  if (op !== 'load' && op !== 'store')
    for (const each of contents.keys()) if (mayWrite(value, each)) contents.delete(each);
  if (aliasClass === undefined || (op !== 'load' && op !== 'store')) return undefined;
  const known = contents.get(aliasClass) ?? [];
  const same = op === 'load' && known.find((other) => mustAlias(other, value));
  if (same) return heldBy(same);
  const isApart = (other: Value): boolean => areDisjoint(other, value);
  contents.set(aliasClass, [...(op === 'store' ? known.filter(isApart) : known).slice(1 - MAX_KNOWN_CELLS), value]);
  return undefined;
}

function foldEnd(block: Block): boolean {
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
