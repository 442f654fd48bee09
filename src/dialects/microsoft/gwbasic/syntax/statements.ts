/** Parses a line into statements. `PARSERS` has the parser of each statement under its keyword. */
import { nearMatch } from '../../../../source/spelling.js';
import { DEVICE_PARSERS } from '../../shared/syntax/devices.js';
import { GRAPHICS_PARSERS } from '../../shared/syntax/graphics.js';
import { IO_PARSERS } from '../../shared/syntax/io.js';
import { ParseError, Parser, type StatementParsers } from '../../shared/syntax/parser.js';
import type { Token } from '../../shared/syntax/token.js';
import type { DeferredError, Expression } from '../../shared/syntax/tree.js';
import { CONTROL_PARSERS, goto, next } from './control.js';
import { DECLARATION_PARSERS, letStatement } from './declarations.js';
import { LACKING_STATEMENTS } from './keywords.js';
import { type ListingLine, tokenize } from './tokens.js';
import type { Action, Statement } from './tree.js';

const PARSERS: StatementParsers<Action> = {
  ...CONTROL_PARSERS,
  ...DECLARATION_PARSERS,
  ...IO_PARSERS,
  ...DEVICE_PARSERS,
  ...GRAPHICS_PARSERS,
  REM: () => ({ kind: 'remark' }),
};

/**
 * Parses a line from column `from` on, and gives at least one statement. Unless `isStrict`, a line that parses only if
 * keywords are found inside words, as in `FORI=1TO9`, is read that way.
 */
export function parseLine(source: ListingLine, line: number, from: number, isStrict: boolean): Statement[] {
  const parse = (isCrunched: boolean): Statement[] =>
    parseTokens(tokenize(source, from, isCrunched), source, line, isStrict);
  const isSound = (statements: Statement[]): boolean =>
    statements.every((each) => parseErrorsIn(each).every(({ feature }) => feature));
  const statements = parse(false);
  if (isStrict || isSound(statements)) return statements;
  const crunched = parse(true);
  return isSound(crunched) ? crunched.map((statement) => ({ ...statement, isCrunched: true })) : statements;
}

export function parseTokens(tokens: Token[], source: ListingLine, line: number, isStrict: boolean): Statement[] {
  return new LineParser(new Parser(tokens, isStrict), source, line).parse();
}

/** The errors that the parser has left in a statement. */
export function parseErrorsIn(statement: Statement): DeferredError[] {
  const among = (expressions: Expression[]): DeferredError[] =>
    expressions.flatMap((each) => (each.kind === 'invalid' ? each.deferredError : []));
  if ('deferredError' in statement) return statement.deferredError ? [statement.deferredError] : [];
  if (statement.kind === 'def') return among([statement.body]);
  if (statement.kind !== 'print') return [];
  return among([...statement.items.flatMap((item) => ('value' in item ? item.value : [])), ...statement.used]);
}

/** line = statement {: statement}. The branches of an IF are laid out flat, as the original runs them. */
class LineParser {
  private readonly statements: Statement[] = [];
  /** The indices of the IFs that have no ELSE yet. */
  private readonly open: number[] = [];

  constructor(
    private readonly parser: Parser,
    private readonly source: ListingLine,
    private readonly line: number,
  ) {}

  parse(): Statement[] {
    const { parser, statements, open } = this;
    for (let isJoined = false; parser.token.kind !== 'end';) {
      if (parser.accept(':')) isJoined = false;
      else if (parser.peek() === 'ELSE') {
        this.add(false, () => (parser.take(), { kind: 'else' }));
        this.close(open.pop());
        isJoined = true;
      } else isJoined = this.statement(isJoined);
    }
    if (statements.length === 0) this.add(false, () => ({ kind: 'remark' }));
    open.forEach((index) => this.close(index));
    return statements;
  }

  /** Makes the IF at `index` go to the next statement to be added, when its condition is false. */
  private close(index: number | undefined): void {
    const statement = this.statements[index ?? -1];
    if (statement?.kind === 'if') statement.otherwise = this.statements.length - (index as number);
  }

  /** Parses one statement, and says whether it is an IF, whose branch follows with no colon. */
  private statement(isJoined: boolean): boolean {
    const { parser } = this;
    const isIf = parser.peek() === 'IF';
    let { kind } = this.add(isJoined, () =>
      isJoined && parser.token.kind === 'number' ? goto(parser) : action(parser),
    );
    if (isIf && (kind === 'if' || parser.accept('THEN'))) return this.open.push(this.statements.length - 1) > 0;
    while (kind === 'next' && parser.accept(',')) ({ kind } = this.add(true, () => next(parser)));
    // The original carries out what it has read before it finds that more follows, so the rest is a statement of its
    // own.
    if (kind !== 'invalid' && !parser.isAtEnd) this.add(true, () => parser.failAtRest());
    parser.skipStatement();
    return false;
  }

  private add(isJoined: boolean, parse: () => Action): Statement {
    const { parser, source, line } = this;
    const [first, keyword] = [parser.token, parser.peek()];
    Object.assign(parser, { uses: [], builtins: [], constraints: [], nesting: 0 });
    let parsed: Action;
    try {
      parsed = parse();
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      while (!parser.isAtEnd && parser.peek() !== 'THEN') parser.take();
      Object.assign(parser, { uses: [], builtins: [], constraints: [] });
      parsed = { kind: 'invalid', deferredError: error.deferredError, keyword };
    }
    const { uses, builtins, constraints } = parser;
    const { at, end } = parser.since(first);
    // Spreading objects of so many shapes would be several times as slow.
    const statement = Object.assign(parsed, { at, end, source, line, isJoined, uses, builtins, constraints });
    this.statements.push(statement);
    return statement;
  }
}

function action(parser: Parser): Action {
  const { kind, text } = parser.token;
  if (kind === 'name' && ['=', '(', '['].includes(parser.peek(1))) return letStatement(parser);
  if (kind === 'name' && text === 'QUIT' && !parser.isStrict) return (parser.take(), { kind: 'end' });
  if (kind === 'word' && parser.peek(1) === '=' && /^[A-Z]/.test(text) && !text.endsWith('$')) parser.name();
  if (parser.peek() && Object.hasOwn(PARSERS, text)) return PARSERS[text](parser, parser.take());
  if (kind === 'word' && LACKING_STATEMENTS.has(text)) parser.lack(text, parser.token);
  const near = kind === 'name' && nearMatch(text, Object.keys(PARSERS));
  return parser.fail('this is no statement', 'unknown-statement', near ? `did you mean ${near}?` : undefined);
}
