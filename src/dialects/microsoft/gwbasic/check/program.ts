import type { ListingLine } from '../syntax/tokens.js';
import { reachesProgram } from './direct-line.js';
import { DataflowFacts, type Inheritance } from './facts.js';
import { ControlFlowGraph } from './flow.js';
import { Listing } from './listing.js';
import { stackedLoops } from './stacked-loops.js';
import { Subroutines } from './subroutines.js';

/** How a program is entered: with what it inherits, and at its first line, at one that is named, or at any. */
export interface Entrance extends Inheritance {
  readonly line?: number | 'any';
  /** Whether files may be open already. */
  readonly hasFiles?: boolean;
  /** Whether an earlier program may have left TRON in force. */
  readonly mayBeTraced?: boolean;
  /** In direct mode: the index of a statement, or a line that has been typed. */
  readonly at?: number | ListingLine;
}

/** A program, and all that is known of it before it runs. */
export class CheckedProgram {
  readonly listing: Listing;
  /** Whether it is entered at a direct line that runs nothing else. */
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

  /** Only lowering asks. */
  get stackedLoops(): ReadonlySet<number> {
    return (this.stacked ??= stackedLoops(this.flow, this.subroutines));
  }
}
