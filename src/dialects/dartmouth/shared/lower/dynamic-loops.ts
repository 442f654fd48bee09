/**
 * BEYSIK's loops, whose `FOR` and `NEXT` pair up at run time. A `NEXT I` continues whichever loop on `I` is open,
 * wherever its `FOR` is, and closes the loops inside that one.
 *
 * A stack in memory would hide every loop from the optimizer. But a variable has at most one open loop, so the stack is
 * represented as a bit set with a bit for each variable, and each loop saves the set that was open around it. These are
 * ordinary IR variables. Where loops nest properly they are all constants, and fold away to leave ordinary loops.
 */
import { Departure } from '../../../../../runtime/abi/host-calls.js';
import type { Value, Variable } from '../../../../ir/ir.js';
import type { LoopState } from '../../../../lowering/loops.js';
import { storeControl } from '../../../../lowering/target.js';
import { successorsOf } from '../check/successors.js';
import type { Statement } from '../syntax/tree.js';
import type { Body } from './body.js';
import { beginLoop, knownStep, type LoopLowering, stepLoop } from './loops.js';

const WORD_BITS = 30;
/** Followed by a word's index, this names the variable that holds that word of the set of open loops. */
export const OPEN_LOOPS = 'loops.';
/** Appended to a loop variable's name, this names the variable that holds the line of its `FOR`. */
export const LOOP_START = '.start';

export const wordsFor = (bits: ReadonlyMap<string, number>): number => Math.max(1, Math.ceil(bits.size / WORD_BITS));

export class DynamicLoops implements LoopLowering {
  private readonly bits: Map<string, number>;
  private readonly words: number[];
  /** The indices of the `FOR`s that each `NEXT` may belong to. */
  private readonly starts: Map<number, Set<number>>;

  constructor(private readonly body: Body) {
    const { statements, scope } = body;
    this.bits = scope.unit.program.direct?.loopBits ?? new Map<string, number>();
    for (const each of statements)
      if ((each.kind === 'for' || each.kind === 'next') && !this.bits.has(each.variable.name))
        this.bits.set(each.variable.name, this.bits.size);
    this.words = Array.from({ length: wordsFor(this.bits) }, (_, word) => word);
    this.starts = possibleStarts(statements, scope.unit.program.direct !== undefined);
  }

  private variable(name: string, type: 'i32' | 'f64' = 'i32'): Variable {
    return this.body.scope.unit.storage.variable(name, type);
  }

  private stateOf(name: string): LoopState {
    return { limit: this.variable(`${name}.limit`, 'f64'), step: this.variable(`${name}.step`, 'f64') };
  }

  private bitIn(name: string, word: number): number {
    const bit = this.bits.get(name) as number;
    return Math.floor(bit / WORD_BITS) === word ? 1 << (bit % WORD_BITS) : 0;
  }

  private isOpen(name: string): Value {
    const word = Math.floor((this.bits.get(name) as number) / WORD_BITS);
    const { builder } = this.body.scope;
    return builder.op('and', builder.get(this.variable(OPEN_LOOPS + word)), this.bitIn(name, word));
  }

  /** Resets the open loops to those around the loop on `name`, and with `withItself` that loop too. */
  private reopen(name: string, withItself: boolean): void {
    const { builder } = this.body.scope;
    for (const word of this.words) {
      builder.set(
        this.variable(OPEN_LOOPS + word),
        builder.op('or', builder.get(this.variable(`${name}.outer${word}`)), withItself ? this.bitIn(name, word) : 0),
      );
    }
  }

  lowerFor(statement: Statement<'for'>, index: number): void {
    const { scope, statements, blocks } = this.body;
    const { builder } = scope;
    const { name } = statement.variable;
    const [skipped, first] = [builder.newBlock(), builder.newBlock()];
    beginLoop(scope, statement, this.stateOf(name), () => {
      const isOpen = this.isOpen(name);
      for (const word of this.words) {
        const outer = this.variable(`${name}.outer${word}`);
        builder.set(outer, builder.select(isOpen, builder.get(outer), builder.get(this.variable(OPEN_LOOPS + word))));
      }
      return skipped;
    });
    if (scope.unit.program.language.strict) {
      const counts = this.words.map((word) =>
        builder.op('popcount', builder.get(this.variable(`${name}.outer${word}`))),
      );
      builder.check(
        builder.op(
          'lt',
          counts.reduce((a, b) => builder.op('add', a, b)),
          scope.dialect.limits.loopDepth,
        ),
        'loopsTooDeep',
      );
    }
    this.reopen(name, true);
    builder.set(this.variable(name + LOOP_START), statement.line);
    builder.enter(first);
    builder.jump(blocks[index + 1]);

    builder.block = skipped;
    this.reopen(name, false);
    const end = firstNext(statements, index, name);
    if (end < statements.length) builder.jump(blocks[end + 1]);
    else builder.fail('nextWithoutFor');
  }

