/**
 * ON ERROR. No edge leads from a check to the handler or from RESUME to a statement, since that would tangle every loop.
 * A fault returns from the main function instead, whose variables are at their homes by then. The handler runs in a second,
 * plain copy of the program, which can be entered anywhere, and which hands back at the head of the next outermost loop.
 */
import { SHARED, SHARED_ADDRESS, Trap } from '../../../../../runtime/abi/layouts.js';
import { errorNumber } from '../../../../../runtime/abi/microsoft/errors.js';
import { bytesOf } from '../../../../../runtime/abi/text.js';
import { Builder, type Operand } from '../../../../ir/builder.js';
import { type Block, Func, lineOf, type Value, type Variable } from '../../../../ir/ir.js';
import { loadControl, storeControl } from '../../../../lowering/target.js';
import { isEventDue } from '../../shared/lower/expressions/polls.js';
import type { Scope } from '../../shared/lower/expressions/scope.js';
import type { CheckedProgram } from '../check/program.js';
import type { Statement } from '../syntax/tree.js';
import { Body } from './body.js';
import { depart, noteOwnError, resumeThroughSession } from './direct-mode.js';
import { blockOfLine, pushCall } from './jumps.js';
import type { Unit } from './unit.js';

/** For `next`: the program's own start, and the end of its part in the run. */
const [START, FINISHED] = [-2, -1];

export class ErrorHandling {
  readonly unoptimized: Body;
  readonly driver: Func;
  /** The index of the statement that the other function is to go on at. */
  private readonly next: Variable;
  readonly handler: Variable;
  /** The mark of the statement that failed. */
  readonly failed: Variable;
  /** The GOSUBs up to this depth were pending when the main function was entered. It cannot end them itself. */
  readonly entryDepth: Variable;
  private readonly dispatcher: Block;
  private readonly entries = new Set<number>();
  private readonly reentryPoints: Set<number>;
  private readonly reentryBlocks = new Map<number, Block>();
  private readonly resumeTables = new Map<boolean, number>();

  constructor(private readonly unit: Unit) {
    const { variables, program, main } = unit;
    const func = Object.assign(new Func(`${main.func.name}.unoptimized`, 'none'), {
      isUnoptimized: true,
      isCaught: true,
    });
    this.unoptimized = new Body(unit, func);
    this.driver = Object.assign(new Func(`${main.func.name}.driver`, 'none'), { catches: true });
    this.dispatcher = func.newBlock(func.entry.line, 0);
    this.next = variables.make('next', 'i32');
    this.handler = variables.state('handler');
    this.failed = variables.state('failed');
    this.entryDepth = variables.state('floor');
    this.reentryPoints = outermostLoopHeads(program);
    unit.target.unwinds = true;
    for (const entry of program.flow.handlers) this.allowEntry(entry);
  }

  /** Lets the plain copy be entered at a statement. */
  allowEntry(index: number): void {
    this.entries.add(index);
    this.unoptimized.blockOf(index);
  }

  /** Goes on in the plain copy, at a statement that it can be entered at. */
  continueUnoptimized({ builder, func }: Body, index: Operand): void {
    builder.set(this.next, index);
    if (func.isUnoptimized) builder.jump(this.dispatcher);
    else builder.return();
  }

  /** In the plain copy every backward jump passes through its entry, so that it has one loop. */
  viaDispatcher(index: number): Block {
    this.allowEntry(index);
    return this.unoptimized.sharedBlock(`back ${index}`, () => this.continueUnoptimized(this.unoptimized, index));
  }

  /** Has the plain copy hand back at this statement, if it is a place for that, and says whether it is. */
  reentersMain(body: Body, index: number): boolean {
    const { main, program } = this.unit;
    if (body !== this.unoptimized || !this.reentryPoints.has(index)) return false;
    const isForBody = program.listing.statements[index - 1]?.kind === 'for';
    this.reentryBlocks.set(index, isForBody ? main.loopHead(index - 1) : main.blockOf(index));
    body.builder.set(this.next, index);
    body.builder.return();
    return true;
  }

  finish(builder: Builder): void {
    builder.set(this.next, FINISHED);
  }

  /** The address of a table, by mark, of where RESUME or RESUME NEXT goes. */
  resumeTable(skips: boolean): number {
    const { listing, facts } = this.unit.program;
    if (!this.resumeTables.has(skips)) {
      const table = new Int32Array(listing.statements.length + 1);
      for (const index of listing.statements.keys()) {
        if (facts.trappingAt(index) === 'never') continue;
        table[index + 1] = skips ? listing.afterError(index) : listing.retry(index);
        this.allowEntry(table[index + 1]);
      }
      this.resumeTables.set(skips, this.unit.target.memory.constant(bytesOf(table)));
    }
    return this.resumeTables.get(skips) as number;
  }

  /** Gives both functions their entries, and the driver its loop. */
  complete(start: Block): void {
    const { main } = this.unit;
    const switchIn = (body: Body, block: Block, targets: Map<number, Block>, otherwise: Block): void => {
      const builder = new Builder(body.func, block);
      jumpByNumber(builder, builder.get(this.next), targets, otherwise);
      body.enterAt(block);
    };
    const entries = new Map([...this.entries].map((index) => [index, this.unoptimized.blockOf(index)]));
    switchIn(main, main.func.newBlock(main.func.entry.line, 0), this.reentryBlocks, start);
    switchIn(this.unoptimized, this.dispatcher, entries, this.unoptimized.func.newBlock(this.dispatcher.line, 0));
    this.lowerDriver();
  }

