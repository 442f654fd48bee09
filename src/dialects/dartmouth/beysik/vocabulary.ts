import type { Vocabulary } from '../../../source/vocabulary.js';
import { COMMON_BUILTINS, COMMON_KEYWORDS } from '../shared/vocabulary.js';

export const vocabulary: Vocabulary = {
  keywords: {
    ...COMMON_KEYWORDS,
    LET: ['[LET] v = v = … = x', 'Gives one or more variables or elements a value.'],
    ON: ['ON x GOTO line, …', 'Jumps to the line that x, rounded, picks. Outside the list, goes on to the next line.'],
    DATA: ['DATA number, …', 'Adds numbers for READ. After the last of all comes the first again.'],
    RESTORE: ['RESTORE [n]', 'Makes the first datum, or the nth, the next to be read.'],
    INPUT: ['INPUT item, …', 'Prints each string on a line of its own, and reads a number for each variable.'],
    PRINT: ['PRINT item; item, …', 'Writes values. A comma moves to the next of four zones of 16 columns.'],
    MAT: ['MAT A = B * C', 'Adds, subtracts, multiplies or inverts whole arrays, each of which must be in a DIM.'],
    FETCH: [
      "FETCH [a, b] 'BOOK' [, line]",
      "Replaces lines a to b, or all, by a book's, and goes on with the values kept.",
    ],
    STOP: ['STOP', 'Prints STOP AT and the line, and stops. CONTINUE goes on from the next.'],
    END: ['END', 'As a command, leaves direct mode. In a program it ends the run, and --strict refuses it.'],
  },
  builtins: {
    ...COMMON_BUILTINS,
    RND: ['RND(x)', 'The next random number between 0 and 1. x is ignored.'],
    INV: ['MAT A = INV(B)', 'The inverse of a matrix. A singular one is error 0210.'],
  },
  commands: {
    RUN: ['RUN [line]', 'Unsets all values and runs the program. From a given line, it keeps them.'],
    CONTINUE: ['CONTINUE', 'Goes on after STOP, an error or Ctrl-C.'],
    LIST: ['LIST [a [, b]]', 'Shows lines as they were typed. LIST S shows the next 15.'],
    CLEAR: ['CLEAR [a, b]', 'Removes the program and all values, or only lines a to b. CLEAR V unsets the values.'],
    RENUMBER: ['RENUMBER [first] [, step]', 'Numbers the lines afresh, and rewrites the jumps to them.'],
    TRACE: ['TRACE ON | TRACE OFF', 'Whether the number of each line is printed before it runs.'],
    SELECT: ['SELECT PRINT', 'Also adds all output to the file that --printer names.'],
    LOAD: ["LOAD [P] 'BOOK'", "Replaces the program by a book. With P, adds the book's lines and keeps the values."],
    SAVE: ["SAVE 'BOOK' [, a [, b]]", 'Writes the program, or its lines from a to b, as a book.'],
  },
};
