/**
 * ON ERROR GOTO and RESUME.
 *
 *     10 ON ERROR GOTO 100
 *     20 FOR I = 1 TO N: S = S + 1 / A(I): NEXT
 *     30 END
 *     100 RESUME NEXT
 *
 * Any check can jump to the handler, and RESUME can jump to any statement. As edges of the control-flow graph, those
 * jumps would make every loop irreducible. So the IR has no such edges, and the program becomes three functions:
 *
 * - The main function is the whole program, optimized as usual, except that each assignment is also stored in the
 *   variable's memory slot. A trapped error records the id of the failing statement, and returns.
 * - The unoptimized copy is the program lowered a second time. Its variables stay in their memory slots, and a switch
 *   at its entry can start it at any statement that RESUME or RETURN may go to. The handler runs here. At the head of
 *   the next outermost loop, the copy returns so that the main function can take over.
 * - The driver calls the two in turn. After an error it sets ERR and ERL, and starts the copy at the handler.
 *
 * A cold statement that RESUME may go to is not worth compiling twice, so the main function leaves it to the copy.
 *
 * The variable `next` tells whichever function runs next where to start. Until an error occurs, the cost is the extra
 * stores and a test for overflow in each statement.
 */
import { SHARED, SHARED_ADDRESS, Trap } from '../../../../../runtime/abi/layouts.js';
import { errorNumber } from '../../../../../runtime/abi/microsoft/errors.js';
import { bytesOf } from '../../../../../runtime/abi/text.js';
import { Builder, type Operand } from '../../../../ir/builder.js';
import { type Block, Func, type Value, type Variable } from '../../../../ir/ir.js';
import { loadControl, storeControl } from '../../../../lowering/target.js';
import { isEventDue } from '../../shared/lower/expressions/polls.js';
import type { Scope } from '../../shared/lower/expressions/scope.js';
import { reentryPoints } from '../check/reentry-points.js';
import type { Statement } from '../syntax/tree.js';
import { Body } from './body.js';
import { depart, noteOwnError, resumeThroughSession } from './direct-mode.js';
import { blockOfLine, GOSUB_DEPTHS, pushCall } from './jumps.js';
import type { Unit } from './unit.js';

/** Values of `next` that are no statement: start the program afresh, and leave it for the program that CHAIN names. */
const [START, FINISHED] = [-2, -1];

export class ErrorHandling {
  readonly unoptimized: Body;
  readonly driver: Func;
  /** The index of the statement at which the next function that the driver calls is to start. */
  private readonly next: Variable;
  /** The index of the first statement of the handler in force. */
  readonly handler: Variable;
  /** The id of the statement that failed, which is its index plus one. */
  readonly failed: Variable;
  /**
   * The number of pending GOSUBs that the main function has made since it was entered. It does not know the call sites
   * of earlier ones, so it leaves their RETURNs to the unoptimized copy. With no memory slot, this starts as 0 at each
   * entry, and folds away where a subroutine is inlined.
   */
  readonly ownCalls: Variable = { name: 'ownCalls', type: 'i32', bounds: GOSUB_DEPTHS };
  private readonly entrySwitch: Block;
  /** The statements at which the unoptimized copy can be entered. */
  private readonly entries = new Set<number>();
  /** The statements that the main function does not have. */
  private readonly leftToCopy: ReadonlySet<number>;
  /** The statements at which the unoptimized copy hands back to the main function. */
  private readonly reentryPoints: Set<number>;
  /** The main function's block for each re-entry point that the copy has reached. */
  private readonly reentryBlocks = new Map<number, Block>();
  private readonly resumeTables = new Map<boolean, number>();

  constructor(private readonly unit: Unit) {
    const { variables, program, main } = unit;
    const func = Object.assign(new Func(`${main.func.name}.unoptimized`, 'none'), {
      isUnoptimized: true,
      isRare: true,
    });
    this.unoptimized = new Body(unit, func);
    // Inlined, the driver's loops would store their caller's line over that of the error.
    this.driver = Object.assign(new Func(`${main.func.name}.driver`, 'none'), { isRare: true });
    this.entrySwitch = func.newBlock(func.entry.location, 0);
    this.next = variables.make('next', 'i32');
    this.handler = variables.state('handler');
    this.failed = variables.state('failed');
    this.leftToCopy = coldAndResumable(unit);
    this.reentryPoints = reentryPoints(program, this.leftToCopy);
    unit.target.unwinds = true;
    for (const entry of program.flow.handlers) this.allowEntry(entry);
  }

  /** Adds a statement to the unoptimized copy's entry switch. */
  allowEntry(index: number): void {
    this.entries.add(index);
    this.unoptimized.blockOf(index);
  }

  /** Continues in the unoptimized copy, from either function. `allowEntry` must be called for the statement. */
  continueUnoptimized({ builder, func }: Body, index: Operand): void {
    builder.set(this.next, index);
    if (func.isUnoptimized) builder.jump(this.entrySwitch);
    else builder.return();
  }

