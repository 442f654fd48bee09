/**
 * Declarations are executed, so this analysis follows their effects through the program. For each statement it finds:
 *
 * - which type tables DEFINT and its kin may have left in force;
 * - which error handlers may be in force, and whether there may be none;
 * - which OPTION BASE may be in force;
 * - which arrays may not exist yet.
 *
 * Each such possibility is one dataflow fact, a bit of the state that `solveDataflow` propagates.
 */
import { MAX_TYPE_TABLES } from '../../../../../runtime/abi/limits.js';
import type { Trapping } from '../../shared/lower/expressions/numbers.js';
import { ALL_SINGLE, fullName, stemOf, tableAfter, type TypeTable } from '../../shared/syntax/types.js';
import type { Statement } from '../syntax/tree.js';
import { solveDataflow } from './dataflow.js';
import type { ControlFlowGraph } from './flow.js';
import type { Subroutines } from './subroutines.js';

/** The state that a program starts with. After CHAIN, or in direct mode, it need not be the state that RUN gives. */
export interface Inheritance {
  readonly table: TypeTable;
  readonly hasVariables: boolean;
  readonly mayHaveBase: boolean;
  /** In direct mode, the first statement of the handler that ON ERROR has left in force. */
  readonly handler?: number;
}

export const NOTHING_INHERITED: Inheritance = { table: ALL_SINGLE, hasVariables: false, mayHaveBase: false };

/** The facts that every program has. `UNTRAPPED` is that no handler may be in force. */
const [REACHED, UNTRAPPED, BASE_0, BASE_1] = [1n, 2n, 4n, 8n];

export class DataflowFacts {
  /** Every type table that a run may have. A table's index here is its number at run time. */
  readonly tables: TypeTable[] = [];
  /** The statement at which the number of tables passed `MAX_TYPE_TABLES`, if it did. */
  excess: Statement | undefined;
  private nextBit = 16n;
  private readonly tableBits: bigint[] = [];
  private readonly handlerBits: Map<number, bigint>;
  private readonly absentBits: Map<string, bigint>;
  private readonly states: bigint[];

  constructor(
    private readonly flow: ControlFlowGraph,
    subroutines: Subroutines,
    inheritance: Inheritance,
  ) {
    const { listing } = flow;
    const suffixes = new Set(['!', ...inheritance.table, ...listing.all('deftype').map(({ suffix }) => suffix)]);
    const written = new Set<string>();
    for (const { uses } of listing.statements)
      for (const { kind, name } of uses) if (kind === 'element') written.add(name);
    const arrays = [...written].flatMap((name) =>
      stemOf(name) === name ? [...suffixes].map((suffix) => name + suffix) : name,
    );
    this.absentBits = new Map([...new Set(arrays)].map((name) => [name, this.newBit()]));
    this.handlerBits = new Map(flow.handlers.map((entry) => [entry, this.newBit()]));
    const fresh = REACHED | UNTRAPPED | BASE_0 | union(this.absentBits.values());
    const cleared = fresh | this.bitOf(ALL_SINGLE);
    const trapped = this.handlerBits.get(inheritance.handler ?? -1) ?? 0n;
    this.states = solveDataflow(flow, subroutines, {
      atStart: fresh | trapped | this.bitOf(inheritance.table) | (inheritance.mayHaveBase ? BASE_1 : 0n),
      transfer: (index, before) => this.transfer(listing.statements[index], before, cleared),
      handlersIn: (state) => flow.handlers.filter((entry) => state & (this.handlerBits.get(entry) as bigint)),
    });
  }

  isReached(index: number): boolean {
    return this.states[index] !== 0n;
  }

  /** The type tables that may be in force at a statement. Even an unreachable statement gets one. */
  tablesAt(index: number): TypeTable[] {
    return this.isReached(index) ? this.tablesIn(this.states[index]) : this.tables.slice(-1);
  }

  trappingAt(index: number): Trapping {
    const state = this.states[index];
    return !(state & union(this.handlerBits.values())) ? 'never' : state & UNTRAPPED ? 'maybe' : 'always';
  }

  /** The OPTION BASE in force at a statement, or undefined if it may be either 0 or 1. */
  baseAt(index: number): number | undefined {
    const state = this.states[index];
    return state & BASE_1 ? (state & BASE_0 ? undefined : 1) : 0;
  }

  mayBeAbsent(index: number, array: string): boolean {
    return (this.states[index] & (this.absentBits.get(array) ?? 0n)) !== 0n;
  }

  private newBit(): bigint {
    return (this.nextBit <<= 1n);
  }

  private bitOf(table: TypeTable): bigint {
    if (!this.tables.includes(table)) this.tableBits[this.tables.push(table) - 1] = this.newBit();
    return this.tableBits[this.tables.indexOf(table)];
  }

  private tablesIn(state: bigint): TypeTable[] {
    return this.tables.filter((_, number) => state & this.tableBits[number]);
  }

  private transfer(statement: Statement, before: bigint, cleared: bigint): { preserved: bigint; generated: bigint } {
    const tables = this.tablesIn(before);
    const absent = (name: string): bigint[] => tables.map((table) => this.absentBits.get(fullName(name, table)) ?? 0n);
    switch (statement.kind) {
      case 'run':
      case 'clear':
        return { preserved: 0n, generated: cleared };
      case 'deftype':
        if (this.tables.length > MAX_TYPE_TABLES) this.excess ??= statement;
        if (this.excess) return { preserved: before, generated: 0n };
        return {
          preserved: before & ~union(this.tableBits),
          generated: union(tables.map((table) => this.bitOf(tableAfter(statement, table)))),
        };
      case 'onError': {
        const handler = this.handlerBits.get(this.flow.linesOf(statement)[0]);
        const generated = statement.target.line === 0 ? UNTRAPPED : handler;
        return {
          preserved: generated ? before & ~UNTRAPPED & ~union(this.handlerBits.values()) : before,
          generated: generated ?? 0n,
        };
      }
      case 'option':
        return { preserved: before & ~BASE_0 & ~BASE_1, generated: statement.base ? BASE_1 : BASE_0 };
      case 'erase':
        return { preserved: before, generated: union(statement.arrays.flatMap(({ name }) => absent(name))) };
      case 'def':
        return { preserved: before, generated: 0n };
      default: {
        // Using an array creates it, but only a name that means one array in every table is sure to have done so.
        const named = statement.uses.filter(({ kind }) => kind === 'element').map(({ name }) => absent(name));
        const certain = named.filter((bits) => bits.every((bit) => bit === bits[0])).map(([bit = 0n]) => bit);
        return { preserved: before & ~union(certain), generated: 0n };
      }
    }
  }
}

function union(bits: Iterable<bigint>): bigint {
  let all = 0n;
  for (const bit of bits) all |= bit;
  return all;
}
