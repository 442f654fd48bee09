/**
 * An outline tells where a program's line numbers, names and keywords are in its text. Every dialect makes one, so that
 * renumbering and the language server need to know no grammar.
 */
import type { Diagnostic, SourceLine } from './diagnostic.js';
import type { Span } from './span.js';

/** An outline has all that could be parsed, even if other lines have errors. Each list is in the order of the text. */
export interface Outline {
  /** The number that each line starts with. */
  readonly numbers: readonly LineNumber[];
  readonly references: readonly LineReference[];
  readonly names: readonly NameUse[];
  readonly routines: readonly Routine[];
  /** Keywords, built-ins, constants and remarks. None overlaps another, a number, a reference or a name. */
  readonly words: readonly Word[];
  /** Errors for what makes renumbering unsafe, such as a computed jump, and warnings for what it cannot follow. */
  readonly doubts: readonly Diagnostic[];
  /** The highest number that a line may have. */
  readonly maxLineNumber: number;
  readonly minLineNumber: number;
  /** How many characters a line may gain, where the dialect limits that. */
  roomOn?(line: SourceLine): number;
}

/** A span together with its line. Its indices count from the start of the file's own line, indentation included. */
export interface SourceSpan extends Span {
  /** The same object that was analysed, so that lines can be compared by identity and used as keys. */
  readonly source: SourceLine;
}

export interface LineNumber extends SourceSpan {
  readonly line: number;
  /** Which numbering the line belongs to, where subprograms number their lines afresh. It is absent for the first. */
  readonly scope?: number;
  /** Whether the program drops this line, because a later line has the same number or this one only deletes a line. */
  readonly isVoid?: boolean;
}

export interface LineReference extends LineNumber {
  /** A `mention` names a line without going there, as `RESTORE 100` and `ERL = 100` do. */
  readonly role: 'jump' | 'call' | 'mention';
  /** Which lines the number picks, if it need not be a line's own. `LIST 100-200` has a `from` and an `upTo`. */
  readonly picks?: 'equal' | 'from' | 'upTo';
  /** Whether a 0 here would have a special meaning and name no line, as in `ON ERROR GOTO 0`. */
  readonly isNeverZero?: boolean;
}

export interface NameUse extends SourceSpan {
  /** Identifies the thing that is named: all its uses have this key however they are spelt, and nothing else has. */
  readonly key: string;
  readonly kind: 'variable' | 'array' | 'parameter' | 'function' | 'subprogram';
  readonly role: 'declaration' | 'assignment' | 'use';
}

/** A subroutine, function or subprogram. The span is its name, or for a subroutine the number of its first line. */
export interface Routine extends SourceSpan {
  readonly title: string;
  readonly kind: 'subroutine' | 'function' | 'subprogram';
  /** The words of the remark that titles the routine, if there is one. */
  readonly remark?: string;
  readonly last: SourceLine;
}

export interface Word extends SourceSpan {
  readonly kind: 'keyword' | 'builtin' | 'number' | 'string' | 'remark';
}
