/** Go to definition, find references, highlights and the list of symbols, for line numbers and for names. */
import {
  type DocumentHighlight,
  DocumentHighlightKind,
  type DocumentSymbol,
  type Position,
  type Range,
  SymbolKind,
} from 'vscode-languageserver';
import type { LineNumber, NameUse, Outline, SourceSpan, Routine } from '../source/outline.js';
import { type Program, textOf } from './program.js';

/** The line or the named thing that the cursor points at. */
export interface Subject {
  /** The occurrence under the cursor. */
  readonly span: LineNumber | NameUse;
  /**
   * A line's own number, or a name's declarations or else its first assignment. It is empty if there is no such thing.
   */
  readonly definitions: readonly SourceSpan[];
  /** All the occurrences, the definitions included, in the order of the text. */
  readonly occurrences: readonly (LineNumber | NameUse)[];
}

export function subjectAt(program: Program, position: Position): Subject | undefined {
  const { outline } = program;
  const span = program.spanAt([...outline.numbers, ...outline.references, ...outline.names], position);
  return span && ('key' in span ? named(outline, span) : numbered(outline, span));
}

function named({ names }: Outline, span: NameUse): Subject {
  const occurrences = names.filter(({ key }) => key === span.key);
  const declarations = occurrences.filter(({ role }) => role === 'declaration');
  const assignments = occurrences.filter(({ role }) => role === 'assignment');
  return { span, occurrences, definitions: declarations.length > 0 ? declarations : assignments.slice(0, 1) };
}

function numbered({ numbers, references }: Outline, span: LineNumber): Subject {
  const isSame = ({ line, scope }: LineNumber): boolean => line === span.line && scope === span.scope;
  const definitions = numbers.filter((each) => isSame(each) && !each.isVoid);
  const occurrences = [...definitions, ...references.filter(isSame)];
  return { span, definitions, occurrences: occurrences.sort((a, b) => a.source.row - b.source.row || a.at - b.at) };
}

export function definitionsAt(program: Program, position: Position): Range[] {
  return subjectAt(program, position)?.definitions.map((span) => program.rangeOf(span)) ?? [];
}

/** An assignment is a use, even where it is all the definition that a variable has. */
export function referencesAt(program: Program, position: Position, withDeclaration: boolean): Range[] {
  const isUse = (span: LineNumber | NameUse): boolean => 'role' in span && span.role !== 'declaration';
  const occurrences = subjectAt(program, position)?.occurrences ?? [];
  return occurrences.filter((span) => withDeclaration || isUse(span)).map((span) => program.rangeOf(span));
}

export function highlightsAt(program: Program, position: Position): DocumentHighlight[] {
  const { Text, Read, Write } = DocumentHighlightKind;
  return (subjectAt(program, position)?.occurrences ?? []).map((span) => ({
    range: program.rangeOf(span),
    kind: !('key' in span) ? Text : span.role === 'use' ? Read : Write,
  }));
}

const SYMBOL_KINDS = { subroutine: SymbolKind.Method, function: SymbolKind.Function, subprogram: SymbolKind.Module };

/** A subprogram has the functions and subroutines in it as its children. */
export function symbolsOf(program: Program): DocumentSymbol[] {
  const symbols: DocumentSymbol[] = [];
  let outer: { last: number; children: DocumentSymbol[] } | undefined;
  for (const routine of program.outline.routines) {
    const symbol = symbolFor(program, routine);
    if (outer && routine.last.row <= outer.last) outer.children.push(symbol);
    else symbols.push(symbol);
    if (routine.kind === 'subprogram') outer = { last: routine.last.row, children: (symbol.children = []) };
  }
  return symbols;
}

function symbolFor(program: Program, routine: Routine): DocumentSymbol {
  const { title, remark, kind, source, last } = routine;
  const { end } = program.rangeIn(last, { at: 0, end: last.text.length });
  return {
    // The remark goes into the name, since few editors show the detail and a line number alone tells nothing. The name
    // is never blank, which one editor refuses.
    name: [title.trim() || JSON.stringify(textOf(routine)), ...(remark ? [remark] : [])].join(': '),
    detail: kind,
    kind: SYMBOL_KINDS[kind],
    range: { start: { line: source.row - 1, character: 0 }, end },
    selectionRange: program.rangeOf(routine),
  };
}
