/**
 * Recovers structured control flow. Wasm has no `goto`: a `br` can only go back to the start of a `loop` around it, or
 * forward to the end of a `block` around it. This is the "stackifier" method, as in LLVM. The blocks are laid out so
 * that each loop is contiguous (`Schedule`). Each loop then becomes a `loop`, and the target of each forward jump gets
 * a `block` that ends just before it:
 *
 *     b1: branch %c, b2, b3            loop $loop1
 *     b2: …; jump b3                     block $to3
 *     b3: branch %d, b1, b4     →          br_if $to3 (not c); …
 *     b4:                                end
 *                                        br_if $loop1 d
 *                                      end
 *
 * That works for any reducible graph, and copies no code. SSA form ends here too: a block's parameters are locals,
 * which each edge sets before it jumps.
 */
import binaryen from '#binaryen';
import { isRareReport } from '../analysis/loop-cost.js';
import { type Block, type Edge, type Func, isConstant, type Value } from '../ir/ir.js';
import { Locals } from '../analysis/locals.js';
import { Loop } from '../ir/loops.js';
import { Schedule } from '../analysis/schedule.js';
import { rarely } from './branch-hints.js';
import { InstructionEmitter, type ModuleContext } from './instructions.js';
import { type Expression, wasmType } from './operators.js';

/** Adds a function to the module. It must be reducible, and in SSA form. */
export function emitFunction(context: ModuleContext, func: Func): void {
  new FunctionEmitter(context, func).emit();
}

/** V8 refuses a `br_table` of more than 65,520 labels. */
const MAX_TABLE_CASES = 50_000;

/** A part of Binaryen's API that its declarations leave out. */
const editing = binaryen as unknown as {
  readonly Block: { setName(block: Expression, name: string): void };
  readonly Expression: { setType(expression: Expression, type: binaryen.Type): void };
};

/** Some finished code, and the index in the schedule of the last block in it. */
interface Piece {
  readonly code: Expression[];
  readonly lastIndex: number;
}

class FunctionEmitter {
  private readonly m: binaryen.Module;
  private readonly schedule: Schedule;
  private readonly locals: Locals;
  private readonly instructions: InstructionEmitter;
  /** For each target of a forward jump, the index in the schedule of the first block that jumps to it. */
  private readonly firstJump = new Map<Block, number>();
  private labels = 0;

  constructor(
    private readonly context: ModuleContext,
    private readonly func: Func,
  ) {
    this.m = context.module;
    this.schedule = new Schedule(func);
    this.locals = new Locals(func, this.schedule);
    this.instructions = new InstructionEmitter(context, func, this.locals);
  }

  emit(): void {
    const { m, func } = this;
    const body = m.block(null, [...this.sequence(undefined), m.unreachable()]);
    const types = this.locals.types.map(wasmType);
    const parameters = types.splice(0, func.entry.params.length);
    m.addFunction(this.context.functionName(func), binaryen.createType(parameters), wasmType(func.result), types, body);
  }

  /**
   * Emits the members of a loop, or of the function, in order. On coming to the target of a forward jump, it wraps a
   * `block` round the pieces from the first such jump on.
   */
  private sequence(loop: Loop | undefined): Expression[] {
    const pieces: Piece[] = [];
    for (const member of this.schedule.membersOf(loop)) {
      const target = member instanceof Loop ? member.header : member;
      const from = target === loop?.header ? undefined : this.firstJump.get(target);
      if (from !== undefined) {
        const inside = pieces.splice(pieces.findLastIndex(({ lastIndex }) => lastIndex < from) + 1);
        const code = this.labelled(
          `to${target.id}`,
          inside.flatMap((piece) => piece.code),
        );
        pieces.push({ code: [code], lastIndex: inside[inside.length - 1].lastIndex });
      }
      pieces.push(
        member instanceof Loop
          ? this.loop(member)
          : { code: this.block(member), lastIndex: this.schedule.indexOf(member) },
      );
    }
    return pieces.flatMap((piece) => piece.code);
  }

  /**
   * A block that some branch leaves. Given the label at once, Binaryen would search all the code for that branch, which
   * takes quadratic time in nested blocks.
   */
  private labelled(label: string, code: Expression[]): Expression {
    const block = this.m.block(null, code);
    editing.Block.setName(block, label);
    editing.Expression.setType(block, binaryen.none);
    return block;
  }

  private loop(loop: Loop): Piece {
    const code = this.m.loop(`loop${loop.header.id}`, this.m.block(null, this.sequence(loop)));
    // The line is stored on entry, so a host that stops an endless run can tell where it was, at no cost an iteration.
    const entering = this.instructions.noteLocation({ line: loop.header.location.line });
    return { code: [...entering, code], lastIndex: this.schedule.indexOf(this.schedule.lastBlockOf(loop)) };
  }

  private block(block: Block): Expression[] {
    return [...block.instructions.flatMap((value) => this.instructions.emit(value)), ...this.end(block)];
  }

