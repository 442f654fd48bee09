import type { LanguageOptions, Settings } from '../../../../lowering/target.js';
import type { Code } from '../../../../source/codes.js';
import type { Form } from './forms.js';

/** Everything in which the descendants of Dartmouth BASIC differ. Code asks about these fields, never for a dialect's name. */
export interface DartmouthDialect {
  readonly title: string;
  /** What the manual has. */
  readonly forms: ReadonlySet<Form>;
  /** What is accepted besides, except under `--strict`. */
  readonly tolerated: ReadonlySet<Form>;

  readonly quotes: string;
  /** Divides the statements of a line. */
  readonly separator?: string;
  /** Starts a remark in the middle of a line. */
  readonly remarkSign?: string;
  /** `signFirst`: `-2^2` is 4, and `^` groups to the right. `powerFirst`: it is -4, and `^` groups to the left. */
  readonly precedence: 'signFirst' | 'powerFirst';
  /** The manual's limits, which `--strict` enforces. */
  readonly limits: {
    readonly lineLength: number;
    readonly countsBlanks: boolean;
    readonly lineNumber: number;
    readonly loopDepth: number;
    readonly inverseOrder?: number;
  };
  /** Whether lines may come in any order, as they do from a keyboard. */
  readonly sortsLines: boolean;
  /** Mistakes that wait until they are run into, and get only a warning before. */
  readonly lateErrors: ReadonlySet<'function-arguments' | 'undefined-function' | 'undefined-line'>;
  /** Whether a constant that is too large is an error, or an overflow when it is used. */
  readonly hugeConstants: 'error' | 'overflow';
  /** Words a compile-time message in the dialect's way. */
  readonly describe?: (code: Code, message: string, lineNumber: number | undefined) => string;

  readonly subscripts: 'floor' | 'round';
  readonly onOutOfRange: 'fault' | 'next';
  /** `lexical`: `for` and `next` pair up in the text. `dynamic`: as they are run. */
  readonly loops: 'lexical' | 'dynamic';
  /** Whether reading a variable that has no value is a fault. */
  readonly detectsUnset: boolean;
  /** `byType`: a pool of numbers and one of strings. `single`: one pool, of both. `cyclic`: numbers, over and over. */
  readonly data: 'byType' | 'single' | 'cyclic';
  /** `byValue`: only a bad value is asked for again. `whole`: the whole reply is. `unprompted`: no dialogue. */
  readonly input: 'byValue' | 'whole' | 'unprompted';
  /** `resizing`: from index 1, and the target takes the result's bounds. `fixed`: whole declared arrays. */
  readonly matrices: 'resizing' | 'fixed';
  readonly padsStrings: boolean;
  /** Which line a fault inside a function is reported at. */
  readonly functionFaults: 'definition' | 'caller';
  readonly printing: {
    readonly format: 'formatMultics' | 'formatMinimal' | 'formatBeysik';
    /** The width within which zones start, if a comma past the last one ends the line at once. */
    readonly zoneLine?: number;
    readonly tab: 'printTabForward' | 'printTabStandard';
    readonly blankAfterNumber: boolean;
    /** What `stop` prints before its line number. */
    readonly stopNotice?: string;
  };
  settings(options: LanguageOptions): Settings;
}

/** A dialect as the options have set it up. */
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
