/** Finds the references to line numbers among a line's tokens, for renumbering and for editors. */
import type { LineReference } from '../../../../source/outline.js';
import type { OutlineBuilder } from '../../../../source/outline-builder.js';
import type { Token } from '../../shared/syntax/token.js';
import { MAX_LINE_NUMBER } from '../syntax/tokenized.js';
import type { ListingLine } from '../syntax/tokens.js';

export interface TokenLine {
  readonly source: ListingLine;
  readonly line: number;
  readonly tokens: readonly Token[];
  /** The tokens that turn out to be references are added to this. */
  readonly claimed: Set<Token>;
  /** Whether the line is not part of the program, as when a later line has the same number. */
  readonly isVoid: boolean;
  /** Whether the program has a line 0. */
  readonly hasLineZero: boolean;
}

type Use = Pick<LineReference, 'role' | 'picks' | 'isNeverZero'>;

export function addReferences(builder: OutlineBuilder, line: TokenLine): void {
  new ReferenceFinder(builder, line).find();
}

/** The tokens that may stand before and after a comparison without being part of it. */
const BEFORE_COMPARISON = new Set('IF WHILE ( , ; AND OR XOR EQV IMP NOT PRINT'.split(' '));
const AFTER_COMPARISON = new Set('THEN GOTO GOSUB ELSE ) , ; : AND OR XOR EQV IMP'.split(' '));
/** The keywords of the statements that only print their values. */
const PRINTERS = new Set(['PRINT', 'LPRINT', 'WRITE']);
const STATEMENT_BORDERS = new Set([':', 'THEN', 'ELSE']);
const RELATION_SIGNS = new Set(['<', '=', '>']);

class ReferenceFinder {
  private readonly tokens: readonly Token[];
  /** The index of the present statement's first token. */
  private first = 0;

  constructor(
    private readonly builder: OutlineBuilder,
    private readonly line: TokenLine,
  ) {
    this.tokens = line.tokens;
  }

  find(): void {
    for (let index = 0; index < this.tokens.length; index++) {
      const word = this.word(index);
      if (STATEMENT_BORDERS.has(word)) this.first = index + 1;
      switch (word) {
        case 'GOTO':
        case 'GOSUB':
          this.jumps(index);
          break;
        case 'THEN':
        case 'ELSE':
        case 'RETURN':
        case 'RUN':
          this.add(index + 1, { role: 'jump' });
          break;
        case 'RESUME':
          this.add(index + 1, { role: 'jump', isNeverZero: true });
          break;
        case 'RESTORE':
        case 'EDIT':
          this.add(index + 1, { role: 'mention' });
          break;
        case 'LIST':
        case 'LLIST':
        case 'DELETE':
          this.range(index + 1);
          break;
        case 'CHAIN':
          this.chain(index);
          break;
        case 'MERGE':
          if (!this.line.isVoid) this.builder.merges({ ...this.tokens[index], source: this.line.source }, 'MERGE');
          break;
        case 'ERL':
          this.errorLine(index);
      }
    }
  }

  /** The keyword or sign at an index, or an empty string for any other token. */
  private word(index: number): string {
    return this.tokens[index]?.kind === 'word' ? this.tokens[index].text : '';
  }

  /** A `.` is a number to the tokenizer, and the current line to LIST. */
  private wholeNumber(index: number): number | undefined {
    const { kind, text, value } = this.tokens[index] ?? {};
    return kind === 'number' && text !== '.' && Number.isInteger(value) && Number(value) >= 0 ? value : undefined;
  }

  private add(index: number, use: Use): void {
    const { source, claimed, isVoid } = this.line;
    const [line, token] = [this.wholeNumber(index), this.tokens[index]];
    if (line === undefined || (line === 0 && use.isNeverZero)) return;
    claimed.add(token);
    this.builder.references.push({ source, at: token.at, end: token.end, line, ...use, ...(isVoid && { isVoid }) });
  }

  private warn(index: number, code: 'computed-line' | 'foreign-line', what: string, hint: string): void {
    const { source, line, isVoid } = this.line;
    const message = `Line ${line} ${what}`;
    if (!isVoid) this.builder.doubt({ ...this.tokens[index], source }, { severity: 'warning', code, message, hint });
  }

