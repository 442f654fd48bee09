/** The lowering of one program as a whole. Start here to read this folder. */
import { Trap } from '../../../../../runtime/abi/layouts.js';
import { Builder } from '../../../../ir/builder.js';
import { MAX_GW_STRING } from '../../../../../runtime/abi/microsoft/layouts.js';
import { Func, type Memory, type Variable } from '../../../../ir/ir.js';
import { between } from '../../../../lowering/arithmetic.js';
import type { StringSettings } from '../../../../lowering/string-variables.js';
import { storeControl, type Target } from '../../../../lowering/target.js';
import { Arrays } from '../../shared/lower/expressions/arrays.js';
import type { Precision } from '../../shared/lower/expressions/numbers.js';
import type { Scope, TypedValue, UnitContext } from '../../shared/lower/expressions/scope.js';
import { Variables } from '../../shared/lower/expressions/variables.js';
import type { Call } from '../../shared/syntax/tree.js';
import { coldStatements } from '../check/cold-statements.js';
import { nonDrawingLoops } from '../check/non-drawing-loops.js';
import type { CheckedProgram } from '../check/program.js';
import { insideLoops } from '../check/stacked-loops.js';
import { activitiesAfterPolls, type Activity } from '../check/waiting.js';
import { allocateArrays, declareNonEscapingArrays } from './array-plans.js';
import { Body } from './body.js';
import type { Succession } from './chain.js';
import { DataTable } from './data.js';
import { pollingPoints, type SessionContext } from './direct-mode.js';
import { Definitions, lowerCall } from './functions.js';
import { GOSUB_DEPTHS } from './jumps.js';
import { ErrorHandling } from './on-error.js';

/** What all the programs of a module share. A module has several if it links the files that CHAIN names. */
export interface ModuleContext {
  readonly target: Target;
  readonly precision: Precision;
  readonly succession: Succession;
  /** Whether the program neither chains nor is chained to, so that no other can have left a WINDOW in force. */
  readonly isAlone: boolean;
  /** How many more bytes of arrays may be given constant addresses. */
  readonly room: { bytes: number };
  readonly session?: SessionContext;
}

/** An array that is used without a DIM cannot go on the heap, so such arrays may exceed `room` by this much. */
const OVERDRAFT = 2 ** 28;

/** Holds the variables, arrays and functions of one program while it is lowered. */
export class Unit implements UnitContext {
  readonly target: Target;
  /** Where the program's variables and arrays go. */
  readonly memory: Memory;
  readonly precision: Precision;
  readonly strings: StringSettings;
  readonly variables: Variables;
  readonly arrays: Arrays;
  readonly definitions: Definitions;
  readonly data: DataTable;
  readonly state: Record<'base' | 'depth' | 'error' | 'errorLine', Variable>;
  readonly main: Body;
  /** Present if the program has an error handler. */
  readonly errorHandling: ErrorHandling | undefined;
  /** The function that runs the program. It returns only to go on with another program. */
  readonly entry: Func;
  /** The statements that reset the count of polls, by index. */
  readonly activities: ReadonlyMap<number, Activity>;
  /** For the first statement of each loop before which the picture is shown, the loop's last statement. */
  readonly nonDrawingLoops: ReadonlyMap<number, number>;
  /** The statements that start by polling for Ctrl-C. */
  readonly pollingPoints: ReadonlySet<number>;
  /** The statements that run too seldom to be worth optimizing. */
  readonly cold: ReadonlySet<number>;
  /** Whether TRON may be in force. */
  readonly mayTrace: boolean;
  readonly inherits: boolean;
  readonly mayHaveWindow: boolean;
  usesScreen: boolean;
  lookUp: Func | undefined;
  private insideStackedLoops: ReadonlySet<number> | undefined;
  private clearing: Func | undefined;
  private readonly deferred: (() => void)[] = [];

