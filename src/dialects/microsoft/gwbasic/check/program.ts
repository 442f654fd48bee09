/**
 * The flow analysis of a GW-BASIC program. Start here to read this folder.
 *
 * GW-BASIC has no static structure. Declarations are executed, loops pair up at run time, and subroutines are only the
 * lines that a GOSUB happens to reach. Here the type of A in line 30 depends on the path:
 *
 *     10 IF X THEN DEFINT A
 *     30 A = 1.5
 *
 * The analysis recovers as much structure as it can prove, so that lowering needs run-time tests only for the rest.
 * Each step builds on those before it, and knows a statement by its index in the `Listing`:
 *
 * 1. `Listing` parses the lines into one flat list of statements.
 * 2. `ControlFlowGraph` pairs the loops and finds each statement's successors.
 * 3. `Subroutines` finds the subroutines in which each statement can run.
 * 4. `DataflowFacts` finds the types, error handlers, OPTION BASE and arrays that may be in force at each statement.
 * 5. `stackedLoops` finds the loops that need a stack at run time.
 */
import type { ListingLine } from '../syntax/tokens.js';
import { reachesProgram } from './direct-line.js';
import { DataflowFacts, type Inheritance } from './facts.js';
import { ControlFlowGraph } from './flow.js';
import { Listing } from './listing.js';
import { stackedLoops } from './stacked-loops.js';
import { Subroutines } from './subroutines.js';

/** How a program is entered: what it inherits, and where it starts. */
export interface Entrance extends Inheritance {
  /** The line that CHAIN names, or `any` if that is computed. Without this, the program starts at its first line. */
  readonly line?: number | 'any';
  /** Whether files may be open already. */
  readonly hasFiles?: boolean;
  /** Whether an earlier program may have left TRON in force. */
  readonly mayBeTraced?: boolean;
  /** Where direct mode enters: at the statement of this index, or at a line that has been typed. */
  readonly at?: number | ListingLine;
}

/** A program, and all that is known of it before it runs. */
export class CheckedProgram {
  readonly listing: Listing;
  /** Whether the program is entered at a direct line that runs none of the stored lines. */
  readonly staysInDirectLine: boolean;
  readonly flow: ControlFlowGraph;
  readonly subroutines: Subroutines;
  readonly facts: DataflowFacts;
  private stacked: Set<number> | undefined;

  constructor(
    readonly lines: readonly ListingLine[],
    readonly entrance: Entrance,
    isStrict: boolean,
  ) {
    const { line, at, handler } = entrance;
    const listing = (this.listing = new Listing(lines, isStrict, typeof at === 'object' ? at : undefined));
    const first = typeof at === 'object' ? listing.directStart : (at ?? 0);
    const named = line === 'any' ? listing.lineNumbers : line === undefined ? [] : [line];
    const entries = named.flatMap((each) => listing.indexOf({ line: each }) ?? []);
    this.staysInDirectLine = typeof at === 'object' && !reachesProgram(listing.statements.slice(first));
    const firsts = line === undefined ? [first] : entries;
    this.flow = new ControlFlowGraph(listing, firsts, isStrict, this.staysInDirectLine ? 'none' : handler);
    this.subroutines = new Subroutines(this.flow);
    this.facts = new DataflowFacts(this.flow, this.subroutines, entrance);
  }

  /** This is computed on demand, since only lowering needs it. */
  get stackedLoops(): ReadonlySet<number> {
    return (this.stacked ??= stackedLoops(this.flow, this.subroutines));
  }
}
