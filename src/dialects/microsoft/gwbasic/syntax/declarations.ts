/** Parses the statements that declare variables and assign to them. Each parser starts after its keyword. */
import { expression, numeric, reference, stringVariable, textual } from '../../shared/syntax/expressions.js';
import { numberAt } from '../../shared/syntax/numbers.js';
import type { Parser, StatementParsers } from '../../shared/syntax/parser.js';
import type { Element, Name, Suffix } from '../../shared/syntax/tree.js';
import { optionalLineTarget } from './control.js';
import type { Action, Datum } from './tree.js';

/** [LET] reference = value */
export function letStatement(parser: Parser): Action {
  const target = reference(parser);
  parser.expect('=');
  return { kind: 'let', target, value: parser.constrain(expression(parser), target) };
}

/** (LSET | RSET) reference = text */
const lsetOrRset =
  (toRight: boolean) =>
  (parser: Parser): Action => {
    const target = stringVariable(parser);
    parser.expect('=');
    return { kind: 'justify', target, value: textual(parser), toRight };
  };

/** (DEFINT | DEFSNG | DEFDBL | DEFSTR) letter [- letter] {, …} */
const deftype =
  (suffix: Suffix) =>
  (parser: Parser): Action => {
    const letter = (): number => {
      if (!/^[A-Z]$/.test(parser.peek())) parser.fail('a letter is expected');
      return parser.take().text.charCodeAt(0);
    };
    const ranges = parser.list(() => {
      const first = letter();
      const last = parser.accept('-') ? letter() : first;
      return Array.from({ length: last - first + 1 }, (_, index) => String.fromCharCode(first + index));
    });
    return { kind: 'deftype', suffix, letters: ranges.flat().join('') };
  };

export const DECLARATION_PARSERS: StatementParsers<Action> = {
  LET: letStatement,
  LSET: lsetOrRset(false),
  RSET: lsetOrRset(true),
  DEFINT: deftype('%'),
  DEFSNG: deftype('!'),
  DEFDBL: deftype('#'),
  DEFSTR: deftype('$'),
  ERASE: (parser) => ({ kind: 'erase', arrays: parser.listUpToError(() => parser.name()) }),
  READ: (parser) => ({ kind: 'read', targets: parser.listUpToError(() => reference(parser)) }),
  DATA: (parser) => ({ kind: 'data', items: dataIn(parser.take().text) }),

  /** MID$(reference, from [, count]) = text */
  MID$(parser) {
    parser.expect('(');
    const target = stringVariable(parser);
    parser.expect(',');
    const [from, count] = [numeric(parser), parser.accept(',') ? numeric(parser) : undefined];
    parser.expect(')', 'unclosed-parenthesis');
    parser.expect('=');
    return { kind: 'overwrite', target, from, count, value: textual(parser) };
  },

  /** RESTORE [line] */
  RESTORE(parser) {
    if (!parser.isAtEnd && parser.token.kind !== 'number')
      parser.failWith('undefinedLine', 'needs-line-number', 'Undefined line number: a line number is expected');
    return { kind: 'restore', target: optionalLineTarget(parser) };
  },

  /** SWAP reference , reference */
  SWAP(parser) {
    const first = reference(parser);
    parser.expect(',');
    return { kind: 'swap', targets: [first, parser.constrain(reference(parser), first)] };
  },

  /** DIM name ( bounds ) {, …}. A name without bounds is allowed, and means nothing. */
  DIM(parser) {
    const named = parser.listUpToError(() => reference(parser));
    const arrays = named.filter((each): each is Element => each.kind === 'element');
    return { kind: 'dim', arrays };
  },

  /** OPTION BASE (0 | 1) */
  OPTION(parser) {
    parser.expect('BASE');
    const { value: base } = parser.token;
    if (base !== 0 && base !== 1) return parser.fail('the base is 0 or 1');
    parser.take();
    return { kind: 'option', base };
  },

  /** CLEAR [number] {, [number]}. The numbers divided up the original's memory, and are ignored. */
  CLEAR(parser) {
    parser.list(() => parser.isAtEnd || parser.peek() === ',' || numeric(parser));
    parser.uses = [];
    return { kind: 'clear' };
  },

  /** COMMON [name [( [number] )] {, …}]. With square brackets a name is an element, which is not passed on. */
  COMMON(parser) {
    const [scalars, arrays]: Name[][] = [[], []];
    const item = (): void => {
      const name = parser.name();
      if (parser.accept('[')) {
        if (parser.token.kind !== 'number') parser.fail('a number is expected');
        parser.take();
        return parser.expect(']', 'unclosed-parenthesis');
      }
      const isArray = parser.accept('(');
      if (isArray && parser.token.kind === 'number') parser.take();
      if (isArray) parser.expect(')', 'unclosed-parenthesis');
      (isArray ? arrays : scalars).push(name);
    };
    return {
      kind: 'common',
      scalars,
      arrays,
      deferredError: parser.errorInRest(() => parser.isAtEnd || parser.list(item)),
    };
  },

  /**
   * DEF SEG [= number] | DEF USR [digit] = number | DEF FN name [( names )] = value
   *
   * An error in a function's value is raised only when the function is called.
   */
  DEF(parser) {
    if (parser.accept('SEG'))
      return { kind: 'command', name: 'DEF SEG', args: [parser.accept('=') ? numeric(parser) : undefined] };
    if (parser.accept('USR')) {
      if (parser.token.kind === 'number') parser.take();
      parser.expect('=');
      return { kind: 'command', name: 'DEF USR', args: [numeric(parser)] };
    }
    parser.expect('FN', 'invalid-definition');
    const name = parser.name();
    const hasParameters = parser.accept('(');
    const parameters = hasParameters ? parser.list(() => parser.name()) : [];
    if (hasParameters) parser.expect(')', 'unclosed-parenthesis');
    const body = parser.orInvalid(() => {
      parser.expect('=');
      const value = parser.constrain(expression(parser), { kind: 'variable', ...name });
      return parser.isAtEnd ? value : parser.fail('the definition should end here');
    });
    return { kind: 'def', name, parameters, body };
  },
};

/** Splits the text of a DATA statement into its items. */
function dataIn(text: string): Datum[] {
  return Array.from(
    `${text},`.matchAll(/[ \t\n]*(?:"([^"]*)(?:"([^,]*)|(?=,$))|([^,]*)),/gy),
    ([, quoted, after, unquoted]) =>
      unquoted === undefined
        ? { text: quoted, value: 0, isNumber: false, isText: !after?.trim() }
        : { text: unquoted.replace(/(?<![ \t])[ \t]+$/, ''), ...numberIn(unquoted.replace(/\s/g, '')), isText: true },
  );
}

function numberIn(text: string): Pick<Datum, 'value' | 'isNumber'> {
  const signs = Number(/^[-+]/.test(text));
  const { value, end } = numberAt(text, signs) ?? { value: 0, end: signs };
  return { value: text[0] === '-' ? -value : value, isNumber: end === text.length };
}
