/**
 * Turns the flat list of statements into the basic blocks of one function. Each statement starts a block, and is put on
 * a worklist when something first jumps or falls to it, so unreachable statements are never lowered.
 */
import { Builder } from '../../../../ir/builder.js';
import { type Block, type Func, jumpTo, type Variable } from '../../../../ir/ir.js';
import type { Location } from '../../../../ir/location.js';
import { resetPolls } from '../../shared/lower/expressions/polls.js';
import { Scope } from '../../shared/lower/expressions/scope.js';
import { ALL_SINGLE, fullName, type TypeTable } from '../../shared/syntax/types.js';
import { discardsKeys } from '../check/waiting.js';
import type { Statement } from '../syntax/tree.js';
import { takeVariables } from './chain.js';
import { enterFromSession, leavesForSession, lookForInterrupt } from './direct-mode.js';
import { showBeforeLoop } from './events.js';
import { lowerStatement } from './statements.js';
import { traceLine } from './trace.js';
import type { Unit } from './unit.js';

/** What these statements do may depend on the type of any letter, and not only on those of the names in them. */
const USE_WHOLE_TABLE = new Set<Statement['kind']>(['deftype', 'def', 'erase', 'next', 'chain', 'invalid']);
const usesWholeTable = (statement: Statement): boolean =>
  USE_WHOLE_TABLE.has(statement.kind) ||
  statement.uses.some(({ kind }) => kind === 'call') ||
  (statement.kind === 'command' && (!!statement.array || ['DRAW', 'PLAY'].includes(statement.name)));

/** The main function of a program, or the unoptimized copy that ON ERROR adds. */
export class Body {
  readonly builder: Builder;
  /** The index of the statement that is being lowered. */
  index = 0;
  private readonly blocks = new Map<number, Block>();
  private readonly pending: number[] = [];
  private readonly shared = new Map<string, Block>();

  constructor(
    readonly unit: Unit,
    readonly func: Func,
  ) {
    this.builder = new Builder(func);
  }

  /**
   * The block that the present statement jumps to in order to reach statement `index`. This is that statement's own
   * block, unless the picture must first be shown.
   */
  label(index: number): Block {
    const end = this.unit.nonDrawingLoops.get(index);
    if (end === undefined || (this.index >= index && this.index <= end)) return this.blockOf(index);
    return this.sideBlock(() => {
      showBeforeLoop(this.builder, index);
      this.builder.jump(this.blockOf(index));
    });
  }

  blockOf(index: number): Block {
    let block = this.blocks.get(index);
    if (!block) {
      this.blocks.set(index, (block = this.func.newBlock(this.locationAt(index), index)));
      this.pending.push(index);
    }
    return block;
  }

  /**
   * The header of the FOR loop at `start`. It is a block of its own, because a GOTO back to the first statement of the
   * body forms another loop, which must not share the header.
   */
  loopHead(start: number): Block {
    if (this.func.isUnoptimized) return this.label(start + 1);
    const head = this.sharedBlock(`loop ${start}`, () => this.builder.jump(this.label(start + 1)), start);
    head.isCold = this.unit.cold.has(start + 1);
    return head;
  }

  /** A block that all users of `key` share. `lower` fills and ends it the first time that it is asked for. */
  sharedBlock(key: string, lower: () => void, index = this.index): Block {
    let block = this.shared.get(key);
    if (!block) {
      this.shared.set(key, (block = this.func.newBlock(this.locationAt(index), index)));
      this.sideBlock(lower, block);
    }
    return block;
  }

  /** A new block that `lower` fills and ends. The builder then goes on where it was. */
  sideBlock(lower: () => void, block = this.builder.newBlock()): Block {
    const { builder } = this;
    const before = builder.block;
    builder.block = block;
    lower();
    builder.block = before;
    return block;
  }

