import { nearMatch } from '../../../../source/spelling.js';
import { SURROUNDINGS } from '../../shared/syntax/devices.js';
import { GRAPHICS } from '../../shared/syntax/graphics.js';
import { TRANSPUT } from '../../shared/syntax/io.js';
import { ParseError, Scanner, type StatementParsers } from '../../shared/syntax/parser.js';
import type { Token } from '../../shared/syntax/token.js';
import type { Expression, Flaw } from '../../shared/syntax/tree.js';
import { CONTROL, goto, next } from './control.js';
import { assignment, DECLARATIONS } from './declarations.js';
import { LACKING_STATEMENTS } from './keywords.js';
import { type ListingLine, tokenize } from './tokens.js';
import type { Action, Statement } from './tree.js';

const PARSERS: StatementParsers<Action> = {
  ...CONTROL,
  ...DECLARATIONS,
  ...TRANSPUT,
  ...SURROUNDINGS,
  ...GRAPHICS,
  REM: () => ({ kind: 'remark' }),
};

/**
 * The statements of a line, from `from` on: at least one. A line that parses only if keywords are found inside words is
 * taken so, unless `isStrict`.
 */
export function parseLine(source: ListingLine, line: number, from: number, isStrict: boolean): Statement[] {
  const parse = (isCrunched: boolean): Statement[] =>
    parseTokens(tokenize(source, from, isCrunched), source, line, isStrict);
  const isSound = (statements: Statement[]): boolean =>
    statements.every((each) => flawsIn(each).every(({ feature }) => feature));
  const statements = parse(false);
  if (isStrict || isSound(statements)) return statements;
  const crunched = parse(true);
  return isSound(crunched) ? crunched.map((statement) => ({ ...statement, isCrunched: true })) : statements;
}

export function parseTokens(tokens: Token[], source: ListingLine, line: number, isStrict: boolean): Statement[] {
  return new LineParser(new Scanner(tokens, isStrict), source, line).parse();
}

/** What the parser could not read of a statement. */
export function flawsIn(statement: Statement): Flaw[] {
  const among = (expressions: Expression[]): Flaw[] =>
    expressions.flatMap((each) => (each.kind === 'flaw' ? each.flaw : []));
  if ('flaw' in statement) return statement.flaw ? [statement.flaw] : [];
  if (statement.kind === 'def') return among([statement.body]);
  if (statement.kind !== 'print') return [];
  return among([...statement.items.flatMap((item) => ('value' in item ? item.value : [])), ...statement.used]);
}

/** line = statement {: statement}. The branches of an IF are laid out flat, as the original runs them. */
class LineParser {
  private readonly statements: Statement[] = [];
  /** The places of the IFs that have no ELSE yet. */
  private readonly open: number[] = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly source: ListingLine,
    private readonly line: number,
  ) {}

  parse(): Statement[] {
    const { scanner, statements, open } = this;
    for (let isJoined = false; scanner.token.kind !== 'end';) {
      if (scanner.accept(':')) isJoined = false;
      else if (scanner.peek() === 'ELSE') {
        this.add(false, () => (scanner.take(), { kind: 'else' }));
        this.close(open.pop());
        isJoined = true;
      } else isJoined = this.statement(isJoined);
    }
    if (statements.length === 0) this.add(false, () => ({ kind: 'remark' }));
    open.forEach((place) => this.close(place));
    return statements;
  }

  /** Has the IF at `place` go on at the statement that comes next. */
  private close(place: number | undefined): void {
    const statement = this.statements[place ?? -1];
    if (statement?.kind === 'if') statement.otherwise = this.statements.length - (place as number);
  }

  /** Says whether it opens a branch. */
  private statement(isJoined: boolean): boolean {
    const { scanner } = this;
    const isIf = scanner.peek() === 'IF';
    let { kind } = this.add(isJoined, () =>
      isJoined && scanner.token.kind === 'number' ? goto(scanner) : action(scanner),
    );
    if (isIf && (kind === 'if' || scanner.accept('THEN'))) return this.open.push(this.statements.length - 1) > 0;
    while (kind === 'next' && scanner.accept(',')) ({ kind } = this.add(true, () => next(scanner)));
    // The original does what it has read before it finds that more follows.
    if (kind !== 'flaw' && !scanner.isAtEnd) this.add(true, () => scanner.failAtRest());
    scanner.skipStatement();
    return false;
  }

  private add(isJoined: boolean, parse: () => Action): Statement {
    const { scanner, source, line } = this;
    const [first, keyword] = [scanner.token, scanner.peek()];
    Object.assign(scanner, { uses: [], builtins: [], demands: [], nesting: 0 });
    let parsed: Action;
    try {
      parsed = parse();
    } catch (error) {
      if (!(error instanceof ParseError)) throw error;
      while (!scanner.isAtEnd && scanner.peek() !== 'THEN') scanner.take();
      Object.assign(scanner, { uses: [], builtins: [], demands: [] });
      parsed = { kind: 'flaw', flaw: error.flaw, keyword };
    }
    const { uses, builtins, demands } = scanner;
    const { at, end } = scanner.since(first);
    // To spread objects of so many shapes would be several times as slow.
    const statement = Object.assign(parsed, { at, end, source, line, isJoined, uses, builtins, demands });
    this.statements.push(statement);
    return statement;
  }
}

function action(scanner: Scanner): Action {
  const { kind, text } = scanner.token;
  if (kind === 'name' && ['=', '(', '['].includes(scanner.peek(1))) return assignment(scanner);
  if (kind === 'name' && text === 'QUIT' && !scanner.isStrict) return (scanner.take(), { kind: 'end' });
  if (kind === 'word' && scanner.peek(1) === '=' && /^[A-Z]/.test(text) && !text.endsWith('$')) scanner.name();
  if (scanner.peek() && Object.hasOwn(PARSERS, text)) return PARSERS[text](scanner, scanner.take());
  if (kind === 'word' && LACKING_STATEMENTS.has(text)) scanner.lack(text, scanner.token);
  const near = kind === 'name' && nearMatch(text, Object.keys(PARSERS));
  return scanner.fail('this is no statement', 'unknown-statement', near ? `did you mean ${near}?` : undefined);
}
