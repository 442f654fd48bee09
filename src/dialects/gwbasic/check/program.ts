import type { ListingLine } from '../syntax/tokens.js';
import { Facts, type Inheritance } from './facts.js';
import { Flow } from './flow.js';
import { Listing } from './listing.js';
import { stackedLoops } from './stacked-loops.js';
import { Subroutines } from './subroutines.js';

/** How a program is entered: with what it inherits, and at its first line, at one that is named, or at any. */
export interface Entrance extends Inheritance {
  readonly line?: number | 'any';
  /** Whether files may be open already. */
  readonly hasFiles?: boolean;
}

/** A program, and all that is known of it before it runs. */
export class CheckedProgram {
  readonly listing: Listing;
  readonly flow: Flow;
  readonly subroutines: Subroutines;
  readonly facts: Facts;
  private stacked: Set<number> | undefined;

  constructor(
    readonly lines: readonly ListingLine[],
    readonly entrance: Entrance,
    isStrict: boolean,
  ) {
    const listing = (this.listing = new Listing(lines, isStrict));
    const { line } = entrance;
    const named = line === 'any' ? listing.lineNumbers : line === undefined ? [] : [line];
    const entries = named.flatMap((each) => listing.indexOf({ line: each }) ?? []);
    this.flow = new Flow(listing, line === undefined ? [0] : entries, isStrict);
    this.subroutines = new Subroutines(this.flow);
    this.facts = new Facts(this.flow, this.subroutines, entrance);
  }

  /** Only lowering asks. */
  get stackedLoops(): ReadonlySet<number> {
    return (this.stacked ??= stackedLoops(this.flow, this.subroutines));
  }
}
