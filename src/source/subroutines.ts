/** A subroutine has no heading or end of its own, so these are guessed from the calls, the returns and the remarks. */
import type { SourceLine } from './diagnostic.js';
import type { LineNumber, LineReference, Routine, Word } from './outline.js';

const keyOf = ({ scope = 0, line }: LineNumber): string => `${scope} ${line}`;

/** The order in which lines run. */
export const byNumber = (a: LineNumber, b: LineNumber): number => (a.scope ?? 0) - (b.scope ?? 0) || a.line - b.line;

/** Each goes from a line that is called to the first return that none of its jumps passes, or else to its last before the next. */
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

/** How far a remark is looked for, past the rows of stars that frame it. */
const REACH = 3;

/** The words of the remark on the line at `index`, or else of one among the lines of remarks that it starts or follows. */
export function headingOf(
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
