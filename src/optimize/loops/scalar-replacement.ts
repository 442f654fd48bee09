/**
 * Scalar replacement of array elements. Spares an innermost loop two kinds of load, by keeping the element in a
 * variable. One is of an invariant address. The other is of what the previous iteration stored, which is also known as
 * predictive commoning:
 *
 *     for k = 1 to n                 t = c[i,j]
 *       c[i,j] = c[i,j] + b[k]   →   for k = 1 to n: t = t + b[k]; c[i,j] = t
 *
 *     for i = 1 to n                 t = a[0]
 *       a[i] = a[i-1] + b[i]     →   for i = 1 to n: t = t + b[i]; a[i] = t
 *
 * The variable equals the element as long as every instruction that may write the element is a store that certainly
 * does, and so can set the variable too. Linear forms of the addresses decide that. The stores stay, so memory is up to
 * date if the loop faults or leaves early. `sink-stores.ts` may move them later.
 */
import { areDisjoint, mayWrite, mustAlias } from '../../analysis/alias.js';
import { runsEveryIteration } from '../../analysis/induction.js';
import { addMultiple, constantDistance, linearAddress, type LinearForm, sumOf } from '../../analysis/linear-form.js';
import { onlyComputes } from '../../analysis/loop-cost.js';
import { Builder, rewriteBlock } from '../../ir/builder.js';
import { addTo } from '../../ir/graph.js';
import type { Block, Func, Value, Variable } from '../../ir/ir.js';
import { type Loop, type Loops, withPreheaders } from '../../ir/loops.js';
import { applyReplacements } from '../../ir/operands.js';
import { promoteVariables } from '../../ir/ssa.js';
import { loadEarly } from './early-loads.js';
import { hoistInvariants } from './licm.js';

const MAX_ACCESSES = 120;
const MAX_ROUNDS = 3;

export function replaceScalars(func: Func): boolean {
  // An address may be computed from a load, as that of a string's characters is. Replacing that load makes the address
  // invariant, for the next round.
  let rounds = 0;
  for (; rounds < MAX_ROUNDS && replaceOnce(func); rounds++) hoistInvariants(func);
  return rounds > 0;
}

function replaceOnce(func: Func): boolean {
  const loops = withPreheaders(func);
  const candidates = loops.all.filter(
    (loop) => loop.children.length === 0 && !loop.header.isFallback && onlyComputes(loop, loops),
  );
  if (candidates.filter((loop) => new ScalarReplacement(loop, loops).run()).length === 0) return false;
  applyReplacements(loops.graph.blocks);
  promoteVariables(func);
  return true;
}

class ScalarReplacement {
  /**
   * The calls, the slow paths and the accesses that have an alias class, in an order in which an iteration can run
   * them.
   */
  private readonly effects: Value[];
  /** Builds in the preheader. */
  private readonly entry: Builder;
  private readonly forms = new Map<Value, LinearForm>();
  /** The variables that each store must set as well. One store can feed both kinds of load. */
  private readonly copies = new Map<Value, Variable[]>();
  private readonly invariantLoads = new Map<Value, Variable>();
  private readonly loopCarriedLoads = new Map<Value, Variable>();

  constructor(
    private readonly loop: Loop,
    private readonly loops: Loops,
  ) {
    this.effects = [...loop.blocks].flatMap((block) =>
      block.instructions.filter(
        ({ op, aliasClass }) => aliasClass ?? (op === 'call' || op === 'invoke' || op === 'slowPath'),
      ),
    );
    this.entry = new Builder(loops.graph.func, loops.preheader(loop));
    for (const access of this.effects.filter(({ op }) => op === 'load' || op === 'store'))
      this.forms.set(
        access,
        linearAddress(access, (term) => loop.isInvariant(term)),
      );
  }

