/** Finds the dialect that a file names for itself, in a first line such as `10 REM basjit: multics`. */
import { MAX_SOURCE_BYTES } from '../../runtime/abi/limits.js';
import { LINE_END, type Source, textOf } from './decode.js';
import { type Diagnostic, type Position, positionIn } from './diagnostic.js';
import { type DialectRemark, dialectRemarkOn, firstLineOf } from './heading.js';

export function namedDialect(source: Source): (DialectRemark & { readonly position: Position }) | undefined {
  if (source.contents.length > MAX_SOURCE_BYTES) return undefined;
  const { before, line } = firstLineOf(textOf(source));
  const remark = dialectRemarkOn(line);
  const row = before.split(LINE_END).length;
  return remark && { ...remark, position: positionIn({ file: source.file, row, text: line }, remark.span) };
}

/** Returns an error if a program or a session in `dialect` has reached a file that names another dialect. */
export function otherDialectIn(source: Source, dialect: string): Diagnostic | undefined {
  const named = namedDialect(source);
  if (!named || named.name === dialect) return undefined;
  return {
    ...named.position,
    severity: 'error',
    code: 'dialect-mismatch',
    message: `This file names the dialect "${named.name}", but is used from ${dialect}`,
    hint: 'files that run together are all in one dialect',
  };
}
