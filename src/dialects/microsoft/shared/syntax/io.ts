/** Parses the statements that print, read and work on files. Each parser starts after its keyword. */
import { Permission } from '../../../../../runtime/abi/file-service.js';
import { expression, fileNumber, numeric, reference, stringVariable, textual } from './expressions.js';
import { graphicsGet, graphicsLine, graphicsPut } from './graphics.js';
import type { Parser, StatementParser, StatementParsers } from './parser.js';
import { type Command, command, type Expression, type IoAction, type PrintItem } from './tree.js';

/** [# number ,] */
function optionalFile(parser: Parser): Expression | undefined {
  if (parser.peek() !== '#') return undefined;
  const file = fileNumber(parser);
  if (!parser.isAtEnd) parser.expect(',');
  return file;
}

/**
 * (PRINT [# number ,] | LPRINT) {value | TAB(n) | SPC(n) | , | ;} [USING format ; values]
 *
 * An invalid value is kept as an item, so that those before it are printed, as in the original.
 */
function print(parser: Parser, device: Expression | 'printer' | undefined): IoAction {
  const items: PrintItem[] = [];
  let endsLine = true;
  while (!parser.isAtEnd && parser.peek() !== 'USING') {
    const word = parser.peek();
    endsLine = !['TAB(', 'SPC(', ',', ';'].includes(word);
    if (endsLine) items.push({ kind: 'value', value: parser.orInvalid(() => expression(parser)) });
    else parser.take();
    if (word === ',') items.push({ kind: 'zone' });
    if (word === 'TAB(' || word === 'SPC(') {
      items.push({ kind: word === 'TAB(' ? 'tab' : 'spaces', value: numeric(parser) });
      parser.expect(')', 'unclosed-parenthesis');
    }
  }
  if (!parser.accept('USING')) return { kind: 'print', device, items, used: [], endsLine };
  const [format, used] = [textual(parser), [] as Expression[]];
  parser.expect(';');
  do {
    used.push(parser.orInvalid(() => expression(parser)));
    endsLine = !parser.accept(';') && !parser.accept(',');
  } while (!endsLine && !parser.isAtEnd);
  return { kind: 'print', device, items, format, used, endsLine };
}

/** [LINE] INPUT (# number , | [;] ["prompt" (; | ,)]) references */
function input(parser: Parser, isWholeLine: boolean): IoAction {
  const file = optionalFile(parser);
  const keepsLine = !file && parser.accept(';');
  const text = !file && parser.token.kind === 'string' ? parser.take().text : undefined;
  const asks = text === undefined || !parser.accept(',');
  if (text !== undefined && asks) parser.expect(';');
  const targets = isWholeLine ? [stringVariable(parser)] : parser.list(() => reference(parser));
  const prompt = (text ?? '') + (asks && !isWholeLine ? '? ' : '');
  return { kind: 'input', file, prompt, keepsLine, isWholeLine, targets };
}

/** (GET | PUT) [#] number [, record]. With a point in place of the number, it is the graphics statement. */
const getOrPut: StatementParser = (parser, keyword) => {
  if (['(', 'STEP'].includes(parser.peek())) return keyword.text === 'GET' ? graphicsGet(parser) : graphicsPut(parser);
  return command(keyword.text as Command, fileNumber(parser), parser.accept(',') ? numeric(parser) : undefined);
};

/** (KILL | CHDIR | MKDIR | RMDIR) path */
const pathCommand: StatementParser = (parser, keyword) => command(keyword.text as Command, textual(parser));

/** (LOCK | UNLOCK) [#] number [, record | , [first] TO last] */
const lockOrUnlock: StatementParser = (parser, keyword) => {
  const [name, file] = [keyword.text as Command, fileNumber(parser)];
  if (parser.isAtEnd) return command(name, file);
  parser.expect(',');
  const first = parser.peek() === 'TO' ? parser.constant(1) : numeric(parser);
  return command(name, file, first, parser.accept('TO') ? numeric(parser) : undefined);
};

