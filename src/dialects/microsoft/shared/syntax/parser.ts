import type { GwError } from '../../../../../runtime/abi/microsoft/errors.js';
import { Rank } from '../../../../../runtime/abi/microsoft/layouts.js';
import type { Code } from '../../../../source/codes.js';
import type { Span } from '../../../../source/span.js';
import { type Builtin, isSessionFeature } from './builtins.js';
import type { Token } from './token.js';
import type { Call, DeferredError, Expression, IoAction, Name, Reference, TypeConstraint } from './tree.js';

export type StatementParser<Result = IoAction> = (parser: Parser, keyword: Token) => Result;
export type StatementParsers<Result = IoAction> = Record<string, StatementParser<Result>>;

/** Thrown where a statement can be read no further. It is no `Error`, whose stack would be most of the cost. */
export class ParseError {
  constructor(readonly deferredError: DeferredError) {}
}

/** Walks the tokens of a line, and gathers what the present statement uses and demands. */
export class Parser {
  index = 0;
  uses: (Reference | Call)[] = [];
  builtins: Builtin[] = [];
  constraints: TypeConstraint[] = [];
  /** How many expressions are open. */
  nesting = 0;
  /** What is wrong with the rest of a statement whose first part stands. */
  private errorAhead: DeferredError | undefined;

  constructor(
    private readonly tokens: readonly Token[],
    readonly isStrict: boolean,
  ) {}

  get token(): Token {
    return this.tokens[this.index];
  }

  /** The keyword, sign or name that is so many tokens on. Words such as AS and BASE are not reserved. */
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

  /** For a statement that the original carries out only if nothing follows. */
  expectEnd(): void {
    if (!this.isAtEnd) this.failAtRest();
  }

  failAtRest(): never {
    const deferredError = this.errorAhead;
    this.errorAhead = undefined;
    if (deferredError) throw new ParseError(deferredError);
    this.fail('the statement should end here');
  }

  skipStatement(): void {
    while (!this.isAtEnd) this.take();
  }

  /** From `first` to the end of the last token taken. */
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

  lack(feature: string, { at, end }: Span): never {
    const message = `Advanced Feature: ${feature} is not implemented`;
    const hint = isSessionFeature(feature) ? 'it works only in direct mode: see "basjit repl"' : undefined;
    throw new ParseError({ error: 'advancedFeature', code: 'not-implemented', message, hint, feature, at, end });
  }

  /** The result of `parse`, or else of `recover` from the flaw that stopped it, with the rest of the statement passed over. */
  private attempt<T>(parse: () => T, recover: (deferredError: DeferredError) => T): T {
    try {
      return parse();
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      this.skipStatement();
      return recover(error.deferredError);
    }
  }

  orInvalid(parse: () => Expression): Expression {
    return this.attempt(parse, (deferredError) => ({
      kind: 'invalid',
      deferredError,
      at: deferredError.at,
      end: deferredError.end,
    }));
  }

  /** Reads the rest of the statement, and gives its flaw if it has one. */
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

  /** One or more, parted by commas. */
  list<T>(parse: () => T): T[] {
    const items = [parse()];
    while (this.accept(',')) items.push(parse());
    return items;
  }

  /** A list whose items are carried out one by one. It ends at the comma before a faulty one, which `failAtRest` reports. */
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

  /** An integer that stands for something that the statement says in words. */
  constant(value: number | boolean): Expression {
    return { kind: 'number', value: Number(value), rank: Rank.integer, at: this.token.at, end: this.token.at };
  }

  constrain<T extends Expression>(expression: T, wanted: TypeConstraint['wanted']): T {
    this.constraints.push({ expression, wanted });
    return expression;
  }
}
