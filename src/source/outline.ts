/** What renumbering and an editor need to know of a program, in any dialect. */
import type { Diagnostic, SourceLine } from './diagnostic.js';
import type { Span } from './span.js';

/** Whatever can be read is in it, though other lines do not parse. Each list is in the order of the text. */
export interface Outline {
  /** The number that each line starts with. */
  readonly numbers: readonly LineNumber[];
  readonly references: readonly LineReference[];
  readonly names: readonly NameUse[];
  readonly routines: readonly Routine[];
  /** Keywords, built-ins, constants and remarks. None overlaps another, a number, a reference or a name. */
  readonly words: readonly Word[];
  /** What makes renumbering unsafe, as errors, and what it cannot follow, as warnings. */
  readonly doubts: readonly Diagnostic[];
  /** The highest number that a line may have. */
  readonly maxLineNumber: number;
  readonly minLineNumber: number;
  /** How many characters a line may gain, where the dialect limits that. */
  roomOn?(line: SourceLine): number;
}

/** A stretch of one line. Its indices are those of the file's own line, indentation included. */
export interface Piece extends Span {
  /** The very object that was analyzed. */
  readonly source: SourceLine;
}

export interface LineNumber extends Piece {
  readonly line: number;
  /** Where subprograms number their lines afresh, which numbering it belongs to. Absent for the first. */
  readonly scope?: number;
  /** Whether the program does not keep the line that it is on: a later one replaces it, or it only deletes. */
  readonly isVoid?: boolean;
}

export interface LineReference extends LineNumber {
  /** A `mention` names a line without going there, as `RESTORE 100` and `ERL = 100` do. */
  readonly role: 'jump' | 'call' | 'mention';
  /** For a number that need not be a line's, which lines it picks: `LIST 100-200` has a `from` and an `upTo`. */
  readonly picks?: 'equal' | 'from' | 'upTo';
  /** Whether 0 in its place would name no line, as in `ON ERROR GOTO 0`. */
  readonly isNeverZero?: boolean;
}

export interface NameUse extends Piece {
  /** The same for all uses of one thing, however it is spelt, and for no other thing. */
  readonly key: string;
  readonly kind: 'variable' | 'array' | 'parameter' | 'function' | 'subprogram';
  readonly role: 'declaration' | 'assignment' | 'use';
}

/** A subroutine, function or subprogram. The piece is its name, or for a subroutine the number of its first line. */
export interface Routine extends Piece {
  readonly title: string;
  readonly kind: 'subroutine' | 'function' | 'subprogram';
  /** The remark that heads it, if it has one. */
  readonly remark?: string;
  readonly last: SourceLine;
}

export interface Word extends Piece {
  readonly kind: 'keyword' | 'builtin' | 'number' | 'string' | 'remark';
}