  /** A statement's location, which has its id if a handler or a session may need to know where a run stopped. */
  private locationAt(index: number): Location {
    const { listing, facts } = this.unit.program;
    const { line, source, at } = listing.statements[index];
    const needsId = facts.trappingAt(index) !== 'never' || this.unit.context.session;
    return { line, file: source.file, column: at + 1, statementId: needsId ? index + 1 : undefined };
  }

  /** Lowers the statements on the worklist, and gives how many there were. */
  drain(): number {
    let count = 0;
    for (let index; (index = this.pending.pop()) !== undefined; count++) {
      this.index = index;
      Object.assign(this.builder, { block: this.blocks.get(index), location: this.locationAt(index), position: index });
      if (!this.unit.errorHandling?.changesFunction(this, index)) this.lowerForEachTyping(index);
    }
    return count;
  }

  /**
   * DEFINT and its kin are executed, so several type tables may reach a statement. The statement is lowered once for
   * each way in which they type its names, and `tableVariable` chooses among the versions at run time.
   */
  private lowerForEachTyping(index: number): void {
    const { builder, unit } = this;
    const { listing, facts } = unit.program;
    const statement = listing.statements[index];
    const part = index - (listing.indexOf(statement) ?? 0);
    if (statement.kind !== 'endOfText') unit.target.countLine(builder, statement.source, part);
    lookForInterrupt(this, statement);
    traceLine(this);
    if (leavesForSession(this, statement)) return;
    const typingIn = (table: TypeTable): string =>
      usesWholeTable(statement) ? table : statement.uses.map(({ name }) => fullName(name, table)).join();
    const tables = facts.tablesAt(index);
    [...new Set(tables.map(typingIn))].forEach((typing, position, { length }) => {
      const alike = tables.filter((table) => typingIn(table) === typing);
      const lower = (): void => {
        const scope = this.scopeAt(index, alike[0]);
        const activity = unit.activities.get(index);
        if (activity) resetPolls(scope, activity === 'works');
        lowerStatement(this, scope, statement);
        scope.release();
        if (statement.kind !== 'endOfText') builder.jump(this.label(index + 1));
      };
      if (position === length - 1) return lower();
      const tests = alike.map((table) =>
        builder.op('eq', builder.get(this.tableVariable()), facts.tables.indexOf(table)),
      );
      builder.when(
        tests.reduce((a, b) => builder.op('or', a, b)),
        lower,
      );
    });
  }

  /** The variable that holds the number of the type table in force. */
  tableVariable(): Variable {
    return this.unit.variables.state('types', { initial: this.unit.program.facts.tables.indexOf(ALL_SINGLE) });
  }

  scopeAt(index: number, table: TypeTable): Scope<Unit> {
    const { facts } = this.unit.program;
    const mayBeAbsent = (array: string): boolean => facts.mayBeAbsent(index, array);
    return new Scope(this.unit, this.builder, {
      table,
      trapping: facts.trappingAt(index),
      base: facts.baseAt(index),
      mayBeAbsent,
      discardsKeys: () => discardsKeys(this.unit.program, index),
    });
  }

  /** Lowers the prologue, which initializes the state, takes inherited variables and jumps to the first statement. */
  lowerStart(): Block {
    const { builder, unit } = this;
    const { entrance, listing, facts, flow } = unit.program;
    builder.line = listing.statements[0].line;
    const scope = this.scopeAt(0, entrance.table);
    const types = this.tableVariable();
    return this.sideBlock(() => {
      unit.defer(builder, () => {
        unit.variables.initialize(builder);
        builder.set(types, facts.tables.indexOf(entrance.table));
        if (unit.context.session) enterFromSession(scope);
        if (unit.inherits) takeVariables(scope);
      });
      for (const entry of flow.entries) {
        if (entrance.line !== 'any') builder.jump(this.blockOf(entry));
        else
          builder.jumpIf(
            builder.op('eq', unit.context.succession.startLine(builder), listing.statements[entry].line),
            this.blockOf(entry),
          );
      }
      scope.fail('illegalCall', 'the line that CHAIN names is not in the program');
    });
  }

  enterAt(start: Block): void {
    this.func.entry.end = jumpTo(start);
  }
}
