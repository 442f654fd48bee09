/** The statements that print, read, and work on files. */
import { Permission } from '../../../../../runtime/abi/file-service.js';
import { expression, fileNumber, numeric, reference, stringVariable, textual } from './expressions.js';
import { getSprite, line, putSprite } from './graphics.js';
import type { Scanner, StatementParser, StatementParsers } from './parser.js';
import { type Command, command, type Expression, type IoAction, type PrintItem } from './tree.js';

/** [# number ,] */
function optionalFile(scanner: Scanner): Expression | undefined {
  if (scanner.peek() !== '#') return undefined;
  const file = fileNumber(scanner);
  if (!scanner.isAtEnd) scanner.expect(',');
  return file;
}

/** {value | TAB(n) | SPC(n) | , | ;} [USING format ; values]. What comes before a flaw is printed, as in the original. */
function print(scanner: Scanner, device: Expression | 'printer' | undefined): IoAction {
  const items: PrintItem[] = [];
  let endsLine = true;
  while (!scanner.isAtEnd && scanner.peek() !== 'USING') {
    const word = scanner.peek();
    endsLine = !['TAB(', 'SPC(', ',', ';'].includes(word);
    if (endsLine) items.push({ kind: 'value', value: scanner.orFlaw(() => expression(scanner)) });
    else scanner.take();
    if (word === ',') items.push({ kind: 'zone' });
    if (word === 'TAB(' || word === 'SPC(') {
      items.push({ kind: word === 'TAB(' ? 'tab' : 'spaces', value: numeric(scanner) });
      scanner.expect(')', 'unclosed-parenthesis');
    }
  }
  if (!scanner.accept('USING')) return { kind: 'print', device, items, used: [], endsLine };
  const [format, used] = [textual(scanner), [] as Expression[]];
  scanner.expect(';');
  do {
    used.push(scanner.orFlaw(() => expression(scanner)));
    endsLine = !scanner.accept(';') && !scanner.accept(',');
  } while (!endsLine && !scanner.isAtEnd);
  return { kind: 'print', device, items, format, used, endsLine };
}

/** # number , references | [;] ["prompt" (; | ,)] references */
function input(scanner: Scanner, isWholeLine: boolean): IoAction {
  const file = optionalFile(scanner);
  const keepsLine = !file && scanner.accept(';');
  const text = !file && scanner.token.kind === 'string' ? scanner.take().text : undefined;
  const asks = text === undefined || !scanner.accept(',');
  if (text !== undefined && asks) scanner.expect(';');
  const targets = isWholeLine ? [stringVariable(scanner)] : scanner.list(() => reference(scanner));
  const prompt = (text ?? '') + (asks && !isWholeLine ? '? ' : '');
  return { kind: 'input', file, prompt, keepsLine, isWholeLine, targets };
}

/** (GET | PUT) [#] number [, record]. With a point in its place, it is the statement for pictures. */
const transfer: StatementParser = (scanner, keyword) => {
  if (['(', 'STEP'].includes(scanner.peek())) return keyword.text === 'GET' ? getSprite(scanner) : putSprite(scanner);
  return command(keyword.text as Command, fileNumber(scanner), scanner.accept(',') ? numeric(scanner) : undefined);
};

const onName: StatementParser = (scanner, keyword) => command(keyword.text as Command, textual(scanner));

/** (LOCK | UNLOCK) [#] number [, record | , [first] TO last] */
const lock: StatementParser = (scanner, keyword) => {
  const [name, file] = [keyword.text as Command, fileNumber(scanner)];
  if (scanner.isAtEnd) return command(name, file);
  scanner.expect(',');
  const first = scanner.peek() === 'TO' ? scanner.constant(1) : numeric(scanner);
  return command(name, file, first, scanner.accept('TO') ? numeric(scanner) : undefined);
};

/** READ | WRITE | READ WRITE */
function permission(scanner: Scanner): number {
  const bits = (scanner.accept('READ') ? Permission.read : 0) | (scanner.accept('WRITE') ? Permission.write : 0);
  if (!bits) scanner.fail('READ or WRITE is expected');
  return bits;
}

/** {ACCESS permission | SHARED | LOCK permission}: what the program will do with a file, and what others may not. */
function sharing(scanner: Scanner, mode: string): (Expression | undefined)[] {
  let access: number | undefined, denies: number | undefined;
  while (['ACCESS', 'SHARED', 'LOCK'].includes(scanner.peek())) {
    if (scanner.accept('ACCESS')) access = permission(scanner);
    else denies = scanner.take().text === 'LOCK' ? permission(scanner) : Permission.none;
  }
  if (mode !== 'RANDOM' && access === (mode === 'INPUT' ? Permission.write : Permission.read))
    scanner.fail(`this ACCESS does not allow ${mode}`);
  return [access, denies].map((bits) => (bits === undefined ? undefined : scanner.constant(bits)));
}

export const TRANSPUT: StatementParsers = {
  PRINT: (scanner) => print(scanner, optionalFile(scanner)),
  LPRINT: (scanner) => print(scanner, 'printer'),
  INPUT: (scanner) => input(scanner, false),
  LINE: (scanner) => (scanner.accept('INPUT') ? input(scanner, true) : line(scanner)),
  GET: transfer,
  PUT: transfer,
  KILL: onName,
  CHDIR: onName,
  MKDIR: onName,
  RMDIR: onName,
  LOCK: lock,
  UNLOCK: lock,
  FILES: (scanner) => command('FILES', scanner.isAtEnd ? undefined : textual(scanner)),
  RESET: (scanner) => (scanner.expectEnd(), command('CLOSE')),
  CLOSE: (scanner) => command('CLOSE', ...(scanner.isAtEnd ? [] : scanner.listUpToFlaw(() => fileNumber(scanner)))),

  WRITE(scanner) {
    const [file, values] = [optionalFile(scanner), [] as Expression[]];
    if (!scanner.isAtEnd)
      do values.push(expression(scanner));
      while (scanner.accept(',') || scanner.accept(';'));
    return { kind: 'write', file, values };
  },

  NAME(scanner) {
    const name = textual(scanner);
    scanner.expect('AS');
    return command('NAME', name, textual(scanner));
  },

  /** OPEN mode, [#] number, name [, length] | OPEN name [FOR mode] [sharing] AS [#] number [LEN = length] */
  OPEN(scanner) {
    const first = textual(scanner);
    if (scanner.accept(',')) {
      const file = fileNumber(scanner);
      scanner.expect(',');
      return command('OPEN', first, textual(scanner), file, scanner.accept(',') ? numeric(scanner) : undefined);
    }
    const hasMode = scanner.accept('FOR');
    if (hasMode && !['INPUT', 'OUTPUT', 'APPEND', 'RANDOM'].includes(scanner.peek()))
      scanner.fail('the mode is INPUT, OUTPUT, APPEND or RANDOM');
    const value = hasMode ? scanner.take().text : 'RANDOM';
    const [mode, clauses] = [{ ...first, kind: 'string', value } as const, sharing(scanner, value)];
    scanner.expect('AS');
    const [file, hasLength] = [fileNumber(scanner), scanner.accept('LEN')];
    if (hasLength) scanner.expect('=');
    return command('OPEN', mode, first, file, hasLength ? numeric(scanner) : undefined, ...clauses);
  },

  /** FIELD [#] number {, width AS reference} */
  FIELD(scanner) {
    const file = fileNumber(scanner);
    const fields = [];
    while (scanner.accept(',')) {
      const width = numeric(scanner);
      scanner.expect('AS');
      fields.push({ width, target: stringVariable(scanner) });
    }
    return { kind: 'field', file, fields };
  },
};