  /** If a statement is for the other function to run, lowers the return that lets it, and gives true. */
  changesFunction(body: Body, index: number): boolean {
    const { main, program } = this.unit;
    if (body === main) {
      if (!this.leftToCopy.has(index)) return false;
      this.allowEntry(index);
      this.continueUnoptimized(body, index);
      return true;
    }
    if (!this.reentryPoints.has(index)) return false;
    const isForBody = program.listing.statements[index - 1]?.kind === 'for';
    this.reentryBlocks.set(index, isForBody ? main.loopHead(index - 1) : main.blockOf(index));
    body.builder.set(this.next, index);
    body.builder.return();
    return true;
  }

  /** Makes the driver return after the present function has, so that CHAIN can go on to the next program. */
  finish(builder: Builder): void {
    builder.set(this.next, FINISHED);
  }

  /**
   * The address of a table that maps the id of a failed statement to the index of the statement where RESUME goes, or
   * where RESUME NEXT goes if `skips` is set.
   */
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

  /** Once all statements are lowered, builds the entry switches of both functions, and the driver. */
  complete(start: Block): void {
    const { main, context, variables } = this.unit;
    // If the copy never hands back, the main function starts only afresh, and need store only what the copy uses.
    if (this.reentryBlocks.size === 0 && !context.session) variables.giveTo(main.func);
    const switchIn = (body: Body, block: Block, targets: Map<number, Block>, otherwise: Block): void => {
      const builder = new Builder(body.func, block);
      jumpByNumber(builder, builder.get(this.next), targets, otherwise);
      body.enterAt(block);
    };
    const entries = new Map([...this.entries].map((index) => [index, this.unoptimized.blockOf(index)]));
    switchIn(main, main.func.newBlock(main.func.entry.location, 0), this.reentryBlocks, start);
    switchIn(this.unoptimized, this.entrySwitch, entries, this.unoptimized.func.newBlock(this.entrySwitch.location, 0));
    this.lowerDriver();
  }

  private lowerDriver(): void {
    const { main, state } = this.unit;
    const builder = new Builder(this.driver);
    const [optimized, unoptimized, caught, finished] = Array.from({ length: 4 }, () => builder.newBlock());
    const run = ({ func }: Body): void => {
      builder.invokeCatching(func, [], caught);
      builder.jumpIf(builder.op('eq', builder.get(this.next), FINISHED), finished);
    };
    builder.enter(builder.newBlock());
    builder.set(this.next, START);
    builder.enter(optimized);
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

/** The cold statements that the unoptimized copy must have, since an error may be trapped there and then resumed. */
function coldAndResumable({ cold, program: { listing, facts } }: Unit): Set<number> {
  const mayResumeAnywhere = listing.all('resume').some(({ target }) => !target);
  return new Set(mayResumeAnywhere ? [...cold].filter((index) => facts.trappingAt(index) !== 'never') : []);
}

function jumpByNumber(builder: Builder, number: Value, targets: Map<number, Block>, otherwise: Block): void {
  const count = [...targets.keys()].reduce((highest, each) => Math.max(highest, each + 1), 0);
  const cases = Array.from({ length: count }, (_, at) => targets.get(at) ?? otherwise);
  if (count > 0) builder.jumpAmong(number, cases);
  builder.jump(otherwise);
}

const isHandling = (builder: Builder): Value => builder.op('eq', loadControl(builder, 'trap'), Trap.handling);

/** `ON ERROR GOTO 0` turns trapping off. Inside a handler, it also raises the error that is being handled. */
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
  // No event is taken inside a handler, whose polls may have used up the countdown, so the next poll must look at once.
  if (program.listing.eventHandlers.length > 0) storeControl(builder, 'pollCountdown', 0);
  if (target) return builder.jump(blockOfLine(body, scope, target));
  resumeThroughSession(scope);
  const offset = errorHandling.resumeTable(skips);
  const resumeIndex = builder.load('i32', builder.op('shl', builder.get(errorHandling.failed), 2), { offset });
  for (const dispatcher of program.flow.calleesOf(body.index)) {
    errorHandling.allowEntry(dispatcher);
    // The RESUME is over, so a break or an error from here on belongs to the statement that is being retried.
    builder.location = { ...builder.location, statementId: undefined };
    storeControl(builder, 'statementId', builder.op('add', resumeIndex, 1));
    builder.when(isEventDue(scope), () => {
      pushCall(body, resumeIndex);
      errorHandling.continueUnoptimized(body, dispatcher);
    });
  }
  errorHandling.continueUnoptimized(body, resumeIndex);
}

/** Running off the end of the program, which inside a handler is the error "No RESUME". */
export function lowerEndOfText({ unit }: Body, { builder }: Scope<Unit>): void {
  if (unit.errorHandling) builder.slowPath(isHandling(builder), 0, 'gwError', errorNumber('noResume'), 0);
  if (unit.context.session) return depart(builder);
  builder.call('exitProgram');
  builder.stop();
}