  lowerNext(statement: Statement<'next'>, index: number): void {
    const { scope, statements, blocks } = this.body;
    const { builder } = scope;
    const { direct } = scope.unit.program;
    const { name } = statement.variable;
    const starts = [...(this.starts.get(index) ?? [])];
    const steps = new Set(starts.map((start) => knownStep((statements[start] as Statement<'for'>).step)));
    const done = builder.newBlock();
    builder.check(this.isOpen(name), 'nextWithoutFor');
    stepLoop(scope, statement, this.stateOf(name), steps.size === 1 && !direct ? [...steps][0] : undefined, done);
    this.reopen(name, true);

    const line = builder.get(this.variable(name + LOOP_START));
    starts.forEach((start, at) => {
      if (!direct && at === starts.length - 1) builder.jump(blocks[start + 1]);
      else builder.jumpIf(builder.op('eq', line, statements[start].line), blocks[start + 1]);
    });
    if (direct) {
      // The `FOR` was run by another module: an earlier run, or lines that FETCH has replaced. The session finds it.
      storeControl(builder, 'resumeLine', line);
      scope.call('depart', Departure.resumeAfter);
    }
    builder.stop();
    builder.block = done;
    this.reopen(name, false);
  }
}

function isLoopStatement(statement: Statement, kind: 'for' | 'next', name: string): boolean {
  return statement.kind === kind && statement.variable.name === name;
}

/** The index of the first `NEXT` of a variable from `index` on, or one past the last statement. */
function firstNext(statements: readonly Statement[], index: number, name: string): number {
  while (index < statements.length && !isLoopStatement(statements[index], 'next', name)) index++;
  return index;
}

/**
 * A reaching-definitions analysis: for each `NEXT`, the `FOR`s that it may continue. It follows control from each `FOR`
 * until another `FOR` or a `NEXT` of the same variable. A `NEXT` adds edges back to its loops, so it iterates.
 */
function possibleStarts(statements: readonly Statement[], mayResume: boolean): Map<number, Set<number>> {
  const successors = successorsOf(statements, true);
  const starts = new Map<number, Set<number>>();
  const returnPoints = statements.flatMap(({ kind }, index) =>
    kind === 'gosub' && index + 1 < statements.length ? index + 1 : [],
  );
  const latest = new Map<string, number>();
  statements.forEach((statement, index) => {
    if (statement.kind === 'for') latest.set(statement.variable.name, index);
    const nearest = statement.kind === 'next' && mayResume ? latest.get(statement.variable.name) : undefined;
    if (statement.kind === 'next') starts.set(index, new Set(nearest === undefined ? [] : [nearest]));
    // A loop with no iterations goes on after the first `NEXT` of its variable that follows in the text.
    if (statement.kind !== 'for') return;
    const end = firstNext(statements, index, statement.variable.name);
    if (end + 1 < statements.length) successors[index].push(end + 1);
  });

  for (let grew = true; grew;) {
    grew = false;
    statements.forEach((start, origin) => {
      if (start.kind !== 'for') return;
      // A state is twice a statement's index, plus one inside a subroutine that was called from the loop.
      const reached = new Set(origin + 1 < statements.length ? [2 * (origin + 1)] : []);
      let hasReturned = false;
      for (const state of reached) {
        const [index, isCalled] = [state >> 1, state & 1];
        const statement = statements[index];
        if (isLoopStatement(statement, 'for', start.variable.name)) continue;
        if (isLoopStatement(statement, 'next', start.variable.name)) {
          grew ||= !starts.get(index)?.has(origin);
          starts.get(index)?.add(origin);
          if (isCalled && origin + 1 < statements.length) reached.add(2 * (origin + 1) + 1);
          continue;
        }
        if (statement.kind === 'return' && !isCalled && !hasReturned)
          for (const point of returnPoints) reached.add(2 * point);
        hasReturned ||= statement.kind === 'return' && !isCalled;
        for (const other of starts.get(index) ?? [])
          if (other + 1 < statements.length) reached.add(2 * (other + 1) + isCalled);
        successors[index].forEach((next, at) =>
          reached.add(2 * next + (isCalled | Number(statement.kind === 'gosub' && at === 0))),
        );
      }
    });
  }
  return starts;
}