  private jumps(index: number): void {
    const role = this.word(index) === 'GOSUB' ? 'call' : 'jump';
    const isOn = this.word(this.first) === 'ON';
    if (isOn && /^(ERROR|KEY|TIMER|PLAY|PEN|STRIG|COM)$/.test(this.word(this.first + 1)))
      return this.add(index + 1, { role, isNeverZero: true });
    this.add(index + 1, { role });
    for (let next = index + 1; isOn && (this.word(next) === ',' || this.tokens[next].kind === 'number'); next++)
      if (this.word(next) === ',') this.add(next + 1, { role });
  }

  /** [first] [- [last]] */
  private range(index: number): void {
    const dash = [index, index + 1].find((each) => this.word(each) === '-');
    if (dash !== index) this.add(index, { role: 'mention', picks: dash ? 'from' : 'equal' });
    if (dash) this.add(dash + 1, { role: 'mention', picks: 'upTo' });
  }

  /** The line number in a CHAIN belongs to the other program, so it gets a warning and is no reference. */
  private chain(index: number): void {
    const isEnd = (at: number): boolean => this.tokens[at].kind === 'end' || STATEMENT_BORDERS.has(this.word(at));
    let comma = index;
    for (let depth = 0; !isEnd(comma) && (depth > 0 || this.word(comma) !== ','); comma++)
      depth += Number(this.word(comma).endsWith('(')) - Number(this.word(comma) === ')');
    if (isEnd(comma) || isEnd(comma + 1) || [',', 'ALL', 'DELETE'].includes(this.tokens[comma + 1].text)) return;
    const hint = 'it is left as it is: change it if that program is renumbered, or if it is this one';
    this.warn(comma + 1, 'foreign-line', 'chains to a line of another program', hint);
  }

  /** Renumbering keeps the order of lines, so any comparison of ERL itself with a number can be followed. */
  private errorLine(index: number): void {
    const [before, after] = [this.signsFrom(index, -1), this.signsFrom(index, 1)];
    const [left, right] = after ? [index, index + after.length + 1] : [index - before.length - 1, index];
    const other = after ? right : left;
    const isAssigned = this.word(left - 1) === '=' && left - 2 === this.first && this.tokens[left - 2].kind === 'name';
    const isAlone =
      (BEFORE_COMPARISON.has(this.word(left - 1)) || isAssigned) &&
      (AFTER_COMPARISON.has(this.word(right + 1)) || this.tokens[right + 1]?.kind === 'end');
    const value = (before || after) && isAlone ? this.wholeNumber(other) : undefined;
    // ERL is 0 before any error, and 65535 after one in a direct line.
    if (value !== undefined && (value > 0 || !this.line.hasLineZero)) {
      const signs = after || before.replace(/[<>]/g, (sign) => (sign === '<' ? '>' : '<'));
      if (value <= MAX_LINE_NUMBER) this.add(other, { role: 'mention', picks: picksOf(signs), isNeverZero: true });
    } else if (before || after || !this.isPrinted(index)) {
      const hint = 'it is left as it is: see that it suits the new numbers';
      this.warn(index, 'computed-line', 'uses ERL in a way that cannot be followed', hint);
    }
  }

  /** The signs of a relation that stand next to a token, on one side. */
  private signsFrom(index: number, direction: 1 | -1): string {
    let signs = '';
    for (let at = index + direction; RELATION_SIGNS.has(this.word(at)); at += direction) signs += this.word(at);
    return signs;
  }

  private isPrinted(index: number): boolean {
    const isText = this.word(index - 2) === 'STR$' && this.word(index + 1) === ')';
    const isOperand = [index - 1, index + 1].some((at) => /^([-+*/\\^()]|MOD|AND|X?OR)$/.test(this.word(at)));
    return isText || (PRINTERS.has(this.word(this.first)) && !isOperand);
  }
}

/** `ERL < n` and `ERL >= n` both ask about the lines from n on. */
function picksOf(signs: string): Use['picks'] {
  const [less, equal, greater] = [...'<=>'].map((sign) => signs.includes(sign));
  return less === greater ? 'equal' : less === equal ? 'upTo' : 'from';
}