  private lowerDriver(): void {
    const { main, state } = this.unit;
    const builder = new Builder(this.driver);
    const [optimized, unoptimized, caught, finished] = Array.from({ length: 4 }, () => builder.newBlock());
    const run = ({ func }: Body): void => {
      builder.invoke(func, []);
      builder.jumpIf(loadControl(builder, 'unwinding'), caught);
      builder.jumpIf(builder.op('eq', builder.get(this.next), FINISHED), finished);
    };
    builder.enter(builder.newBlock());
    builder.set(this.next, START);
    builder.enter(optimized);
    builder.set(this.entryDepth, builder.get(state.depth));
    run(main);
    builder.enter(unoptimized);
    run(this.unoptimized);
    builder.jump(optimized);

    builder.block = caught;
    builder.set(state.errorLine, builder.load('i32', SHARED_ADDRESS + SHARED.offsets.line));
    builder.set(this.failed, loadControl(builder, 'statementId'));
    builder.set(state.error, builder.call('gwCatch'));
    noteOwnError(builder, this.unit);
    builder.set(this.next, builder.get(this.handler));
    builder.jump(unoptimized);
    builder.block = finished;
    builder.return();
  }
}

function jumpByNumber(builder: Builder, number: Value, targets: Map<number, Block>, otherwise: Block): void {
  const count = [...targets.keys()].reduce((highest, each) => Math.max(highest, each + 1), 0);
  const cases = Array.from({ length: count }, (_, at) => targets.get(at) ?? otherwise);
  if (count > 0) builder.jumpAmong(number, cases);
  builder.jump(otherwise);
}

/** Entering at one of these tangles no FOR or WHILE. A RETURN is none, since the main function may hand it straight back. */
function outermostLoopHeads({ listing, flow }: CheckedProgram): Set<number> {
  const { statements } = listing;
  const heads = new Set<number>();
  const isOutermost: boolean[] = [];
  let end = -1;
  statements.forEach(({ kind }, index) => {
    isOutermost[index] = index > end;
    const partner = flow.pairing.partners.get(index) ?? -1;
    if (index > end && partner > index) heads.add(kind === 'for' ? index + 1 : index);
    end = Math.max(end, partner);
    for (const target of kind === 'goto' || kind === 'on' ? flow.successors[index] : [])
      if (target <= index && isOutermost[target]) heads.add(target);
  });
  return new Set([...heads].filter((index) => statements[index].kind !== 'return'));
}

const isHandling = (builder: Builder): Value => builder.op('eq', loadControl(builder, 'trap'), Trap.handling);

export function lowerOnError(body: Body, scope: Scope<Unit>, { target }: Statement<'onError'>): void {
  const { builder } = scope;
  const { errorHandling, state, program } = body.unit;
  const handler = program.listing.indexOf(target);
  if (target.line > 0 && handler === undefined) return scope.fail('undefinedLine');
  if (!errorHandling) return;
  const wasHandling = isHandling(builder);
  if (target.line > 0) {
    builder.set(errorHandling.handler, handler as number);
    return storeControl(builder, 'trap', builder.select(wasHandling, builder.i32(Trap.handling), Trap.armed));
  }
  storeControl(builder, 'trap', Trap.off);
  builder.slowPath(wasHandling, 0, 'gwErrorAt', builder.get(state.error), builder.get(state.errorLine));
}

export function lowerResume(body: Body, scope: Scope<Unit>, { target, skips }: Statement<'resume'>): void {
  const { builder } = scope;
  const { errorHandling, state, program } = body.unit;
  if (!errorHandling) return scope.fail('resumeWithoutError');
  const wasHandling = isHandling(builder);
  storeControl(builder, 'trap', builder.select(wasHandling, builder.i32(Trap.armed), Trap.off));
  scope.failUnless(wasHandling, 'resumeWithoutError');
  builder.set(state.error, 0);
  // A handler takes no event, and its own polls may have used up the countdown.
  if (program.listing.eventHandlers.length > 0) storeControl(builder, 'pollCountdown', 0);
  if (target) return builder.jump(blockOfLine(body, scope, target));
  resumeThroughSession(scope);
  const offset = errorHandling.resumeTable(skips);
  const resumeIndex = builder.load('i32', builder.op('shl', builder.get(errorHandling.failed), 2), { offset });
  for (const dispatcher of program.flow.calleesOf(body.index)) {
    errorHandling.allowEntry(dispatcher);
    // The RESUME is over, so a break or an error from here on belongs to the statement that it tries again.
    builder.line = lineOf(builder.line);
    storeControl(builder, 'statementId', builder.op('add', resumeIndex, 1));
    builder.when(isEventDue(scope), () => {
      pushCall(body, resumeIndex);
      errorHandling.continueUnoptimized(body, dispatcher);
    });
  }
  errorHandling.continueUnoptimized(body, resumeIndex);
}

/** Running off the end of the program. */
export function lowerEndOfText({ unit }: Body, { builder }: Scope<Unit>): void {
  if (unit.errorHandling) builder.slowPath(isHandling(builder), 0, 'gwError', errorNumber('noResume'), 0);
  if (unit.context.session) return depart(builder);
  builder.call('exitProgram');
  builder.stop();
}
