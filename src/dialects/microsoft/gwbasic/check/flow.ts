/**
 * The control-flow graph of a program, whose nodes are the indices of statements.
 *
 * The graph is intraprocedural: a GOSUB leads to the statement after it, and RETURN leads nowhere. `calleesOf` gives
 * the calls. Nor has the graph any edge to an error handler or from a bare RESUME: `dataflow.ts` accounts for those.
 */
import { addTo } from '../../../../ir/graph.js';
import { targetsOf } from '../syntax/tree.js';
import { DISPATCHER } from './events.js';
import { reachedFrom } from './graph.js';
import type { Listing } from './listing.js';
import { nextMatches, type Pairing, pairLoops } from './pairing.js';

export class ControlFlowGraph {
  readonly pairing: Pairing;
  readonly successors: number[][];
  /** For each stray NEXT, which pairs with no FOR in the text, the FORs whose loops it may continue at run time. */
  readonly strayNexts = new Map<number, number[]>();
  /** The first statements of the error handlers. */
  readonly handlers: number[];

  constructor(
    readonly listing: Listing,
    /** The statements at which a run can start. */
    readonly entries: readonly number[],
    readonly isStrict: boolean,
    /** A handler that is in force from the start, or `none` if the run can reach no handler at all. */
    handler?: number | 'none',
  ) {
    const { statements } = listing;
    this.pairing = pairLoops(statements);
    this.successors = statements.map((_, index) => this.follow(index));
    const named = listing.all('onError').flatMap((each) => this.linesOf(each));
    this.handlers = handler === 'none' ? [] : [...new Set(named.concat(handler ?? []))];
    if (!isStrict) this.matchStrayNexts();
  }

  /** The indices of the statements that a statement's line numbers lead to. */
  linesOf(statement: Listing['statements'][number]): number[] {
    return targetsOf(statement).flatMap((target) => this.listing.indexOf(target) ?? []);
  }

  /**
   * The first statements of the subroutines that a statement may call. A bare RESUME calls the dispatcher of events,
   * since it takes any event that is due before it retries.
   */
  calleesOf(index: number): number[] {
    const statement = this.listing.statements[index];
    if (statement.kind === 'resume' && !statement.target && !statement.skips)
      return [this.listing.indexOf({ line: DISPATCHER }) ?? []].flat();
    return statement.kind === 'gosub' || (statement.kind === 'on' && statement.isCall) ? this.linesOf(statement) : [];
  }

  /**
   * Where a FOR or WHILE goes if its loop has no iteration. Unless the run is strict, a FOR that pairs with nothing
   * goes past the first later NEXT of its variable.
   */
  pastLoop(index: number): number | undefined {
    const { statements } = this.listing;
    const loop = statements[index];
    let end = this.pairing.partners.get(index);
    for (let at = index; end === undefined && loop.kind === 'for' && !this.isStrict && at < statements.length; at++) {
      const statement = statements[at];
      if (statement.kind === 'endOfText') break;
      if (statement.kind === 'next' && statement.variable && nextMatches(statement, loop)) end = at;
    }
    return end === undefined ? undefined : end + 1;
  }

  private follow(index: number): number[] {
    const statement = this.listing.statements[index];
    const partner = this.pairing.partners.get(index);
    switch (statement.kind) {
      case 'goto':
      case 'resume':
        return this.linesOf(statement);
      case 'run':
        return statement.target ? this.linesOf(statement) : [0];
      case 'on':
        return [...(statement.isCall ? [] : this.linesOf(statement)), index + 1];
      case 'if':
        return [index + 1, index + statement.otherwise];
      case 'else':
        return [this.listing.nextLine(index)];
      case 'for':
      case 'while': {
        const runs = partner !== undefined || (statement.kind === 'for' && !this.isStrict);
        return runs ? [index + 1, this.pastLoop(index) ?? index + 1] : [];
      }
      case 'next':
        return partner === undefined ? (this.isStrict ? [] : [index + 1]) : [partner + 1, index + 1];
      case 'wend':
        return partner === undefined ? [] : [partner];
      case 'return':
      case 'chain':
      case 'end':
      case 'stop':
      case 'endOfText':
      case 'invalid':
        return [];
      default:
        return [index + 1];
    }
  }

  /** Adds an edge from each stray NEXT to the body of every loop of its variable that may be active there. */
  private matchStrayNexts(): void {
    const { statements } = this.listing;
    const { partners } = this.pairing;
    const strayNexts = statements.flatMap((each, index) =>
      each.kind === 'next' && !partners.has(index) ? { each, index } : [],
    );
    const returnTargets = this.listing.all('return').flatMap((each) => this.linesOf(each));
    // Spurious edges do no harm here, since the run-time stack decides in the end.
    const waysOn = (index: number): number[] => [
      ...this.successors[index],
      ...(this.calleesOf(index).length > 0 ? returnTargets : []),
      ...(this.handlers.length > 0 ? [this.listing.afterError(index)] : []),
      // CONT continues after STOP and END.
      ...(['stop', 'end'].includes(statements[index].kind) ? [index + 1] : []),
    ];
    statements.forEach((loop, start) => {
      const matching = loop.kind === 'for' ? strayNexts.filter(({ each }) => nextMatches(each, loop)) : [];
      if (matching.length === 0) return;
      const whileActive = reachedFrom([start + 1, ...this.handlers], (index) =>
        index === partners.get(start) || index === start ? [] : waysOn(index),
      );
      for (const { index } of matching) if (whileActive.has(index)) addTo(this.strayNexts, index, start);
    });
    for (const [index, loops] of this.strayNexts) this.successors[index].push(...loops.map((start) => start + 1));
  }
}