/** READ | WRITE | READ WRITE */
function permission(parser: Parser): number {
  const bits = (parser.accept('READ') ? Permission.read : 0) | (parser.accept('WRITE') ? Permission.write : 0);
  if (!bits) parser.fail('READ or WRITE is expected');
  return bits;
}

/** {ACCESS permission | SHARED | LOCK permission}: what the program will do with a file, and what others may not. */
function sharing(parser: Parser, mode: string): (Expression | undefined)[] {
  let access: number | undefined, denies: number | undefined;
  while (['ACCESS', 'SHARED', 'LOCK'].includes(parser.peek())) {
    if (parser.accept('ACCESS')) access = permission(parser);
    else denies = parser.take().text === 'LOCK' ? permission(parser) : Permission.none;
  }
  if (mode !== 'RANDOM' && access === (mode === 'INPUT' ? Permission.write : Permission.read))
    parser.fail(`this ACCESS does not allow ${mode}`);
  return [access, denies].map((bits) => (bits === undefined ? undefined : parser.constant(bits)));
}

export const IO_PARSERS: StatementParsers = {
  PRINT: (parser) => print(parser, optionalFile(parser)),
  LPRINT: (parser) => print(parser, 'printer'),
  INPUT: (parser) => input(parser, false),
  LINE: (parser) => (parser.accept('INPUT') ? input(parser, true) : graphicsLine(parser)),
  GET: getOrPut,
  PUT: getOrPut,
  KILL: pathCommand,
  CHDIR: pathCommand,
  MKDIR: pathCommand,
  RMDIR: pathCommand,
  LOCK: lockOrUnlock,
  UNLOCK: lockOrUnlock,
  FILES: (parser) => command('FILES', parser.isAtEnd ? undefined : textual(parser)),
  RESET: (parser) => (parser.expectEnd(), command('CLOSE')),
  CLOSE: (parser) => command('CLOSE', ...(parser.isAtEnd ? [] : parser.listUpToError(() => fileNumber(parser)))),

  /** WRITE [# number ,] [value {(, | ;) value}] */
  WRITE(parser) {
    const [file, values] = [optionalFile(parser), [] as Expression[]];
    if (!parser.isAtEnd)
      do values.push(expression(parser));
      while (parser.accept(',') || parser.accept(';'));
    return { kind: 'write', file, values };
  },

  /** NAME old AS new */
  NAME(parser) {
    const name = textual(parser);
    parser.expect('AS');
    return command('NAME', name, textual(parser));
  },

  /** OPEN mode, [#] number, name [, length] | OPEN name [FOR mode] [sharing] AS [#] number [LEN = length] */
  OPEN(parser) {
    const first = textual(parser);
    if (parser.accept(',')) {
      const file = fileNumber(parser);
      parser.expect(',');
      return command('OPEN', first, textual(parser), file, parser.accept(',') ? numeric(parser) : undefined);
    }
    const hasMode = parser.accept('FOR');
    if (hasMode && !['INPUT', 'OUTPUT', 'APPEND', 'RANDOM'].includes(parser.peek()))
      parser.fail('the mode is INPUT, OUTPUT, APPEND or RANDOM');
    const value = hasMode ? parser.take().text : 'RANDOM';
    const [mode, clauses] = [{ ...first, kind: 'string', value } as const, sharing(parser, value)];
    parser.expect('AS');
    const [file, hasLength] = [fileNumber(parser), parser.accept('LEN')];
    if (hasLength) parser.expect('=');
    return command('OPEN', mode, first, file, hasLength ? numeric(parser) : undefined, ...clauses);
  },

  /** FIELD [#] number {, width AS reference} */
  FIELD(parser) {
    const file = fileNumber(parser);
    const fields = [];
    while (parser.accept(',')) {
      const width = numeric(parser);
      parser.expect('AS');
      fields.push({ width, target: stringVariable(parser) });
    }
    return { kind: 'field', file, fields };
  },
};
