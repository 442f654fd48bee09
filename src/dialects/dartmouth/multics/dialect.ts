import { type Message, type Messages, Placeholder, Severity } from '../../../../runtime/abi/faults.js';
import { Tidying } from '../../../../runtime/abi/layouts.js';
import { HOST_FAULTS, messagesOf } from '../../../lowering/messages.js';
import { BUILTIN_NAMES } from '../shared/syntax/builtins.js';
import type { DartmouthDialect } from '../shared/syntax/dialect.js';
import { COMMON_FORMS, type Form, PERIOD_SPELLINGS } from '../shared/syntax/forms.js';

const { line, unit, detail, cause } = Placeholder;
const where = `in ${line}${unit}`;
const located = (text: string): string => (text.includes(line) ? text : `${text} ${where}`);
const TOO_DEEP = 'Stack space exhausted, subroutine/function calls beyond maximum depth';
const NOT_FOREIGN = `cannot be passed to non-basic procedure "${detail}".  Called from ${line}${unit}`;

const MESSAGES: Messages = {
  ...messagesOf(
    Severity.warning,
    {
      divisionByZero: 'Division by zero',
      overflow: 'Overflow',
      expOverflow: 'Overflow',
      powerOverflow: 'Overflow',
      negativeRoot: 'Square root of negative number',
      logOfZero: 'Log of zero',
      logOfNegative: 'Log of negative number',
      powerOfNegative: 'Power of negative number',
      negativePowerOfZero: 'Negative power of zero',
      badDigits: 'Number of digits specified out of range',
      tooMuchInput: `Too much input ${where}, excess ignored`,
    },
    located,
  ),
  ...messagesOf(
    Severity.fatal,
    {
      ...HOST_FAULTS,
      subscript: 'Subscript out of bounds',
      onRange: 'On evaluated out of range',
      missingLine: 'Attempt to transfer to missing line',
      returnWithoutGosub: 'Return before gosub',
      gosubTooDeep: TOO_DEEP,
      callsTooDeep: TOO_DEEP,
      outOfData: 'Out of data',
      outOfRoom: 'Out of room',
      stringTooLong: 'String too long',
      badValue: 'Invalid val argument',
      badChange: 'Change error',
      functionArguments: 'Function arguments incorrect',
      arrayShape: 'Array error',
      singularMatrix: `Singular matrix ${where}: it has no inverse. To go on from that, test whether det is 0`,
      redimension: 'Redimension error',
      badMargin: 'Invalid margin',
      emptyFormat: 'Zero length print using string',
      badField: `Invalid field ${where} in print using string`,
      endOfInput: 'End-of-file',
      inputLineTooLong: 'Input line too long',
      badFileInput: 'Incorrect format for file input',
      fileNumber: 'Invalid file number',
      fileType: 'File type and usage conflict',
      filePrecision: `File type and usage conflict ${where}: its numbers have the other precision (see basjit convert-numeric-file)`,
      filePointer: 'Random file pointer invalid',
      fileDamaged: 'Damaged random-access file',
      fileForeign: 'Neither text nor a random-access file of basjit',
      fileEncoding: 'Cannot print onto the end of a UTF-16 file',
      fileVersion: 'Random-access file from a newer version of basjit',
      fileTooLarge: 'File too large',
      missingSubprogram: `Subroutine "${detail}" cannot be called from ${line}${unit}`,
      parameterCount: `Subroutine "${detail}" called with wrong number of parameters`,
      parameterType: `Subroutine "${detail}" called with wrong parameter type`,
      foreignStringArray: `A string array ${NOT_FOREIGN}`,
      foreignFunction: `A function ${NOT_FOREIGN}`,
      foreignFile: `A file ${NOT_FOREIGN}`,
      needsCompiler: `A built module cannot compile while it runs, as the call ${where} needs: use basjit run on the source`,
      timeUp: 'Time up',
    },
    located,
  ),
  ...messagesOf(Severity.halt, { halted: 'Program halted' }, located),
  ...messagesOf(
    Severity.dialogue,
    {
      tooLittleInput: `Not enough input ${where}, add more`,
      badNumberReply: `Incorrect numeric input ${where}, retype beginning with ${detail}\n`,
      badStringReply: `Incorrect string input ${where}, retype beginning with ${detail}\n`,
    },
    located,
  ),
};

const withCause = ({ severity, text }: Message): Message => ({
  severity,
  text: severity === Severity.fatal ? text + cause : text,
});

/** The messages without `--strict`. They add the cause of each fatal fault, which the original left unsaid. */
const EXPLAINED_MESSAGES: Messages = {
  ...Object.fromEntries(Object.entries(MESSAGES).map(([fault, message]) => [fault, withCause(message)])),
  doubtfulInput: { severity: Severity.dialogue, text: `Doubtful input ${where}${cause}; retype it\n` },
};

const MANUAL_MAX_LENGTH = 4095;

const FORMS: Form[] = [
  ...COMMON_FORMS,
  'call',
  'change',
  'end',
  'file',
  'fnend',
  'linput',
  'margin',
  'mat',
  'randomize',
  'reset',
  'scratch',
  'setdigits',
  'sub',
  'subend',
  'time',
  'write',
  'strings',
  'stringArrays',
  'digitStringNames',
  'stringFunctions',
  'stringOrder',
  'ampersand',
  'fullMatrices',
  'files',
  'printUsing',
  'spaceItems',
  'tabItems',
  'multiLineFunctions',
  'severalParameters',
  'bareFunctions',
  'longExponents',
  'multipleAssignment',
  'optionalLet',
  'onGosub',
  'onThen',
  'ifGoto',
  'trailingCommas',
  'bareRnd',
  'reversedRelations',
  'innerSigns',
  'doubledQuotes',
  'sharedNames',
  'lateDeclarations',
  'recursion',
  'jumpsIntoLoops',
  'emptyLines',
  'lineZero',
  'freeSpacing',
  'anyCharacter',
  ...BUILTIN_NAMES.filter((name) => !PERIOD_SPELLINGS.includes(name)),
];

/** Honeywell's Multics BASIC, after manual AM82-01 of 1981. */
export const multics: DartmouthDialect = {
  title: 'Multics BASIC',
  forms: new Set(FORMS),
  tolerated: new Set(PERIOD_SPELLINGS),
  quotes: '"',
  separator: '\\',
  remarkSign: "'",
  precedence: 'signFirst',
  limits: { lineLength: 256, countsBlanks: false, lineNumber: 99_999, loopDepth: 8 },
  sortsLines: false,
  lateErrors: new Set(['function-arguments']),
  hugeConstants: 'error',
  subscripts: 'floor',
  onOutOfRange: 'fault',
  loops: 'lexical',
  detectsUnset: false,
  data: 'byType',
  input: 'byValue',
  matrices: 'resizing',
  padsStrings: true,
  functionFaults: 'definition',
  printing: { format: 'formatMultics', tab: 'printTabForward', blankAfterNumber: false },
  settings: ({ strict, extended }) => ({
    messages: strict ? MESSAGES : EXPLAINED_MESSAGES,
    margin: 75,
    zoneWidth: 15,
    tidyLines: Tidying.always,
    strict,
    extended,
    maxString: strict ? MANUAL_MAX_LENGTH : undefined,
    maxInputLine: strict ? MANUAL_MAX_LENGTH : undefined,
    zeroToZero: 0,
    zeroToNegative: 0,
  }),
};
