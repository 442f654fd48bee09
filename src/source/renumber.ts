/**
 * Renumbering, for any dialect. It works from a program's `Outline`, which says where each line number and each
 * reference to one is written, and it returns edits to the text. The `renumber` command, the editor and the sessions'
 * `RENUM` and `RENUMBER` all use it.
 */
import { type Diagnostic, inSourceOrder, isError, positionIn, type SourceLine } from './diagnostic.js';
import { NumberMap, type Numbering } from './number-map.js';
import type { LineNumber, LineReference, Outline, SourceSpan } from './outline.js';

export interface RenumberOptions extends Numbering {
  /** With `warning`, a jump to a line that does not exist is left as it is. */
  readonly missingLines?: 'error' | 'warning';
  /** Whether every number is written without leading zeros or inner blanks, even one whose value does not change. */
  readonly normalizes?: boolean;
}

export interface Edit {
  readonly span: SourceSpan;
  readonly text: string;
}

export interface Renumbering {
  /** Each line's new number by its old one. If subprograms restart their numbers, this has only the first scope. */
  readonly numbers: ReadonlyMap<number, number>;
  /** The edits, in no particular order. There are none if there is an error. */
  readonly edits: readonly Edit[];
  /** These include the outline's `doubts`. An error among them means that renumbering is refused. */
  readonly diagnostics: readonly Diagnostic[];
}

/** Lines are numbered in the order of their old numbers, not of the text. Lines that shared a number still do. */
export function renumber(outline: Outline, options: RenumberOptions): Renumbering {
  const map = new NumberMap(outline.numbers, options);
  const edits = editsFor(outline, map, options);
  const misfit = outOfRange(outline, map, options) ?? becomesZero(outline, map) ?? tooLong(outline, edits, options);
  const missing = outline.references.flatMap((reference) => missingLine(reference, map, options) ?? []);
  const diagnostics = inSourceOrder([...outline.doubts, ...missing, ...(misfit ? [misfit] : [])]);
  return { numbers: map.first, edits: diagnostics.some(isError) ? [] : edits, diagnostics };
}

/** The edits of each line that has any, from left to right. */
export function editsByLine(edits: readonly Edit[]): Map<SourceLine, Edit[]> {
  const byLine = new Map<SourceLine, Edit[]>();
  for (const edit of edits) {
    const { source } = edit.span;
    if (!byLine.get(source)?.push(edit)) byLine.set(source, [edit]);
  }
  for (const each of byLine.values()) each.sort((a, b) => a.span.at - b.span.at);
  return byLine;
}

/** `lines` must be the very objects that were outlined. An edited line keeps only its file and its row. */
export function applyEdits(lines: readonly SourceLine[], edits: readonly Edit[]): SourceLine[] {
  const byLine = editsByLine(edits);
  return lines.map((line) => {
    const text = byLine
      .get(line)
      ?.reduceRight((old, { span, text }) => old.slice(0, span.at) + text + old.slice(span.end), line.text);
    return text === undefined ? line : { file: line.file, row: line.row, text };
  });
}

const isPadded = ({ source, at, end }: SourceSpan): boolean => end - at > 1 && source.text[at] === '0';

function editsFor({ numbers, references }: Outline, map: NumberMap, { normalizes }: RenumberOptions): Edit[] {
  const widthOf = ({ at, end }: SourceSpan): number => end - at;
  // If a listing pads its line numbers to one width, as in 0990 and 1000, all the new ones are padded to it.
  const areAligned = numbers.some(isPadded) && numbers.every((each) => widthOf(each) === widthOf(numbers[0]));
  const edit = (span: LineNumber, line: number | undefined, isAligned: boolean): Edit[] => {
    if (normalizes) return [{ span, text: String(line ?? span.line) }];
    if (line === undefined || line === span.line) return [];
    return [{ span, text: String(line).padStart(isAligned || isPadded(span) ? widthOf(span) : 0, '0') }];
  };
  return [
    ...numbers.flatMap((number) => edit(number, map.of(number), areAligned)),
    ...references.flatMap((reference) => edit(reference, map.ofReference(reference), false)),
  ];
}

