/** The statements that make and change variables. */
import { expression, numeric, reference, stringVariable, textual } from '../../shared/syntax/expressions.js';
import { numberAt } from '../../shared/syntax/numbers.js';
import type { Scanner, StatementParsers } from '../../shared/syntax/parser.js';
import type { Element, Name, Suffix } from '../../shared/syntax/tree.js';
import { optionalLineTarget } from './control.js';
import type { Action, Datum } from './tree.js';

/** [LET] reference = value */
export function assignment(scanner: Scanner): Action {
  const target = reference(scanner);
  scanner.expect('=');
  return { kind: 'let', target, value: scanner.demand(expression(scanner), target) };
}

/** (LSET | RSET) reference = text */
const justify =
  (toRight: boolean) =>
  (scanner: Scanner): Action => {
    const target = stringVariable(scanner);
    scanner.expect('=');
    return { kind: 'justify', target, value: textual(scanner), toRight };
  };

/** DEFINT letter [- letter] {, …} */
const deftype =
  (suffix: Suffix) =>
  (scanner: Scanner): Action => {
    const letter = (): number => {
      if (!/^[A-Z]$/.test(scanner.peek())) scanner.fail('a letter is expected');
      return scanner.take().text.charCodeAt(0);
    };
    const ranges = scanner.list(() => {
      const first = letter();
      const last = scanner.accept('-') ? letter() : first;
      return Array.from({ length: last - first + 1 }, (_, index) => String.fromCharCode(first + index));
    });
    return { kind: 'deftype', suffix, letters: ranges.flat().join('') };
  };

export const DECLARATIONS: StatementParsers<Action> = {
  LET: assignment,
  LSET: justify(false),
  RSET: justify(true),
  DEFINT: deftype('%'),
  DEFSNG: deftype('!'),
  DEFDBL: deftype('#'),
  DEFSTR: deftype('$'),
  ERASE: (scanner) => ({ kind: 'erase', arrays: scanner.listUpToFlaw(() => scanner.name()) }),
  READ: (scanner) => ({ kind: 'read', targets: scanner.listUpToFlaw(() => reference(scanner)) }),
  DATA: (scanner) => ({ kind: 'data', items: dataIn(scanner.take().text) }),

  /** MID$(reference, from [, count]) = text */
  MID$(scanner) {
    scanner.expect('(');
    const target = stringVariable(scanner);
    scanner.expect(',');
    const [from, count] = [numeric(scanner), scanner.accept(',') ? numeric(scanner) : undefined];
    scanner.expect(')', 'unclosed-parenthesis');
    scanner.expect('=');
    return { kind: 'overwrite', target, from, count, value: textual(scanner) };
  },

  RESTORE(scanner) {
    if (!scanner.isAtEnd && scanner.token.kind !== 'number')
      scanner.failWith('undefinedLine', 'needs-line-number', 'Undefined line number: a line number is expected');
    return { kind: 'restore', target: optionalLineTarget(scanner) };
  },

  SWAP(scanner) {
    const first = reference(scanner);
    scanner.expect(',');
    return { kind: 'swap', targets: [first, scanner.demand(reference(scanner), first)] };
  },

  /** A name without bounds is allowed, and means nothing. */
  DIM(scanner) {
    const named = scanner.listUpToFlaw(() => reference(scanner));
    const arrays = named.filter((each): each is Element => each.kind === 'element');
    return { kind: 'dim', arrays };
  },

  OPTION(scanner) {
    scanner.expect('BASE');
    const { value: base } = scanner.token;
    if (base !== 0 && base !== 1) return scanner.fail('the base is 0 or 1');
    scanner.take();
    return { kind: 'option', base };
  },

  /** Its arguments divided up the original's memory. */
  CLEAR(scanner) {
    scanner.list(() => scanner.isAtEnd || scanner.peek() === ',' || numeric(scanner));
    scanner.uses = [];
    return { kind: 'clear' };
  },

  /** COMMON [name [( [number] )] {, …}]. With square brackets a name is an element, which is not passed on. */
  COMMON(scanner) {
    const [scalars, arrays]: Name[][] = [[], []];
    const item = (): void => {
      const name = scanner.name();
      if (scanner.accept('[')) {
        if (scanner.token.kind !== 'number') scanner.fail('a number is expected');
        scanner.take();
        return scanner.expect(']', 'unclosed-parenthesis');
      }
      const isArray = scanner.accept('(');
      if (isArray && scanner.token.kind === 'number') scanner.take();
      if (isArray) scanner.expect(')', 'unclosed-parenthesis');
      (isArray ? arrays : scalars).push(name);
    };
    return { kind: 'common', scalars, arrays, flaw: scanner.flawInRest(() => scanner.isAtEnd || scanner.list(item)) };
  },

  /**
   * DEF SEG [= number] | DEF USR [digit] = number | DEF FN name [( names )] = value. A flaw in the value shows only when the
   * function is called.
   */
  DEF(scanner) {
    if (scanner.accept('SEG'))
      return { kind: 'command', name: 'DEF SEG', args: [scanner.accept('=') ? numeric(scanner) : undefined] };
    if (scanner.accept('USR')) {
      if (scanner.token.kind === 'number') scanner.take();
      scanner.expect('=');
      return { kind: 'command', name: 'DEF USR', args: [numeric(scanner)] };
    }
    scanner.expect('FN', 'invalid-definition');
    const name = scanner.name();
    const hasParameters = scanner.accept('(');
    const parameters = hasParameters ? scanner.list(() => scanner.name()) : [];
    if (hasParameters) scanner.expect(')', 'unclosed-parenthesis');
    const body = scanner.orFlaw(() => {
      scanner.expect('=');
      const value = scanner.demand(expression(scanner), { kind: 'variable', ...name });
      return scanner.isAtEnd ? value : scanner.fail('the definition should end here');
    });
    return { kind: 'def', name, parameters, body };
  },
};

function dataIn(text: string): Datum[] {
  return Array.from(
    `${text},`.matchAll(/[ \t\n]*(?:"([^"]*)(?:"([^,]*)|(?=,$))|([^,]*)),/gy),
    ([, quoted, after, plain]) =>
      plain === undefined
        ? { text: quoted, value: 0, isNumber: false, isText: !after?.trim() }
        : { text: plain.replace(/(?<![ \t])[ \t]+$/, ''), ...numberIn(plain.replace(/\s/g, '')), isText: true },
  );
}

function numberIn(text: string): Pick<Datum, 'value' | 'isNumber'> {
  const signs = Number(/^[-+]/.test(text));
  const { value, end } = numberAt(text, signs) ?? { value: 0, end: signs };
  return { value: text[0] === '-' ? -value : value, isNumber: end === text.length };
}
