import type { LanguageOptions, Settings } from '../../../lowering/target.js';
import type { Code } from '../../../source/codes.js';
import type { DialectName } from '../../front-end.js';
import type { BuiltinName } from '../lower/builtins.js';

export const KEYWORDS = [
  'call',
  'change',
  'data',
  'def',
  'dim',
  'end',
  'fetch',
  'file',
  'fnend',
  'for',
  'gosub',
  'goto',
  'if',
  'input',
  'let',
  'linput',
  'margin',
  'mat',
  'next',
  'on',
  'option',
  'print',
  'random',
  'randomize',
  'read',
  'rem',
  'reset',
  'restore',
  'return',
  'scratch',
  'setdigits',
  'stop',
  'sub',
  'subend',
  'time',
  'write',
] as const;
export type Keyword = (typeof KEYWORDS)[number];

/** Forms that only some dialects have. Each names itself in messages. */
export const FEATURES = {
  strings: 'A string variable',
  stringArrays: 'A string array',
  fullMatrices: 'This form of "mat"',
  digitStringNames: 'A string name with a digit',
  stringFunctions: 'A string function',
  stringOrder: 'Comparing strings by order',
  ampersand: '"&"',
  plusOnStrings: '"+" on strings',
  files: 'A file number',
  printUsing: '"print using"',
  spaceItems: '"spc"',
  tabItems: '"tab"',
  adjacentItems: 'A print item with no "," or ";" before it',
  multiLineFunctions: 'A function of several lines',
  severalParameters: 'More than one parameter',
  multipleAssignment: 'A multiple assignment',
  assignmentList: 'A list of variables before "="',
  bracketedConditions: 'A comparison in parentheses',
  bareFunctions: 'A function with no parameter',
  longExponents: 'An exponent of more than two digits',
  splitLineNumbers: 'A blank inside a line number',
  optionalLet: 'An assignment without "let"',
  onGosub: '"on … gosub"',
  onThen: '"on … then"',
  ifGoto: '"if … goto"',
  thenGoto: '"then goto"',
  inputPrompts: 'A string in "input"',
  trailingCommas: 'A trailing comma',
  restoreNumber: 'A number after "restore"',
  rndArgument: 'An argument to "rnd"',
  bareRnd: '"rnd" without an argument',
  doubleStar: '"**"',
  upArrow: '"↑"',
  brackets: 'A square bracket',
  reversedRelations: 'This spelling of a relation',
  notEqualSigns: 'This spelling of "<>"',
  innerSigns: 'A sign after an operator',
  doubledQuotes: 'A quote inside a string',
  digitArrayNames: 'An array name with a digit',
  sharedNames: 'One name for an array and a simple variable',
  lateDeclarations: 'A use before the declaration',
  recursion: 'A function that calls itself',
  jumpsIntoLoops: 'A jump into a "for" loop',
  indentation: 'A blank before the line number',
  emptyLines: 'A line number with no statement',
  lineZero: 'Line number 0',
  freeSpacing: 'This spacing',
  anyCharacter: 'This character',
  optionalEnd: 'A program without "end"',
  remarksAfterEnd: 'A remark after "end"',
  innerEnd: 'A statement after "end"',
} as const;
export type Feature = keyof typeof FEATURES;

/** Something that a dialect may have: its manual does, or basjit accepts it by default. */
export type Form = Feature | Keyword | BuiltinName;

/** Everything in which the members of the family differ. Code asks about these fields, never for a dialect's name. */
export interface FamilyDialect {
  readonly title: string;
  /** The value of `--dialect` that selects it. */
  readonly option: DialectName;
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
  readonly dialect: FamilyDialect;
  /** The rest of the family, so that a message can say whose a construct is. */
  readonly relatives: readonly FamilyDialect[];
}

export function allows({ dialect, strict }: Language, form: Form): boolean {
  return dialect.forms.has(form) || (!strict && dialect.tolerated.has(form));
}

/** The harmless spellings that period listings are full of. */
export const PERIOD_SPELLINGS: readonly Form[] = [
  'optionalEnd',
  'remarksAfterEnd',
  'indentation',
  'adjacentItems',
  'restore',
  'random',
  'rndArgument',
  'doubleStar',
  'upArrow',
  'brackets',
  'digitArrayNames',
  'left$',
  'mid$',
  'right$',
  'plusOnStrings',
  'assignmentList',
  'bracketedConditions',
];