function missingLine(reference: LineReference, map: NumberMap, options: RenumberOptions): Diagnostic | undefined {
  const { source, line, picks, isVoid } = reference;
  if (isVoid || picks === 'from' || picks === 'upTo' || map.has(reference)) return undefined;
  const severity = picks ? 'warning' : (options.missingLines ?? 'error');
  const own = /^\s*0*(\d+)/.exec(source.text)?.[1];
  const clash = map.isTaken(reference)
    ? `it is left as it is, and now names the new line ${line}`
    : 'it is left as it is';
  return {
    ...positionIn(source, reference),
    severity,
    code: 'undefined-line',
    message: `${own ? `Line ${own}` : 'This line'} refers to line ${line}, which does not exist`,
    hint: severity === 'error' ? 'add that line, or name one that exists' : clash,
  };
}

const rangeError = (span: SourceSpan, message: string, hint: string): Diagnostic => ({
  ...positionIn(span.source, span),
  severity: 'error',
  code: 'numbers-do-not-fit',
  message,
  hint,
});

function outOfRange(outline: Outline, map: NumberMap, { start }: Numbering): Diagnostic | undefined {
  const { minLineNumber, maxLineNumber } = outline;
  const { moved, lastUnmoved } = map;
  if (moved.length === 0) return undefined;
  const lowest = lastUnmoved ? lastUnmoved.line + 1 : minLineNumber;
  if (start < lowest) {
    const why = lastUnmoved ? `which is not after line ${lastUnmoved.line}` : `and the lowest number is ${lowest}`;
    return rangeError(moved[0], `Line ${moved[0].line} would become ${start}, ${why}`, `start at ${lowest} or more`);
  }
  const beyond = moved.find((each) => (map.of(each) as number) > maxLineNumber);
  if (!beyond) return undefined;
  const stepFrom = (first: number): number => Math.floor((maxLineNumber - first) / Math.max(1, moved.length - 1));
  const hint =
    stepFrom(start) >= 1
      ? `from ${start}, a step of up to ${stepFrom(start)} would fit`
      : `a step of 1 would fit from ${maxLineNumber - moved.length + 1} or less`;
  const message = `Line ${beyond.line} would become ${map.of(beyond)}, and the highest number is ${maxLineNumber}`;
  return rangeError(beyond, message, hint);
}

/** Refuses to number a line 0 if a statement such as `ON ERROR GOTO` refers to it, since 0 means no line there. */
function becomesZero({ references }: Outline, map: NumberMap): Diagnostic | undefined {
  const found = references.find((each) => each.isNeverZero && map.of(each) === 0);
  return (
    found && rangeError(found, `Line ${found.line} would become 0, which here names no line`, 'start at 1 or more')
  );
}

/** The first edit of the first line that the edits would make too long. */
export function firstOverlongEdit(outline: Outline, edits: readonly Edit[]): Edit | undefined {
  const growthOf = (own: Edit[]): number =>
    own.reduce((sum, { span, text }) => sum + text.length - (span.end - span.at), 0);
  const isOverlong = ([line, own]: [SourceLine, Edit[]]): boolean =>
    growthOf(own) > Math.max(0, outline.roomOn?.(line) ?? Infinity);
  return outline.roomOn && [...editsByLine(edits)].find(isOverlong)?.[1][0];
}

function tooLong(outline: Outline, edits: readonly Edit[], options: RenumberOptions): Diagnostic | undefined {
  const span = firstOverlongEdit(outline, edits)?.span;
  if (!span) return undefined;
  const start = options.from === undefined ? 1 : options.start;
  const step = [5, 2, 1].find((each) => {
    const map = new NumberMap(outline.numbers, { ...options, start, step: each });
    return !firstOverlongEdit(outline, editsFor(outline, map, options));
  });
  const line = outline.numbers.find(({ source }) => source === span.source)?.line;
  const message = `${line === undefined ? 'This line' : `Line ${line}`} would become longer than a line may be`;
  const hint = step ? `shorten it; or from ${start}, a step of ${step} would fit` : 'shorten it';
  return { ...rangeError(span, message, hint), code: 'line-too-long' };
}
