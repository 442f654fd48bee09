import binaryen from '#binaryen';
import { type Block, type Edge, type Func, lineOf, type Value } from '../ir/ir.js';
import { Locals } from '../ir/locals.js';
import { Loop } from '../ir/loops.js';
import { Schedule } from '../ir/schedule.js';
import { InstructionEmitter, type ModuleContext } from './instructions.js';
import { type Expression, wasmType } from './operators.js';

/** Adds a reducible SSA function to the module, as nested wasm loops and blocks. */
export function emitFunction(context: ModuleContext, func: Func): void {
  new FunctionEmitter(context, func).emit();
}

/** V8 refuses a `br_table` of more than 65,520 labels. */
const MAX_TABLE_CASES = 50_000;

/** Code, and the place in the schedule of the last block in it. */
interface Piece {
  readonly code: Expression[];
  readonly lastPlace: number;
}

class FunctionEmitter {
  private readonly m: binaryen.Module;
  private readonly schedule: Schedule;
  private readonly locals: Locals;
  private readonly instructions: InstructionEmitter;
  /** For each block that is jumped forwards to, the place of the first block that does so. */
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

  /** A forward jump leaves a wasm block that ends at its target, and starts no earlier than it must. */
  private sequence(loop: Loop | undefined): Expression[] {
    const pieces: Piece[] = [];
    for (const member of this.schedule.membersOf(loop)) {
      const target = member instanceof Loop ? member.header : member;
      const from = target === loop?.header ? undefined : this.firstJump.get(target);
      if (from !== undefined) {
        const inside = pieces.splice(pieces.findLastIndex(({ lastPlace }) => lastPlace < from) + 1);
        const code = this.m.block(
          `to${target.id}`,
          inside.flatMap((piece) => piece.code),
        );
        pieces.push({ code: [code], lastPlace: inside[inside.length - 1].lastPlace });
      }
      pieces.push(
        member instanceof Loop
          ? this.loop(member)
          : { code: this.block(member), lastPlace: this.schedule.placeOf(member) },
      );
    }
    return pieces.flatMap((piece) => piece.code);
  }

  private loop(loop: Loop): Piece {
    const code = this.m.loop(`loop${loop.header.id}`, this.m.block(null, this.sequence(loop)));
    // A host that stops an endless run can then tell where it was, and no pass of the loop pays for that.
    const entering = this.instructions.noteLine({ line: lineOf(loop.header.line) });
    return { code: [...entering, code], lastPlace: this.schedule.placeOf(this.schedule.lastBlockOf(loop)) };
  }

  private block(block: Block): Expression[] {
    return [...block.instructions.flatMap((value) => this.instructions.emit(value)), ...this.end(block)];
  }

  private end(block: Block): Expression[] {
    const { m } = this;
    const { kind, value, edges } = block.end;
    const operand = (): Expression => this.instructions.read(value as Value);
    const following = this.schedule.blocks[this.schedule.placeOf(block) + 1];
    const goLast = (edge: Edge): Expression[] => (edge.to === following ? this.moves(edge) : this.go(block, edge));
    switch (kind) {
      case 'return':
        return [m.return(value && operand())];
      case 'jump':
        return goLast(edges[0]);
      case 'branch': {
        const isInverted = edges[0].to === following;
        const [taken, other] = isInverted ? edges.toReversed() : edges;
        const condition = isInverted ? m.i32.eqz(operand()) : operand();
        const jump =
          taken.args.length === 0
            ? m.br_if(this.label(block, taken.to), condition)
            : m.if(condition, m.block(null, this.go(block, taken)));
        return [jump, ...goLast(other)];
      }
      case 'switch':
        return this.switch(block, operand());
      default:
        return [m.unreachable()];
    }
  }

  /** An edge that passes values needs a place of its own to set them. */
  private switch(block: Block, index: Expression): Expression[] {
    const landings = new Map<string, { label: string; edge: Edge }>();
    const labels = block.end.edges.map((edge) => {
      if (edge.args.length === 0) return this.label(block, edge.to);
      const key = [edge.to, ...edge.args].map(({ id }) => id).join();
      if (!landings.has(key)) landings.set(key, { label: `case${this.labels++}`, edge });
      return landings.get(key)?.label as string;
    });
    let code = this.branchTables(labels.slice(0, -1), labels[labels.length - 1], index);
    for (const { label, edge } of landings.values()) code = [this.m.block(label, code), ...this.go(block, edge)];
    return code;
  }

  /** Too many cases for one `br_table` get several, and the default of each leads on to the next. */
  private branchTables(cases: string[], otherwise: string, index: Expression): Expression[] {
    const { m } = this;
    if (cases.length <= MAX_TABLE_CASES) return [m.switch(cases, otherwise, index)];
    const [local, beyond] = [this.locals.scratch('i32'), `case${this.labels++}`];
    const first = m.switch(cases.slice(0, MAX_TABLE_CASES), beyond, m.local.tee(local, index, binaryen.i32));
    const rest = m.i32.sub(m.local.get(local, binaryen.i32), m.i32.const(MAX_TABLE_CASES));
    return [m.block(beyond, [first]), ...this.branchTables(cases.slice(MAX_TABLE_CASES), otherwise, rest)];
  }

  private label(from: Block, to: Block): string {
    if (this.schedule.placeOf(to) <= this.schedule.placeOf(from)) return `loop${to.id}`;
    if (!this.firstJump.has(to)) this.firstJump.set(to, this.schedule.placeOf(from));
    return `to${to.id}`;
  }

  private go(from: Block, edge: Edge): Expression[] {
    return [...this.moves(edge), this.m.br(this.label(from, edge.to))];
  }

  /** Sets the target's parameters as if all at once. */
  private moves({ to, args }: Edge): Expression[] {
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
    // What is left is cycles, each broken by setting one value aside.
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
