/**
 * Finds subroutines for an editor's outline. BASIC does not declare where one starts or ends, or what it is called, so
 * these are guessed from the calls, the returns and the remarks.
 */
import type { SourceLine } from './diagnostic.js';
import type { LineNumber, LineReference, Routine, Word } from './outline.js';

const keyOf = ({ scope = 0, line }: LineNumber): string => `${scope} ${line}`;

/** Sorts lines into the order in which they run. */
export const byNumber = (a: LineNumber, b: LineNumber): number => (a.scope ?? 0) - (b.scope ?? 0) || a.line - b.line;

/**
 * A subroutine starts at a line that is called, and ends at the first return that none of its jumps goes beyond.
 * Failing that, it ends at its last return before the next subroutine, or else at its last line. This one ends at 130:
 *
 *     100 IF X < 0 THEN 120
 *     110 RETURN
 *     120 X = -X
 *     130 RETURN
 */
export function findSubroutines(
  numbers: readonly LineNumber[],
  references: readonly LineReference[],
  returning: ReadonlySet<SourceLine>,
  kind: Routine['kind'],
): Routine[] {
  const called = new Set(references.filter(({ role }) => role === 'call').map(keyOf));
  if (called.size === 0) return [];
  const farthestJumps = new Map<SourceLine, number>();
  for (const { role, source, line } of references)
    if (role === 'jump') farthestJumps.set(source, Math.max(line, farthestJumps.get(source) ?? 0));

  const kept = numbers.filter(({ isVoid }) => !isVoid).sort(byNumber);
  const starts = kept.flatMap((number, index) => (called.has(keyOf(number)) ? index : []));
  return starts.map((start, index) => {
    const { source, at, end, line, scope } = kept[start];
    const body = kept.slice(start, starts.at(index + 1)).filter((each) => each.scope === scope);
    let [reach, lastReturn]: [number, SourceLine?] = [line];
    for (const each of body) {
      reach = Math.max(reach, farthestJumps.get(each.source) ?? 0);
      if (!returning.has(each.source)) continue;
      lastReturn = each.source;
      if (each.line >= reach) break;
    }
    const title = `${kind === 'function' ? 'Function' : 'Subroutine'} ${line}`;
    return { source, at, end, kind, title, last: lastReturn ?? body[body.length - 1].source };
  });
}

/** How many lines are searched for a title, which may be framed by rows of stars. */
const REACH = 3;

/**
 * The title of the routine that starts at `lines[index]`. It is the words of that line's remark, or else of one in the
 * block of remarks that starts there or ends just above.
 */
export function titleRemarkOf(
  lines: readonly SourceLine[],
  index: number,
  remarks: ReadonlyMap<SourceLine, Word>,
): string | undefined {
  const isAllRemark = (line: SourceLine): boolean => /^[\s\d:]*$/.test(line.text.slice(0, remarks.get(line)?.at));
  const run = (among: SourceLine[]): SourceLine[] => {
    const end = among.findIndex((line) => !isAllRemark(line));
    return end < 0 ? among : among.slice(0, end);
  };
  const above = run(lines.slice(Math.max(0, index - REACH), index).reverse()).reverse();
  const wordsOf = (line: SourceLine): string | undefined => {
    const remark = remarks.get(line);
    const text = remark && line.text.slice(remark.at, remark.end).replace(/^(rem(ark\b)?|comm[a-z\d]*)/i, '');
    return text && /[\p{L}\d](.*[\p{L}\d)"?!])?/u.exec(text)?.[0];
  };
  return [lines[index], ...run(lines.slice(index, index + REACH)), ...above].map(wordsOf).find(Boolean);
}
