/** A recursive-descent parser for one line of Unix bas. It works on the characters, with no separate lexer. */
import { DIRECT_LINE } from '../../../runtime/abi/faults.js';
import { MAX_EXPRESSION_HEIGHT, MAX_EXPRESSION_NESTING, MAX_LINE_NUMBER } from '../../../runtime/abi/limits.js';
import type { Relation } from '../../lowering/arithmetic.js';
import type { Code } from '../../source/codes.js';
import type { SourceLine } from '../../source/diagnostic.js';
import { dialectRemarkOn } from '../../source/heading.js';
import { withAsciiPunctuation } from '../../source/punctuation.js';
import { type Span, tokenAt } from '../../source/span.js';
import type { Cell, Expression, Line, Statement } from './tree.js';

/**
 * Why a line cannot be compiled. Without a `message` it is a syntax error, which bas shows by printing the line with an
 * underscore where `span` starts.
 */
export class BasCompileError {
  constructor(
    readonly source: SourceLine,
    readonly span: Span,
    readonly code: Code,
    readonly message?: string,
    /** Whether bas shows the line before the message. */
    readonly showsLine = true,
    /** What a diagnostic underlines. It differs from `span` where bas puts its underscore only after the culprit. */
    readonly culprit = span,
  ) {}
}

/** Only this many characters of a name or a keyword count. */
export const SIGNIFICANT = 4;
const STRICT_MAX_LINE_NUMBER = 32_767;
const WORDS = [
  'list',
  'done',
  'q',
  'run',
  'print',
  'prompt',
  'display',
  'if',
  'goto',
  'return',
  'for',
  'next',
  'draw',
  'erase',
  'save',
  'dump',
  'octal',
  'comment',
  'else',
  'fi',
  'edit',
] as const;
export const KEYWORDS = new Map(WORDS.map((word) => [word.slice(0, SIGNIFICANT), word]));

export const NAME = /[A-Za-z][A-Za-z0-9]*/y;
export const NUMBER = /(\d+\.?\d*|\.\d*)(e([-+]\d+|-|\d*))?/y;
const RELATIONS: Record<string, Relation> = { '<=': '<=', '>=': '>=', '==': '=', '<>': '<>', '<': '<', '>': '>' };

/** The number of a stored line, which starts in column one with digits and a blank. Undefined for an immediate one. */
export function storedNumber(text: string): number | undefined {
  const digits = /^\d+(?=[ \t])/.exec(text)?.[0];
  return digits === undefined ? undefined : Number(digits);
}

export const largestNumber = (strict: boolean): number => (strict ? STRICT_MAX_LINE_NUMBER : MAX_LINE_NUMBER);
export const isValidNumber = (number: number, strict: boolean): boolean =>
  number >= 1 && number <= largestNumber(strict);

/**
 * Removes the indentation before line numbers, which would make the lines immediate, and normalizes typographic signs.
 */
export function tidyListing(lines: readonly SourceLine[], strict: boolean): SourceLine[] {
  const normalized = withAsciiPunctuation(lines, '"');
  return strict
    ? normalized
    : normalized.map((line) => ({ ...line, text: line.text.replace(/^[ \t]+(?=\d+[ \t]+[A-Za-z])/, '') }));
}

/** Parses a stored or an immediate line. Throws a `BasCompileError`. */
export function parseLine(source: SourceLine, strict: boolean): Line {
  const number = storedNumber(source.text);
  const numberSpan = { at: 0, end: number === undefined ? 0 : source.text.search(/\D/) };
  if (number !== undefined && !isValidNumber(number, strict)) {
    const tooLarge = `line number too large: the largest is ${MAX_LINE_NUMBER}`;
    throw new BasCompileError(source, numberSpan, 'invalid-line-number', strict || number === 0 ? undefined : tooLarge);
  }
  return {
    number: number ?? DIRECT_LINE,
    numberSpan,
    source,
    // The remark that names a file's dialect is spelled the same in every dialect.
    statement: dialectRemarkOn(source.text) ? { kind: 'empty' } : new Parser(source, strict, numberSpan.end).line(),
  };
}

