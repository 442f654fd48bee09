import { type Messages, Placeholder, Severity } from '../../../../runtime/abi/faults.js';
import { Tidying } from '../../../../runtime/abi/layouts.js';
import { DECIMAL_COMMA, HOST_FAULTS, messagesOf } from '../../../lowering/messages.js';
import type { DartmouthDialect } from '../shared/syntax/dialect.js';
import { COMMON_FORMS, type Form, PERIOD_SPELLINGS } from '../shared/syntax/forms.js';

const { line, detail, cause } = Placeholder;
const located = (text: string): string => `${text} in ${line}`;

const MESSAGES: Messages = {
  ...messagesOf(
    Severity.warning,
    {
      divisionByZero: 'Division by zero',
      overflow: 'Overflow',
      expOverflow: 'Overflow',
      powerOverflow: 'Overflow',
      tangentPole: 'Overflow',
      negativePowerOfZero: 'Negative power of zero',
      badTab: 'TAB argument less than one',
    },
    located,
  ),
  ...messagesOf(
    Severity.fatal,
    {
      diskFull: HOST_FAULTS.diskFull,
      ioError: HOST_FAULTS.ioError,
      negativeRoot: 'Square root of negative number',
      logOfZero: 'Log of zero',
      logOfNegative: 'Log of negative number',
      powerOfNegative: 'Fractional power of negative number',
      subscript: 'Subscript out of bounds',
      onRange: 'ON evaluated out of range',
      missingLine: 'Attempt to transfer to missing line',
      returnWithoutGosub: 'RETURN before GOSUB',
      gosubTooDeep: 'GOSUB nested beyond maximum depth',
      callsTooDeep: 'Function calls beyond maximum depth',
      outOfData: 'Out of data',
      datumType: 'String datum read into a numeric variable',
      outOfRoom: 'Out of room',
      stringTooLong: 'String too long',
      endOfInput: 'End of input',
      inputLineTooLong: 'Input line too long',
    },
    (text) => located(text) + cause,
  ),
  ...messagesOf(
    Severity.dialogue,
    {
      tooLittleInput: 'Not enough input',
      tooMuchInput: 'Too much input',
      badNumberReply: `Incorrect numeric input "${detail}"`,
      badStringReply: `Incorrect string input "${detail}"`,
    },
    (text) => `${located(text)}, retype the whole reply\n`,
  ),
  decimalComma: DECIMAL_COMMA,
};

const FORMS: Form[] = [
  ...COMMON_FORMS,
  'end',
  'option',
  'randomize',
  'restore',
  'sgn',
  'strings',
  'tabItems',
  'bareRnd',
  'bareFunctions',
  'longExponents',
];

/** What the standard forbids, but can have only one meaning. */
const RELAXATIONS: Form[] = [
  'pos',
  'optionalLet',
  'freeSpacing',
  'anyCharacter',
  'innerSigns',
  'doubledQuotes',
  'digitStringNames',
  'stringOrder',
  'severalParameters',
  'ifGoto',
  'sharedNames',
  'lateDeclarations',
  'jumpsIntoLoops',
  'emptyLines',
  'lineZero',
  'innerEnd',
];

const MARGIN = 80;

/** Minimal BASIC, after ECMA-55 of 1978. */
export const ecma55: DartmouthDialect = {
  title: 'Minimal BASIC',
  forms: new Set(FORMS),
  tolerated: new Set([...PERIOD_SPELLINGS, ...RELAXATIONS]),
  quotes: '"',
  precedence: 'powerFirst',
  limits: { lineLength: 72, countsBlanks: true, lineNumber: 9999, loopDepth: Infinity },
  sortsLines: false,
  lateErrors: new Set(),
  hugeConstants: 'overflow',
  subscripts: 'round',
  onOutOfRange: 'fault',
  loops: 'lexical',
  detectsUnset: false,
  data: 'single',
  input: 'whole',
  matrices: 'resizing',
  padsStrings: false,
  functionFaults: 'caller',
  printing: { format: 'formatMinimal', zoneLine: MARGIN, tab: 'printTabStandard', blankAfterNumber: false },
  settings: ({ strict }) => ({
    messages: MESSAGES,
    margin: MARGIN,
    zoneWidth: 16,
    tidyLines: Tidying.always,
    strict,
    maxString: strict ? 18 : undefined,
    zeroToZero: 1,
    zeroToNegative: Number.MAX_VALUE,
  }),
};
