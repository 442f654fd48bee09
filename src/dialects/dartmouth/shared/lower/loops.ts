/** Lowers `for` and `next` where they pair up in the text, and has the parts that `dynamic-loops.ts` shares. */
import type { Block, Variable } from '../../../../ir/ir.js';
import { leaveIfPast, type LoopState } from '../../../../lowering/loops.js';
import type { Statement } from '../syntax/tree.js';
import type { Body } from './body.js';
import { lowerExpression } from './expressions.js';
import { lvalueOf } from './lvalues.js';
import type { Scope } from './scope.js';

export interface LoopLowering {
  lowerFor(statement: Statement<'for'>, index: number): void;
  lowerNext(statement: Statement<'next'>, index: number): void;
}

/**
 * Evaluates a `for`, and sets its variable. If the loop has no iteration, jumps to the block that `beforeTest` returns.
 */
export function beginLoop(
  scope: Scope,
  { variable, start, limit, step }: Statement<'for'>,
  state: LoopState,
  beforeTest: () => Block,
): void {
  const { builder } = scope;
  const [first, last, stride] = [start, limit, step].map((part) =>
    part ? scope.arithmetic.noticed(lowerExpression(scope, part)) : builder.f64(1),
  );
  builder.set(state.limit, last);
  builder.set(state.step, stride);
  lvalueOf(scope, variable).store(first);
  leaveIfPast(builder, first, state, knownStep(step), beforeTest());
}

/** Steps the variable, and goes to `done` if it has passed the limit. */
export function stepLoop(
  scope: Scope,
  { variable }: Statement<'next'>,
  state: LoopState,
  step: number | undefined,
  done: Block,
): void {
  const { builder, arithmetic } = scope;
  const lvalue = lvalueOf(scope, variable);
  const next = arithmetic.binary('+', lvalue.load(), step === undefined ? builder.get(state.step) : builder.f64(step));
  lvalue.store(next);
  const [past, going] = [builder.newBlock(), builder.newBlock()];
  leaveIfPast(builder, next, state, step, past);
  builder.jump(going);
  // An overflowed counter ends the loop, so testing for it only at the exit costs the iterations nothing.
  builder.block = past;
  arithmetic.noticed(next);
  builder.jump(done);
  builder.block = going;
}

/** The step, if it is written as a constant or left out. */
export function knownStep(step: Statement<'for'>['step']): number | undefined {
  if (!step) return 1;
  const constant = step.kind === 'negate' ? step.operand : step;
  return constant.kind === 'number' && constant.value < Infinity
    ? constant.value * (step === constant ? 1 : -1)
    : undefined;
}

/** Loops whose `for` and `next` pair up in the text. */
export class LexicalLoops implements LoopLowering {
  private readonly indices: Map<Statement, number>;
  private readonly open = new Map<Statement, LoopState & { start: Statement<'for'>; first: Block }>();

  constructor(private readonly body: Body) {
    this.indices = new Map(body.statements.map((statement, index) => [statement, index]));
  }

  lowerFor(statement: Statement<'for'>, index: number): void {
    const { scope, blocks } = this.body;
    const end = scope.unit.tree.loopEnds.get(statement) as Statement;
    const [limit, step] = ['limit', 'step'].map((part): Variable => {
      const name = `${statement.variable.name}.${part}`;
      // In a session the limit and the step are persistent, so that a stopped loop can be continued.
      const id = scope.session?.idOf(statement);
      return id === undefined ? { name, type: 'f64' } : scope.unit.storage.variable(`${name} ${id}`, 'f64');
    });
    // A jump to the first line of the body is a loop of its own, and must not share this one's header.
    const first = scope.builder.newBlock();
    this.open.set(end, { limit, step, start: statement, first });
    beginLoop(scope, statement, { limit, step }, () => blocks[(this.indices.get(end) as number) + 1]);
    scope.builder.enter(first);
    scope.builder.jump(blocks[index + 1]);
  }

  lowerNext(statement: Statement<'next'>, index: number): void {
    const { scope, blocks } = this.body;
    const loop = this.open.get(statement);
    if (!loop) throw new Error('a "next" has no "for"');
    stepLoop(scope, statement, loop, knownStep(loop.start.step), blocks[index + 1]);
    scope.builder.jump(loop.first);
  }
}