  run(): boolean {
    const { loop, effects, invariantLoads, loopCarriedLoads, copies } = this;
    if (effects.length > MAX_ACCESSES) return false;
    for (const load of effects.filter(({ op }) => op === 'load'))
      if (!invariantLoads.has(load) && !this.replaceInvariant(load)) this.replaceLoopCarried(load);
    if (invariantLoads.size + loopCarriedLoads.size === 0) return false;
    for (const block of loop.blocks) {
      rewriteBlock(this.entry.func, block, (value, builder, keep) => {
        const element = invariantLoads.get(value);
        if (element) value.replacement = builder.get(element);
        for (const copy of copies.get(value) ?? []) builder.set(copy, value.args[1]);
        keep();
      });
    }
    // A loop-carried load takes its variable as it was at the top of the iteration, since the store may set it before
    // the load.
    const { header } = loop;
    const [rest, top] = [header.instructions.splice(0), new Builder(this.entry.func, header)];
    for (const [load, variable] of loopCarriedLoads) load.replacement = top.get(variable);
    header.adopt(rest);
    return true;
  }

  /** The bytes from the address `from` to that of `access`, or NaN if that is not a constant. */
  private gap(from: LinearForm, access: Value): number {
    const to = this.forms.get(access);
    return to ? constantDistance(from, to) : NaN;
  }

  /** The instructions in `among` that may write what `load` would read at `address`. */
  private writersOf(load: Value, address: LinearForm, among: Value[]): Value[] {
    return among.filter(
      (each) => mayWrite(each, load.aliasClass as string) && !areDisjoint(load, each, this.gap(address, each)),
    );
  }

  /** Plans to replace every load of this address, if it is invariant and all its writers store exactly there. */
  private replaceInvariant(load: Value): boolean {
    const address = this.forms.get(load) as LinearForm;
    if (![...address.terms.keys()].every((term) => this.loop.isInvariant(term))) return false;
    const isSame = (other: Value): boolean =>
      other.aliasClass === load.aliasClass && mustAlias(load, other, this.gap(address, other));
    if (!this.writersOf(load, address, this.effects).every(isSame)) return false;
    const element = this.loadBefore(load, address);
    for (const access of this.effects.filter(isSame)) {
      if (access.op === 'load') this.invariantLoads.set(access, element);
      else addTo(this.copies, access, element);
    }
    return true;
  }

  /**
   * Plans to replace a load by the value that the previous iteration stored. That store must run in every iteration and
   * be its last possible writer of the address, and nothing may write the address in this iteration before the load.
   */
  private replaceLoopCarried(load: Value): void {
    const { loop, loops, effects } = this;
    const address = this.forms.get(load) as LinearForm;
    const edges = loop.backEdges();
    const [next, first] = [edges, this.entry.block.end.edges].map((edgeArgs) =>
      this.addressOnEntry(
        address,
        edgeArgs.map(({ args }) => args),
      ),
    );
    if (!next || !first || this.writersOf(load, address, effects.slice(0, effects.indexOf(load))).length > 0) return;
    const store = this.writersOf(load, next, effects).at(-1);
    const isSource =
      store && mustAlias(load, store, this.gap(next, store)) && runsEveryIteration(store.block as Block, loop, loops);
    if (!isSource) return;
    const element = this.loadBefore(load, first);
    this.loopCarriedLoads.set(load, element);
    addTo(this.copies, store, element);
  }

  /**
   * What an address will be once the header has been entered with these arguments. Undefined if the edges disagree, or
   * if the address depends on anything but invariants and the header's parameters.
   */
  private addressOnEntry({ terms, constant }: LinearForm, edgeArgs: Value[][]): LinearForm | undefined {
    const { loop } = this;
    const moved: LinearForm = { terms: new Map(), constant };
    for (const [term, factor] of terms) {
      const at = loop.header.params.indexOf(term);
      if (at < 0 ? !loop.isInvariant(term) : edgeArgs.some((args) => args[at] !== edgeArgs[0][at])) return undefined;
      addMultiple(moved, at < 0 ? term : edgeArgs[0][at], factor, (each) => loop.isInvariant(each));
    }
    return moved;
  }

  /** Makes a variable, and loads its first value before the loop. */
  private loadBefore(load: Value, { terms, constant }: LinearForm): Variable {
    const { entry } = this;
    const element: Variable = { name: load.aliasClass as string, type: load.type };
    entry.set(element, loadEarly(entry, this.loop, load, sumOf(entry, [...terms], entry.i32(constant))));
    return element;
  }
}