/** Parses a reply to `expr()`. What follows its first complete expression is ignored. */
export function parseReply(source: SourceLine, strict: boolean): Expression {
  return new Parser(source, strict, 0).expression();
}

class Parser {
  private readonly text: string;
  private nesting = 0;
  private operations = 0;

  constructor(
    private readonly source: SourceLine,
    private readonly strict: boolean,
    private at: number,
  ) {
    this.text = source.text;
  }

  private fail(): never {
    throw new BasCompileError(this.source, tokenAt(this.text, this.at), 'syntax-error');
  }

  /** Fails because of the text that has just been read, from `from` on. The underscore comes after that text. */
  private refuse(code: Code, message: string | undefined, from = this.at - 1): never {
    const { at } = this;
    throw new BasCompileError(this.source, { at, end: at }, code, message, true, { at: from, end: at });
  }

  private peek(): string {
    while (this.text[this.at] === ' ' || this.text[this.at] === '\t') this.at++;
    return this.text[this.at] ?? '';
  }

  private take(symbol: string): boolean {
    this.peek();
    const isThere = this.text.startsWith(symbol, this.at);
    if (isThere) this.at += symbol.length;
    return isThere;
  }

  private expect(symbol: string): void {
    if (!this.take(symbol)) this.fail();
  }

