import type { Vocabulary } from '../../../source/vocabulary.js';
import { AMERICAN_BUILTINS, AMERICAN_KEYWORDS, COMMON_BUILTINS, COMMON_KEYWORDS } from '../shared/vocabulary.js';

export const vocabulary: Vocabulary = {
  keywords: {
    ...COMMON_KEYWORDS,
    ...AMERICAN_KEYWORDS,
    ON: ['ON x GOTO line, …', 'Jumps to the line that x, rounded, picks from the list. Outside the list it is fatal.'],
    DATA: ['DATA item, …', 'Adds numbers and strings to the one pool that READ takes from.'],
    INPUT: ['INPUT v, …', 'Prompts with ? and reads a reply. One that does not fit is asked for again whole.'],
    PRINT: ['PRINT item; item, …', 'Writes values. A comma moves to the next zone of 16 columns.'],
    OPTION: ['OPTION BASE n', 'Makes n, which is 0 or 1, the lowest subscript of every array.'],
    BASE: ['OPTION BASE n', 'Gives the lowest subscript: 0 or 1.'],
    STOP: ['STOP', 'Ends the run.'],
    END: ['END', 'Ends the run. Under --strict it must be the last line.'],
  },
  builtins: {
    ...COMMON_BUILTINS,
    ...AMERICAN_BUILTINS,
    TAB: ['TAB(n)', 'In PRINT, moves to column n, counted from 1. To go back, it starts a new line.'],
  },
};
