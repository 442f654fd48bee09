/**
 * The dialect record. Multics BASIC, Minimal BASIC and BEYSIK all descend from Dartmouth BASIC, and share one parser,
 * checker and lowering. Each describes itself in a `DartmouthDialect`, in its own `dialect.ts`. Shared code asks about
 * a field of that record, and never for the dialect's name.
 *
 * The parser knows the union of the three grammars. Each optional piece of syntax is a `Form`, and on meeting one the
 * parser calls `require`, which reports an error unless the dialect allows it:
 *
 *     if (scanner.sees('**')) scanner.require('doubleStar');
 *
 * So a construct from another dialect is refused by name, and not as a bare syntax error. The other fields choose among
 * meanings for the same syntax, such as whether `A(1.7)` is element 1 or 2.
 */
import type { LanguageOptions, Settings } from '../../../../lowering/target.js';
import type { Code } from '../../../../source/codes.js';
import type { Form } from './forms.js';

export interface DartmouthDialect {
  readonly title: string;
  /** The forms that the dialect's manual has. */
  readonly forms: ReadonlySet<Form>;
  /** Further forms that are accepted, except under `--strict`. */
  readonly tolerated: ReadonlySet<Form>;

  /** The characters that can enclose a string. */
  readonly quotes: string;
  /** The character between statements, if a line may have several. */
  readonly separator?: string;
  /** The character that starts a remark in the middle of a line, if there is one. */
  readonly remarkSign?: string;
  /** `signFirst`: `-2^2` is 4, and `^` groups to the right. `powerFirst`: it is -4, and `^` groups to the left. */
  readonly precedence: 'signFirst' | 'powerFirst';
  /** The manual's limits, which `--strict` enforces. */
  readonly limits: {
    readonly lineLength: number;
    /** Whether blanks count towards `lineLength`. */
    readonly countsBlanks: boolean;
    readonly lineNumber: number;
    readonly loopDepth: number;
    /** The order of the largest matrix that can be inverted. */
    readonly inverseOrder?: number;
  };
  /** Whether lines may come in any order, as they do from a keyboard. */
  readonly sortsLines: boolean;
  /** Mistakes that get only a warning at compile time, and are faults if the run reaches them. */
  readonly lateErrors: ReadonlySet<'function-arguments' | 'undefined-function' | 'undefined-line'>;
  /** Whether a constant that is too large is an error, or an overflow when it is used. */
  readonly hugeConstants: 'error' | 'overflow';
  /** Rewords a compile-time error in the dialect's style. */
  readonly describe?: (code: Code, message: string, lineNumber: number | undefined) => string;

  /** How a subscript, or the selector of `on`, becomes an integer. */
  readonly subscripts: 'floor' | 'round';
  /** Whether `on x goto` faults or goes on to the next statement when x picks no line. */
  readonly onOutOfRange: 'fault' | 'next';
  /** `lexical`: `for` and `next` pair up in the text. `dynamic`: as they are run. */
  readonly loops: 'lexical' | 'dynamic';
  /** Whether reading a variable that has no value is a fault. */
  readonly detectsUnset: boolean;
  /**
   * How `read` draws on `data`. `byType`: numbers and strings are in separate pools. `single`: one pool holds both.
   * `cyclic`: there are only numbers, and the first comes again after the last.
   */
  readonly data: 'byType' | 'single' | 'cyclic';
  /**
   * How `input` treats a bad reply. `byValue`: it asks again from the bad value on. `whole`: it asks for the whole
   * reply again. `unprompted`: it prints no `?`, and a value that is not a number is a fault.
   */
  readonly input: 'byValue' | 'whole' | 'unprompted';
  /**
   * What `mat` works on. `resizing`: the elements from index 1, and the target takes the bounds of the result. `fixed`:
   * whole declared arrays, whose bounds never change.
   */
  readonly matrices: 'resizing' | 'fixed';
  /** Whether a comparison pads the shorter string with blanks. */
  readonly padsStrings: boolean;
  /** Whether a fault inside a `def` is reported at the definition or at the line that called it. */
  readonly functionFaults: 'definition' | 'caller';
  readonly printing: {
    /** The library routine that formats a number. */
    readonly format: 'formatMultics' | 'formatMinimal' | 'formatBeysik';
    /** If this is given, a comma ends the line at once when no zone starts within this width. */
    readonly zoneLine?: number;
    /** The library routine for `tab`. */
    readonly tab: 'printTabForward' | 'printTabStandard';
    readonly blankAfterNumber: boolean;
    /** What `stop` prints before its line number. */
    readonly stopNotice?: string;
  };
  /** The run-time messages, and the other settings of the library. */
  settings(options: LanguageOptions): Settings;
}

/** A dialect together with the options, such as `--strict`, that modify it. */
export interface Language extends LanguageOptions {
  readonly dialect: DartmouthDialect;
}

export const languageOf = (dialect: DartmouthDialect, { strict, extended }: LanguageOptions): Language => ({
  dialect,
  strict,
  extended,
});

export function allows({ dialect, strict }: Language, form: Form): boolean {
  return dialect.forms.has(form) || (!strict && dialect.tolerated.has(form));
}
