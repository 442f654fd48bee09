import type { Code } from '../../../../source/codes.js';
import type { SourceLine } from '../../../../source/diagnostic.js';
import { type Span, tokenAt } from '../../../../source/span.js';
import { allows, type Language } from './dialect.js';
import type { Form } from './forms.js';
import { type Token, partOf, type Problem, type Problems, refusal } from './problems.js';

/** Thrown to abandon the statement being parsed. */
export class ParseError {
  constructor(
    readonly span: Span,
    readonly problem: Problem,
  ) {}
}

/**
 * A cursor over one statement. Blanks and letter case mean nothing in these dialects, so `FORI=1TO9` is a loop, and the
 * text cannot be cut into tokens before it is parsed. The parser matches against `code` instead, which is the statement
 * without blanks and in lower case, except inside strings.
 *
 * `cursor` is an index into `code`. Every other position is an index into the original line.
 */
export class Scanner {
  readonly language: Language;
  readonly code: string;
  /** Where the statement ends in the line: at a separator, or at the line's end. */
  readonly end: number;
  /** Where the statement's trailing remark starts, if it has one. */
  readonly remarkAt: number | undefined;
  /** For each character of `code`, its index in the line. */
  private readonly columns: number[] = [];
  cursor = 0;
  /** How many expressions the parser is inside. */
  nesting = 0;

  constructor(
    readonly problems: Problems,
    readonly source: SourceLine,
    readonly line: number | undefined,
    start: number,
  ) {
    this.language = problems.language;
    const { quotes, separator, remarkSign } = this.language.dialect;
    const { text } = source;
    const code: string[] = [];
    let [at, quote, isRemark] = [start, '', false];
    for (; at < text.length; at++) {
      const character = text[at];
      if (!quote && character === separator && (isRemark || code.slice(-4).join('') !== 'asc(')) break;
      if (isRemark || (!quote && (character === ' ' || character === '\t'))) continue;
      if (!quote && character === remarkSign) {
        this.remarkAt = at;
        isRemark = true;
        continue;
      }
      code.push(quote || character > '~' ? character : character.toLowerCase());
      this.columns.push(at);
      if (quote ? character === quote : quotes.includes(character)) quote = quote ? '' : character;
      isRemark = code.length === 3 && code.join('') === 'rem';
    }
    this.code = code.join('');
    this.end = at;
    this.columns.push(code.length > 0 ? this.columns[code.length - 1] + 1 : start);
  }

  /** The index in the line of the next character. */
  get at(): number {
    return this.columns[this.cursor];
  }

  /** The index in the line just after the last character taken. */
  get after(): number {
    return this.columns[this.cursor - 1] + 1;
  }

  /** The span that an error at the cursor points to: the next word, number or sign. Empty at the statement's end. */
  get here(): Span {
    const { at, end } = tokenAt(this.source.text, this.at);
    return { at, end: Math.min(end, this.columns[this.code.length]) };
  }

  /** The span from the index `at` to the last character taken. */
  since(at: number): Span {
    return { at, end: this.cursor > 0 ? Math.max(at, this.after) : at };
  }

  get isDone(): boolean {
    return this.cursor === this.code.length;
  }

  get followsBlank(): boolean {
    return this.at > this.after;
  }

  sees(expected: string | RegExp): boolean {
    if (typeof expected === 'string') return this.code.startsWith(expected, this.cursor);
    return this.look(expected) !== undefined;
  }

  /** The text that `pattern`, which must be sticky, matches at the cursor. The cursor does not move. */
  look(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.cursor;
    return pattern.exec(this.code)?.[0];
  }

  take(text: string): boolean {
    if (!this.sees(text)) return false;
    const { at } = this;
    this.cursor += text.length;
    if (this.problems.tokens && /^[a-z]/.test(text)) this.noteToken('keyword', at);
    return true;
  }

  /** Records the text from the index `at` on as a token, if tokens are being collected. */
  noteToken(kind: Token['kind'], at: number, end = this.after): void {
    this.problems.tokens?.push({ kind, at, end });
  }

  takeOneOf<T extends string>(choices: readonly T[]): T | undefined {
    return choices.find((choice) => this.take(choice));
  }

  /** Takes a name or a number. ECMA-55 allows no blank inside one, so a blank requires `freeSpacing`. */
  word(pattern: RegExp): string | undefined {
    const [text, { at }] = [this.look(pattern), this];
    if (text === undefined) return undefined;
    this.cursor += text.length;
    if (this.after - at !== text.length) this.require('freeSpacing', this.since(at));
    return text;
  }

  /** Takes a keyword. ECMA-55 wants a blank on either side of it, and none inside it except after `GO`. */
  keyword(keyword: string): boolean {
    const { at } = this;
    if (!this.take(keyword)) return false;
    const spaced = ` ${this.source.text} `
      .slice(at, this.after + 2)
      .toLowerCase()
      .replace(/^ go +/, ' go');
    if (spaced !== ` ${keyword} `) this.require('freeSpacing', this.since(at));
    return true;
  }

  expect(text: string, code: Code, hint?: string): void {
    if (!(/^[a-z]/.test(text) ? this.keyword(text) : this.take(text))) this.fail(code, `"${text}" required`, hint);
  }

  allows(form: Form): boolean {
    return allows(this.language, form);
  }

  /** Fails unless the dialect allows the form. The error points at `span`, or by default at what comes next. */
  require(form: Form, span?: Span, seenAs?: Code): void {
    if (!this.allows(form)) throw new ParseError(span ?? this.here, refusal(this.language, form, seenAs));
  }

  fail(code: Code, message: string, hint?: string, span = this.here): never {
    throw new ParseError(span, { code, message, hint });
  }

  warn(span: Span, problem: Problem): void {
    this.problems.warning(partOf(this, span), problem);
  }

  /** item { "," item } */
  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.sees(',') && this.cursor + 1 < this.code.length && this.take(',')) items.push(item());
    return items;
  }

  seesString(): boolean {
    return !this.isDone && this.language.dialect.quotes.includes(this.code[this.cursor]);
  }

  /** A string in quotes, in which a doubled quote stands for one. */
  string(): string {
    const [{ at }, quote] = [this, this.code[this.cursor]];
    const pieces: string[] = [];
    do {
      if (pieces.length > 0) this.require('doubledQuotes', { at: this.at, end: this.at + 1 });
      const close = this.code.indexOf(quote, this.cursor + 1);
      if (close < 0) {
        const rest = { at, end: this.columns[this.code.length] };
        this.noteToken('string', at, rest.end);
        this.fail('unclosed-string', 'String constant must end with a quote', `add the closing ${quote}`, rest);
      }
      pieces.push(this.code.slice(this.cursor + 1, close));
      this.cursor = close + 1;
    } while (this.sees(quote) && !this.followsBlank);
    this.noteToken('string', at);
    return pieces.join(quote);
  }

  /** The run of letters and digits in the line that has the index `at` in it or just before it. */
  wordAround(at: number): string {
    const { text } = this.source;
    const before = /[a-z]*$/i.exec(text.slice(Math.max(0, at - 30), at))?.[0] ?? '';
    return (before + (/^[a-z0-9$]*/i.exec(text.slice(at, at + 30))?.[0] ?? '')).toLowerCase();
  }
}