  constructor(
    readonly program: CheckedProgram,
    readonly context: ModuleContext,
    name: string,
  ) {
    const { target, precision, session } = context;
    [this.target, this.memory, this.precision] = [target, session?.memory ?? target.memory, precision];
    const func = Object.assign(new Func(name, 'none'), { isRare: true });
    const trapsErrors = program.flow.handlers.length > 0;
    const variables = (this.variables =
      session?.variables ??
      new Variables(target.memory, precision, countNames(program), trapsErrors ? undefined : func));
    this.state = {
      base: variables.state('base', { bounds: between(0, 1, true) }),
      depth: variables.state('depth', { bounds: GOSUB_DEPTHS }),
      error: variables.state('ERR'),
      errorLine: variables.state('ERL'),
    };
    this.activities = activitiesAfterPolls(program);
    this.nonDrawingLoops = nonDrawingLoops(program);
    this.pollingPoints = session?.polls ? pollingPoints(program) : new Set();
    this.cold = coldStatements(program.flow, program.subroutines);
    const commands = program.listing.all('command').map(({ name }) => name);
    this.mayTrace = !!(session?.isTracing ?? program.entrance.mayBeTraced) || commands.includes('TRON');
    this.inherits = session?.inherits ?? program.entrance.hasVariables;
    const hasViews = !!session || this.inherits || program.listing.all('field').length > 0;
    this.strings = { limit: MAX_GW_STRING, hasViews };
    this.mayHaveWindow = !context.isAlone || commands.includes('WINDOW');
    this.usesScreen = !!session || program.listing.eventHandlers.length > 0 || this.nonDrawingLoops.size > 0;
    this.arrays = new Arrays(this, allocateArrays(this));
    declareNonEscapingArrays(this, func);
    this.definitions = new Definitions(program, !!session);
    this.data = new DataTable(program.listing, target);
    this.main = new Body(this, func);
    this.errorHandling = trapsErrors ? new ErrorHandling(this) : undefined;
    this.entry = this.errorHandling?.driver ?? func;
  }

  lower(): void {
    const start = this.main.lowerStart();
    // Each of the two functions can add statements to the other's worklist.
    while (this.main.drain() + (this.errorHandling?.unoptimized.drain() ?? 0) > 0);
    for (const complete of this.deferred) complete();
    if (this.errorHandling) this.errorHandling.complete(start);
    else this.main.enterAt(start);
  }

  lowerCall(scope: Scope, call: Call): TypedValue {
    return lowerCall(this.definitions, scope, call);
  }

  defer(builder: Builder, lower: (builder: Builder) => void): void {
    const [block, after, { location, position }] = [builder.block, builder.newBlock(), builder];
    builder.block = after;
    this.deferred.push(() => {
      Object.assign(builder, { block, location, position });
      lower(builder);
      builder.jump(after);
    });
  }

  /** The address of zeroed memory for an array, or 0 if the array must go on the heap. */
  reserveArray(bytes: number, mayOverdraw = false): number {
    const { room } = this.context;
    if (bytes > room.bytes + (mayOverdraw ? OVERDRAFT : 0)) return 0;
    room.bytes -= bytes;
    return this.memory.reserve(bytes);
  }

  /** Whether a loop is kept on the run-time stack. For a stored loop, all the modules of a session must agree. */
  isStacked(start: number): boolean {
    const { session } = this.context;
    return (session && start < this.program.listing.directStart ? session : this.program).stackedLoops.has(start);
  }

  /** Whether the RETURN at `index` may find stacked loops to drop. In a session, a direct line can jump anywhere. */
  mayEndLoops(index: number): boolean {
    const { session } = this.context;
    if (session) return session.stackedLoops.size > 0;
    return (this.insideStackedLoops ??= insideLoops(
      this.program.flow,
      this.program.subroutines,
      this.program.stackedLoops,
    )).has(index);
  }

  /**
   * Lowers CLEAR, which is also part of RUN and CHAIN. It names every variable, so where those are in their memory
   * slots anyway, all its uses share one function.
   */
  clear(builder: Builder): void {
    if (!this.errorHandling && !this.context.session) return this.defer(builder, () => this.resetAll(builder));
    if (!this.clearing) {
      this.clearing = Object.assign(new Func('CLEAR', 'none'), { isRare: true, isUnoptimized: true });
      const inner = new Builder(this.clearing);
      inner.enter(inner.newBlock());
      this.defer(inner, () => this.resetAll(inner));
      inner.return();
    }
    builder.invoke(this.clearing, []);
    if (this.errorHandling) builder.set(this.errorHandling.ownCalls, 0);
  }

  private resetAll(builder: Builder): void {
    if (this.errorHandling) storeControl(builder, 'trap', Trap.off);
    if (this.usesScreen) builder.call('gwResetTrapsMusicAndPen');
    for (const name of this.arrays.storages.keys()) this.arrays.empty(builder, name);
    this.variables.clear(builder);
  }
}

/** The number of different names in a program, which bounds the number of its string variables. */
function countNames({ listing }: CheckedProgram): number {
  const named = [
    ...listing.statements.flatMap(({ uses }) => uses),
    ...listing.all('common').flatMap(({ scalars }) => scalars),
  ];
  return new Set(named.map(({ name }) => name)).size;
}
