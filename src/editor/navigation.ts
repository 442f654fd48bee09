/** From a line number or a name to the other places that have it. */
import {
  type DocumentHighlight,
  DocumentHighlightKind,
  type DocumentSymbol,
  type Position,
  type Range,
  SymbolKind,
} from 'vscode-languageserver';
import type { LineNumber, NameUse, Outline, Piece, Routine } from '../source/outline.js';
import { type Program, textOf } from './program.js';

/** A line or a named thing. */
export interface Subject {
  /** The piece that was pointed at. */
  readonly piece: LineNumber | NameUse;
  /** A line's own number, or a name's declarations or else its first assignment. None if the program lacks it. */
  readonly definitions: readonly Piece[];
  /** With the definitions, in the order of the text. */
  readonly places: readonly (LineNumber | NameUse)[];
}

export function subjectAt(program: Program, position: Position): Subject | undefined {
  const { outline } = program;
  const piece = program.pieceAt([...outline.numbers, ...outline.references, ...outline.names], position);
  return piece && ('key' in piece ? named(outline, piece) : numbered(outline, piece));
}

function named({ names }: Outline, piece: NameUse): Subject {
  const places = names.filter(({ key }) => key === piece.key);
  const declarations = places.filter(({ role }) => role === 'declaration');
  const assignments = places.filter(({ role }) => role === 'assignment');
  return { piece, places, definitions: declarations.length > 0 ? declarations : assignments.slice(0, 1) };
}

function numbered({ numbers, references }: Outline, piece: LineNumber): Subject {
  const isSame = ({ line, scope }: LineNumber): boolean => line === piece.line && scope === piece.scope;
  const definitions = numbers.filter((each) => isSame(each) && !each.isVoid);
  const places = [...definitions, ...references.filter(isSame)];
  return { piece, definitions, places: places.sort((a, b) => a.source.row - b.source.row || a.at - b.at) };
}

export function definitionsAt(program: Program, position: Position): Range[] {
  return subjectAt(program, position)?.definitions.map((piece) => program.rangeOf(piece)) ?? [];
}

/** An assignment is a use, even where it is all the definition that a variable has. */
export function referencesAt(program: Program, position: Position, withDeclaration: boolean): Range[] {
  const isUse = (piece: LineNumber | NameUse): boolean => 'role' in piece && piece.role !== 'declaration';
  const places = subjectAt(program, position)?.places ?? [];
  return places.filter((piece) => withDeclaration || isUse(piece)).map((piece) => program.rangeOf(piece));
}

export function highlightsAt(program: Program, position: Position): DocumentHighlight[] {
  const { Text, Read, Write } = DocumentHighlightKind;
  return (subjectAt(program, position)?.places ?? []).map((piece) => ({
    range: program.rangeOf(piece),
    kind: !('key' in piece) ? Text : piece.role === 'use' ? Read : Write,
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
    // Few editors show the detail, and a number alone tells nothing. One refuses a name that is blank.
    name: [title.trim() || JSON.stringify(textOf(routine)), ...(remark ? [remark] : [])].join(': '),
    detail: kind,
    kind: SYMBOL_KINDS[kind],
    range: { start: { line: source.row - 1, character: 0 }, end },
    selectionRange: program.rangeOf(routine),
  };
}