  private end(block: Block): Expression[] {
    const { m } = this;
    const { kind, value, edges } = block.end;
    const operand = (): Expression => this.instructions.read(value as Value);
    const following = this.schedule.blocks[this.schedule.indexOf(block) + 1];
    const fallOrBranch = (edge: Edge): Expression[] =>
      edge.to === following ? this.parallelMove(edge) : this.branchAlong(block, edge);
    switch (kind) {
      case 'return':
        return [m.return(value && operand())];
      case 'jump':
        return fallOrBranch(edges[0]);
      case 'branch': {
        const cold = edges.filter(({ to }) => isCold(to) || isRareReport(to, this.schedule.loops));
        const isInverted = cold.length === 1 ? cold[0] === edges[1] : edges[0].to === following;
        const [taken, other] = isInverted ? edges.toReversed() : edges;
        const condition = isInverted ? m.i32.eqz(operand()) : operand();
        const jump =
          cold.length === 1
            ? rarely(m, condition, this.branchAlong(block, taken))
            : taken.args.length === 0
              ? m.br_if(this.label(block, taken.to), condition)
              : m.if(condition, m.block(null, this.branchAlong(block, taken)));
        return [jump, ...fallOrBranch(other)];
      }
      case 'switch':
        return this.switch(block, operand());
      default:
        return [m.unreachable()];
    }
  }

  /** Emits a `br_table`. An edge with arguments goes through a landing block of its own, which sets the parameters. */
  private switch(block: Block, index: Expression): Expression[] {
    const landings = new Map<string, { label: string; edge: Edge }>();
    const labels = block.end.edges.map((edge) => {
      if (edge.args.length === 0) return this.label(block, edge.to);
      const key = [edge.to, ...edge.args].map(({ id }) => id).join();
      if (!landings.has(key)) landings.set(key, { label: `case${this.labels++}`, edge });
      return landings.get(key)?.label as string;
    });
    let code = this.branchTables(labels.slice(0, -1), labels[labels.length - 1], index);
    for (const { label, edge } of landings.values())
      code = [this.labelled(label, code), ...this.branchAlong(block, edge)];
    return code;
  }

  /** Chains several tables if there are too many cases for one: the default of each leads on to the next. */
  private branchTables(cases: string[], otherwise: string, index: Expression): Expression[] {
    const { m } = this;
    if (cases.length <= MAX_TABLE_CASES) return [m.switch(cases, otherwise, index)];
    const [local, beyond] = [this.locals.scratch('i32'), `case${this.labels++}`];
    const first = m.switch(cases.slice(0, MAX_TABLE_CASES), beyond, m.local.tee(local, index, binaryen.i32));
    const rest = m.i32.sub(m.local.get(local, binaryen.i32), m.i32.const(MAX_TABLE_CASES));
    return [m.block(beyond, [first]), ...this.branchTables(cases.slice(MAX_TABLE_CASES), otherwise, rest)];
  }

  private label(from: Block, to: Block): string {
    if (this.schedule.indexOf(to) <= this.schedule.indexOf(from)) return `loop${to.id}`;
    if (!this.firstJump.has(to)) this.firstJump.set(to, this.schedule.indexOf(from));
    return `to${to.id}`;
  }

  private branchAlong(from: Block, edge: Edge): Expression[] {
    return [...this.parallelMove(edge), this.m.br(this.label(from, edge.to))];
  }

  /**
   * Copies an edge's arguments to its target's parameters as if all at once, since a parameter's local may also hold
   * another argument. A local is overwritten only when no copy that is still to come reads it.
   */
  private parallelMove({ to, args }: Edge): Expression[] {
    const { m, locals } = this;
    const code: Expression[] = [];
    const sources = new Map<number, number>();
    const readers = new Map<number, number>();
    const constants: Expression[] = [];
    args.forEach((arg, at) => {
      const target = locals.indexOf(to.params[at]);
      if (arg.op === 'const') constants.push(m.local.set(target, this.instructions.read(arg)));
      else if (locals.indexOf(arg) !== target) sources.set(target, locals.indexOf(arg));
    });
    for (const source of sources.values()) readers.set(source, (readers.get(source) ?? 0) + 1);
    const copy = (target: number, source: number): number =>
      code.push(m.local.set(target, m.local.get(source, wasmType(locals.types[source]))));
    const drain = (first: number): void => {
      for (
        let target = first, source;
        !readers.get(target) && (source = sources.get(target)) !== undefined;
        target = source
      ) {
        copy(target, source);
        sources.delete(target);
        readers.set(source, (readers.get(source) as number) - 1);
      }
    };
    for (const target of sources.keys()) drain(target);
    // What is left is cycles, each of which is broken by putting one value in a scratch local.
    for (const [target, source] of sources) {
      const aside = locals.scratch(locals.types[source]);
      copy(aside, source);
      sources.delete(target);
      readers.set(source, 0);
      drain(source);
      copy(target, aside);
    }
    return [...code, ...constants];
  }
}

/**
 * Whether a block has a slow path that is always taken or a check that always fails, as one that raises or catches a
 * fault does, or does some rare chore by a call without arguments.
 */
const isCold = ({ instructions }: Block): boolean =>
  instructions.some(({ op, args, callee }) =>
    op === 'slowPath' || op === 'check'
      ? isConstant(args[0], op === 'check' ? 0 : 1)
      : callee?.isRare && args.length === 0,
  );
