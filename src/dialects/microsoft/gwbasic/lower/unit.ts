import { Trap } from '../../../../../runtime/abi/layouts.js';
import { MAX_GOSUB_DEPTH } from '../../../../../runtime/abi/limits.js';
import type { Builder } from '../../../../ir/builder.js';
import { Func, type Memory, type Variable } from '../../../../ir/ir.js';
import { between } from '../../../../lowering/arithmetic.js';
import { storeControl, type Target } from '../../../../lowering/target.js';
import { Arrays } from '../../shared/lower/expressions/arrays.js';
import type { Precision } from '../../shared/lower/expressions/numbers.js';
import type { Scope, TypedValue, UnitContext } from '../../shared/lower/expressions/scope.js';
import { Variables } from '../../shared/lower/expressions/variables.js';
import type { Call } from '../../shared/syntax/tree.js';
import { nonDrawingLoops } from '../check/non-drawing-loops.js';
import type { CheckedProgram } from '../check/program.js';
import { activitiesAfterPolls, type Activity } from '../check/waiting.js';
import { allocateArrays, declareNonEscapingArrays } from './array-plans.js';
import { Body } from './body.js';
import type { Succession } from './chain.js';
import { DataTable } from './data.js';
import { pollingPoints, type SessionContext } from './direct-mode.js';
import { Definitions, lowerCall } from './functions.js';
import { ErrorHandling } from './on-error.js';

/** What all the programs of a module share. */
export interface ModuleContext {
  readonly target: Target;
  readonly precision: Precision;
  readonly succession: Succession;
  /** Whether no other program can run before one, and leave the screen as it likes. */
  readonly isAlone: boolean;
  /** How many bytes of arrays may yet be given constant addresses. */
  readonly room: { bytes: number };
  readonly session?: SessionContext;
}

/** Arrays that are used without a DIM have nowhere else to go, and may overdraw the room by this much. */
const OVERDRAFT = 2 ** 28;
const DEPTHS = between(0, MAX_GOSUB_DEPTH, true);

/** The lowering of one program. Its `entry` runs it, and returns only to go on with another. */
export class Unit implements UnitContext {
  readonly target: Target;
  /** Where its variables and arrays go. */
  readonly memory: Memory;
  readonly precision: Precision;
  readonly variables: Variables;
  readonly arrays: Arrays;
  readonly definitions: Definitions;
  readonly data: DataTable;
  readonly state: Record<'base' | 'depth' | 'error' | 'errorLine', Variable>;
  readonly main: Body;
  /** Present if the program has an error handler. */
  readonly errorHandling: ErrorHandling | undefined;
  readonly entry: Func;
  readonly activities: ReadonlyMap<number, Activity>;
  readonly nonDrawingLoops: ReadonlyMap<number, number>;
  /** The statements that start by looking for Ctrl-C. */
  readonly pollingPoints: ReadonlySet<number>;
  /** Whether TRON may be in force. */
  readonly mayTrace: boolean;
  readonly inherits: boolean;
  readonly mayHaveWindow: boolean;
  usesScreen: boolean;
  lookUp: Func | undefined;
  private readonly deferred: (() => void)[] = [];

  constructor(
    readonly program: CheckedProgram,
    readonly context: ModuleContext,
    name: string,
  ) {
    const { target, precision, session } = context;
    [this.target, this.memory, this.precision] = [target, session?.memory ?? target.memory, precision];
    const func = Object.assign(new Func(name, 'none'), { isCaught: program.flow.handlers.length > 0, isRare: true });
    const variables = (this.variables =
      session?.variables ??
      new Variables(target.memory, precision, countNames(program), func.isCaught ? undefined : func));
    this.state = {
      base: variables.state('base', { bounds: between(0, 1, true) }),
      depth: variables.state('depth', { bounds: DEPTHS }),
      error: variables.state('ERR'),
      errorLine: variables.state('ERL'),
    };
    this.activities = activitiesAfterPolls(program);
    this.nonDrawingLoops = nonDrawingLoops(program);
    this.pollingPoints = session?.polls ? pollingPoints(program) : new Set();
    const commands = program.listing.all('command').map(({ name }) => name);
    this.mayTrace = !!(session?.isTracing ?? program.entrance.mayBeTraced) || commands.includes('TRON');
    this.inherits = session?.inherits ?? program.entrance.hasVariables;
    this.mayHaveWindow = !context.isAlone || commands.includes('WINDOW');
    this.usesScreen = !!session || program.listing.eventHandlers.length > 0 || this.nonDrawingLoops.size > 0;
    this.arrays = new Arrays(this, allocateArrays(this));
    declareNonEscapingArrays(this, func);
    this.definitions = new Definitions(program, !!session);
    this.data = new DataTable(program.listing, target);
    this.main = new Body(this, func);
    this.errorHandling = func.isCaught ? new ErrorHandling(this) : undefined;
    this.entry = this.errorHandling?.driver ?? func;
  }

  lower(): void {
    const start = this.main.lowerStart();
    while (this.main.drain() + (this.errorHandling?.unoptimized.drain() ?? 0) > 0);
    for (const complete of this.deferred) complete();
    if (this.errorHandling) this.errorHandling.complete(start);
    else this.main.enterAt(start);
  }

  lowerCall(scope: Scope, call: Call): TypedValue {
    return lowerCall(this.definitions, scope, call);
  }

  defer(builder: Builder, lower: (builder: Builder) => void): void {
    const [block, after, { line, position }] = [builder.block, builder.newBlock(), builder];
    builder.block = after;
    this.deferred.push(() => {
      Object.assign(builder, { block, line, position });
      lower(builder);
      builder.jump(after);
    });
  }

  /** The address of zeros for an array, or 0 if it must go on the heap. */
  reserveArray(bytes: number, mayOverdraw = false): number {
    const { room } = this.context;
    if (bytes > room.bytes + (mayOverdraw ? OVERDRAFT : 0)) return 0;
    room.bytes -= bytes;
    return this.memory.reserve(bytes);
  }

  /** Whether a loop is kept on the stack at run time. A stored one stays as it is for every module of a session. */
  isStacked(start: number): boolean {
    const { session } = this.context;
    return (session && start < this.program.listing.directStart ? session : this.program).stackedLoops.has(start);
  }

  /** CLEAR. */
  clear(builder: Builder): void {
    this.defer(builder, () => {
      if (this.errorHandling) storeControl(builder, 'trap', Trap.off);
      if (this.usesScreen) builder.call('gwResetTrapsMusicAndPen');
      for (const name of this.arrays.storages.keys()) this.arrays.empty(builder, name);
      this.variables.clear(builder);
    });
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
