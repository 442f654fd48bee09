/**
 * The state and the primitives of a recursive-descent parser. The grammar is in the functions that take a `Parser`.
 *
 * The original interprets a statement as it reads it, so a syntax error matters only if a run reaches it, and only
 * after the part before it has been carried out. So parsing never gives up on a program: a `ParseError` is caught, and
 * becomes a `DeferredError` in the tree.
 */
import type { GwError } from '../../../../../runtime/abi/microsoft/errors.js';
import { Rank } from '../../../../../runtime/abi/microsoft/layouts.js';
import type { Code } from '../../../../source/codes.js';
import type { Span } from '../../../../source/span.js';
import { type Builtin, isSessionFeature } from './builtins.js';
import type { Token } from './token.js';
import type { Call, DeferredError, Expression, IoAction, Name, Reference, TypeConstraint } from './tree.js';

/** Parses the rest of a statement, whose `keyword` has been taken. */
export type StatementParser<Result = IoAction> = (parser: Parser, keyword: Token) => Result;
/** Statement parsers by their keywords. */
export type StatementParsers<Result = IoAction> = Record<string, StatementParser<Result>>;

/**
 * Thrown where a statement can be read no further. It does not extend `Error`, whose stack trace is costly to capture.
 */
export class ParseError {
  constructor(readonly deferredError: DeferredError) {}
}

/** Walks the tokens of a line, and collects the names, built-ins and type constraints of the present statement. */
export class Parser {
  index = 0;
  uses: (Reference | Call)[] = [];
  builtins: Builtin[] = [];
  constraints: TypeConstraint[] = [];
  /** How deeply the present expression is nested. */
  nesting = 0;
  /** The error that `listUpToError` has met in the rest of a statement whose first part is valid. */
  private errorAhead: DeferredError | undefined;

  constructor(
    private readonly tokens: readonly Token[],
    readonly isStrict: boolean,
  ) {}

  get token(): Token {
    return this.tokens[this.index];
  }

  /**
   * The text of the keyword, sign or name so many tokens ahead. Names count, since AS, BASE and others are not
   * reserved.
   */
  peek(ahead = 0): string {
    const token = this.tokens.at(this.index + ahead);
    return token?.kind === 'word' || token?.kind === 'name' ? token.text : '';
  }

  take(): Token {
    return this.tokens[this.token.kind === 'end' ? this.index : this.index++];
  }

  accept(word: string): boolean {
    return this.peek() === word && !!this.take();
  }

  expect(word: string, code: Code = 'syntax-error'): void {
    if (!this.accept(word)) this.fail(`"${word}" is expected`, code);
  }

  get isAtEnd(): boolean {
    return this.token.kind === 'end' || (this.token.kind === 'word' && [':', 'ELSE'].includes(this.token.text));
  }

  /**
   * Fails unless the statement ends here. This is for statements that the original carries out only if nothing follows.
   */
  expectEnd(): void {
    if (!this.isAtEnd) this.failAtRest();
  }

  /** Fails because there is more in the statement than has been parsed. */
  failAtRest(): never {
    const deferredError = this.errorAhead;
    this.errorAhead = undefined;
    if (deferredError) throw new ParseError(deferredError);
    this.fail('the statement should end here');
  }

  skipStatement(): void {
    while (!this.isAtEnd) this.take();
  }

  /** The source span from `first` to the end of the last token taken. */
  since(first: Span): Span {
    return { at: first.at, end: Math.max(first.at, this.tokens[this.index - 1]?.end ?? 0) };
  }

  fail(cause: string, code: Code = 'syntax-error', hint?: string, { at, end }: Span = this.token): never {
    const message = `Syntax error: ${cause}`;
    throw new ParseError({ error: 'syntax', code, message, hint, at, end, constraints: [...this.constraints] });
  }

  failWith(error: GwError, code: Code, message: string, { at, end }: Span = this.token): never {
    throw new ParseError({ error, code, message, at, end, constraints: [...this.constraints] });
  }

  /** Fails because the original has this feature and basjit lacks it. */
  lack(feature: string, { at, end }: Span): never {
    const message = `Advanced Feature: ${feature} is not implemented`;
    const hint = isSessionFeature(feature) ? 'it works only in direct mode: see "basjit repl"' : undefined;
    throw new ParseError({ error: 'advancedFeature', code: 'not-implemented', message, hint, feature, at, end });
  }

  /** Gives the result of `parse`. If that fails, skips the rest of the statement and gives the result of `recover`. */
  private attempt<T>(parse: () => T, recover: (deferredError: DeferredError) => T): T {
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      this.skipStatement();
      return recover(error.deferredError);
    }
  }

  /**
   * Parses an expression. If that fails, gives an `invalid` expression, which raises the error when it is evaluated.
   */
  orInvalid(parse: () => Expression): Expression {
    return this.attempt(parse, (deferredError) => ({
      kind: 'invalid',
      deferredError,
      at: deferredError.at,
      end: deferredError.end,
    }));
  }

  /** Parses the rest of the statement with `parse`, and gives its error if it has one. */
  errorInRest(parse: () => void): DeferredError | undefined {
    return this.attempt<DeferredError | undefined>(
      () => void (parse(), this.expectEnd()),
      (deferredError) => deferredError,
    );
  }

  name(): Name {
    const { kind, text, at, end } = this.token;
    if (kind === 'word' && /^[A-Z]/.test(text) && !this.isAtEnd)
      this.fail(`${text} is a keyword, and cannot be a name`, 'reserved-name');
    if (kind !== 'name') this.fail('a name is expected');
    this.take();
    return { name: text, at, end };
  }

  /** Parses one or more items, separated by commas. */
  list<T>(parse: () => T): T[] {
    const items = [parse()];
    while (this.accept(',')) items.push(parse());
    return items;
  }

  /**
   * Parses a list whose items the original carries out one by one, as in READ. The list ends at the comma before an
   * invalid item, whose error `failAtRest` then reports.
   */
  listUpToError<T>(parse: () => T): T[] {
    const items = [parse()];
    while (!this.errorAhead && this.peek() === ',') {
      const { index, uses, builtins, constraints } = this;
      const counts = [uses, builtins, constraints].map(({ length }) => length);
      this.take();
      this.attempt(
        () => void items.push(parse()),
        (deferredError) => {
          [this.index, this.errorAhead] = [index, deferredError];
          [uses.length, builtins.length, constraints.length] = counts;
        },
      );
    }
    return items;
  }

  /** An integer constant that encodes something which the statement says in words, such as STEP or BF. */
  constant(value: number | boolean): Expression {
    return { kind: 'number', value: Number(value), rank: Rank.integer, at: this.token.at, end: this.token.at };
  }

  /** Records the type that an expression must have, and gives the expression. */
  constrain<T extends Expression>(expression: T, wanted: TypeConstraint['wanted']): T {
    this.constraints.push({ expression, wanted });
    return expression;
  }
}
