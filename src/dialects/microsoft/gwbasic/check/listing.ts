/** Turns a file's lines into the flat list of statements that all later stages work on. */
import { isNumbered } from '../../../../source/numbering.js';
import { parseLine } from '../syntax/statements.js';
import { MAX_LINE_NUMBER } from '../syntax/tokenized.js';
import type { ListingLine } from '../syntax/tokens.js';
import type { LineTarget, Statement } from '../syntax/tree.js';
import { directStatements } from './direct-line.js';
import { handlersOf, synthetic, withPolls } from './events.js';

export const numberOf = ({ text }: ListingLine): number => parseInt(text);
export const afterNumber = ({ text }: ListingLine): number => (/^\s*\d*/.exec(text) as RegExpExecArray)[0].length;

/** Whether the original could load the line. A tokenized file may use the few numbers that cannot be typed. */
export const isLoadable = (line: ListingLine): boolean =>
  isNumbered(line) && (numberOf(line) <= MAX_LINE_NUMBER || !!line.storedTokens);

/**
 * The lines that would be stored if these were typed: sorted, with a repeated number replacing and a bare one deleting.
 */
export function stored(lines: readonly ListingLine[]): ListingLine[] {
  const byNumber = new Map(lines.filter(isLoadable).map((line) => [numberOf(line), line]));
  const hasText = (line: ListingLine): boolean =>
    !!line.storedTokens || line.text.slice(afterNumber(line)).trim() !== '';
  return [...byNumber.values()].filter(hasText).sort((a, b) => numberOf(a) - numberOf(b));
}

/**
 * A program's statements as one list, followed by an `endOfText`. Everything else knows a statement by its index here.
 */
export class Listing {
  readonly statements: readonly Statement[];
  /** The lines that ON KEY and its kin name. */
  readonly eventHandlers: readonly number[];
  /** The index at which the statements of a direct line would start, after all the program's. */
  readonly directStart: number;
  private readonly starts = new Map<number, number>();

  constructor(lines: readonly ListingLine[], isStrict: boolean, direct?: ListingLine) {
    const written = stored(lines).flatMap((line) => parseLine(line, numberOf(line), afterNumber(line), isStrict));
    this.eventHandlers = handlersOf(written);
    const statements = this.eventHandlers.length > 0 ? withPolls(written, this.eventHandlers) : written;
    statements.forEach(({ line }, index) => this.starts.has(line) || this.starts.set(line, index));
    const { source, line } = statements.at(-1) ?? { source: { file: '', row: 0, text: '' }, line: 0 };
    statements.push(synthetic({ source, line, at: 0 }, { kind: 'endOfText' }));
    this.directStart = statements.length;
    this.statements = direct ? [...statements, ...directStatements(direct, isStrict, this.eventHandlers)] : statements;
  }

  get lineNumbers(): number[] {
    return [...this.starts.keys()];
  }

  /** The index of the first statement of a line, if there is such a line. */
  indexOf(target: Pick<LineTarget, 'line'> | undefined): number | undefined {
    return target && this.starts.get(target.line);
  }

  all<Kind extends Statement['kind']>(kind: Kind): Statement<Kind>[] {
    return this.statements.filter((statement): statement is Statement<Kind> => statement.kind === kind);
  }

  /** The index of the first statement after the line of statement `index`. */
  nextLine(index: number): number {
    const { line } = this.statements[index];
    while (this.statements[index].line === line && this.statements[index].kind !== 'endOfText') index++;
    return index;
  }

  /**
   * Where RESUME goes after an error at `index`. A statement that directly follows THEN or ELSE is retried from its IF.
   */
  retry(index: number): number {
    const { statements } = this;
    while (statements[index].isJoined && statements[index - 1].kind !== 'next') {
      const branch = index--;
      if (statements[index].kind !== 'else') continue;
      const opens = (at: number): boolean => {
        const statement = statements[at];
        return statement.kind === 'if' && at + statement.otherwise === branch;
      };
      while (!opens(index) && statements[index - 1]?.line === statements[index].line) index--;
    }
    return index;
  }

  /** Where RESUME NEXT goes: past the first colon, or the line's end, after the statement that RESUME would retry. */
  afterError(index: number): number {
    let next = this.retry(index) + 1;
    while (this.statements[next]?.isJoined) next++;
    return Math.min(next, this.statements.length - 1);
  }
}