  private match(pattern: RegExp): RegExpExecArray | null {
    this.peek();
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text);
    this.at += found?.[0].length ?? 0;
    return found;
  }

  private nested<T>(parse: () => T): T {
    if (++this.nesting > MAX_EXPRESSION_NESTING)
      this.refuse('too-complex', `nested more than ${MAX_EXPRESSION_NESTING} deep`);
    const result = parse();
    this.nesting--;
    return result;
  }

  /** Later stages recurse over a chain of operators, so its length is bounded. */
  private counted<T>(node: T): T {
    if (++this.operations > MAX_EXPRESSION_HEIGHT)
      this.refuse('too-complex', `more than ${MAX_EXPRESSION_HEIGHT} operations in one line`);
    return node;
  }

  line(): Statement {
    const statement = this.statement();
    if (this.peek() !== '') this.fail();
    return statement;
  }

  private ignoringRest(statement: Statement): Statement {
    this.at = this.text.length;
    return statement;
  }

  private body(): Statement | undefined {
    return this.peek() === '' ? undefined : this.nested(() => this.statement());
  }

  /** statement = expression | keyword …, with a case below for each keyword */
  private statement(): Statement {
    if (this.peek() === '') return { kind: 'empty' };
    const start = this.at;
    const keyword = KEYWORDS.get(this.match(NAME)?.[0].slice(0, SIGNIFICANT) ?? '');
    switch (keyword) {
      case undefined:
        this.at = start;
        return { kind: 'expression', value: this.expression() };
      case 'comment':
        return this.ignoringRest({ kind: 'empty' });
      case 'next':
      case 'else':
      case 'erase':
        return this.ignoringRest({ kind: keyword });
      case 'goto':
        return this.ignoringRest({ kind: 'goto', value: this.expression() });
      case 'q':
        return { kind: 'done' };
      case 'done':
      case 'run':
      case 'fi':
      case 'dump':
        return { kind: keyword };
      case 'return':
        return { kind: 'return', value: this.peek() === '' ? undefined : this.expression() };
      case 'print':
      case 'prompt':
      case 'display':
        return { kind: keyword, items: this.items() };
      case 'list':
      case 'save':
        return { kind: keyword, operands: this.operands(0, 2) };
      case 'draw':
        return { kind: keyword, operands: this.operands(2, 3) };
      case 'if':
        return { kind: 'if', condition: this.expression(), body: this.body() };
      case 'for':
        return this.forStatement();
      case 'edit':
      case 'octal':
        return this.refuse('not-in-dialect', `${keyword} is left out of this bas`, start);
    }
  }

  private operands(least: number, most: number): Expression[] {
    const operands: Expression[] = [];
    while (operands.length < least || (operands.length < most && this.peek() !== '')) operands.push(this.expression());
    return operands;
  }

  /** items = { string | expression } */
  private items(): (Expression | string)[] {
    const items: (Expression | string)[] = [];
    while (this.peek() !== '') {
      if (!this.strict && items.length > 0 && this.take(',')) continue;
      const string = this.match(/"([^"]*)("?)/y);
      if (string?.[2] === '') this.refuse('syntax-error', undefined, string.index);
      items.push(string?.[1] ?? this.expression());
    }
    return items;
  }

  /** "for" cell "=" expression expression [ statement ] */
  private forStatement(): Statement {
    const counter = this.cell() ?? this.fail();
    this.expect('=');
    return { kind: 'for', counter, start: this.expression(), limit: this.expression(), body: this.body() };
  }

  /** expression = cell "=" expression | logical */
  expression(): Expression {
    const isBare = /[A-Za-z]/.test(this.peek());
    const left = this.leftToRight(['&', '|'], () => this.comparison());
    if (!isBare || left.kind !== 'cell' || !this.take('=')) return left;
    return { kind: 'assign', target: left, value: this.nested(() => this.expression()) };
  }

  private leftToRight(
    operators: readonly ('&' | '|' | '+' | '-' | '*' | '/' | '^')[],
    operand: () => Expression,
  ): Expression {
    let left = operand();
    for (let operator; (operator = operators.find((each) => this.take(each)));)
      left = this.counted({ kind: 'binary', operator, left, right: operand() });
    return left;
  }

  /** comparison = sum { relation sum } */
  private comparison(): Expression {
    const sum = (): Expression => this.leftToRight(['+', '-'], () => this.leftToRight(['*', '/'], () => this.power()));
    const [operands, relations] = [[sum()], [] as Relation[]];
    for (let spelling; (spelling = Object.keys(RELATIONS).find((each) => this.take(each)));) {
      relations.push(RELATIONS[spelling]);
      operands.push(sum());
    }
    return relations.length > 0 ? { kind: 'compare', operands, relations } : operands[0];
  }

  /** power = "-" power | negated { "^" negated }. Unlike `_`, a minus sign applies after "^", as in mathematics. */
  private power(): Expression {
    if (!this.strict && this.take('-')) return { kind: 'negate', operand: this.nested(() => this.power()) };
    return this.leftToRight(['^'], () => this.negated());
  }

  /** negated = ( "_" | "-" ) negated | primary { "(" [ expression { "," expression } ] ")" } */
  private negated(): Expression {
    if (this.take('_') || (!this.strict && this.take('-')))
      return { kind: 'negate', operand: this.nested(() => this.negated()) };
    let callee = this.primary();
    while (this.take('(')) {
      const isEmpty = this.strict ? this.text[this.at] === ')' : this.peek() === ')';
      callee = this.counted({ kind: 'call', callee, args: isEmpty ? [] : this.expressions() });
      this.expect(')');
    }
    return callee;
  }

  private expressions(): Expression[] {
    const list: Expression[] = [];
    do list.push(this.nested(() => this.expression()));
    while (this.take(','));
    return list;
  }

  /** primary = number | cell | "(" expression ")" */
  private primary(): Expression {
    const number = this.match(NUMBER);
    if (number) {
      const value = Number(`0${number[1]}e${/\d/.test(number[3] ?? '') ? number[3] : 0}`);
      return value === Infinity
        ? this.refuse('invalid-constant', 'number too large', number.index)
        : { kind: 'number', value, at: number.index, end: this.at };
    }
    if (!this.take('(')) return this.cell() ?? this.fail();
    const inner = this.nested(() => this.expression());
    this.expect(')');
    return inner;
  }

  /** cell = name { "[" expression { "," expression } "]" } */
  private cell(): Cell | undefined {
    const word = this.match(NAME);
    if (!word) return undefined;
    const name = word[0].slice(0, SIGNIFICANT);
    if (KEYWORDS.has(name)) this.refuse('reserved-name', 'reserved name', word.index);
    const subscripts: Expression[] = [];
    while (this.take('[')) {
      subscripts.push(...this.expressions().map((subscript) => this.counted(subscript)));
      this.expect(']');
    }
    return { kind: 'cell', name, at: word.index, end: word.index + word[0].length, subscripts };
  }
}
