import { DIRECT_LINE, type Fault, type Messages, Placeholder, Severity } from '../../../../runtime/abi/faults.js';
import { Tidying } from '../../../../runtime/abi/layouts.js';
import { messagesOf } from '../../../lowering/messages.js';
import type { Code } from '../../../source/codes.js';
import type { DartmouthDialect } from '../shared/syntax/dialect.js';
import { COMMON_FORMS, type Form } from '../shared/syntax/forms.js';

/** An error in the form of section 4 of the manual, with its cause in words. */
export function beysikError(number: string, cause: string, line: number | string = DIRECT_LINE): string {
  return `BAS ${number} ERROR IN LINE ${line === DIRECT_LINE ? '****' : line}: ${cause}`;
}

const FAULTS: Partial<Record<Fault, [string, string]>> = {
  nextWithoutFor: ['0010', 'NEXT has no open loop, or a loop with no passes has no NEXT'],
  outOfRoom: ['0026', 'not enough memory for the arrays'],
  overflow: ['010C', 'overflow'],
  powerOverflow: ['010C', 'overflow'],
  divisionByZero: ['010F', 'division by zero'],
  unsetVariable: ['0111', 'the variable has no value'],
  subscript: ['0114', 'array index outside its bounds'],
  loopsTooDeep: ['0115', 'loops are nested more than 12 deep'],
  callsTooDeep: ['0116', 'too many function calls at once: a function may not refer to itself'],
  undefinedFunction: ['0117', 'the function is not defined'],
  functionArguments: ['0118', 'the number of arguments differs from the number of parameters'],
  outOfData: ['0119', 'there is no such datum'],
  undeclaredArray: ['011B', 'an array in MAT must be in a DIM'],
  arrayShape: ['011C', 'the dimensions do not fit the MAT operation'],
  badNumberReply: ['011D', `"${Placeholder.detail}" is not a number`],
  endOfInput: ['011D', 'the input has ended'],
  inputLineTooLong: ['011D', 'the input line is too long'],
  missingLine: ['0122', 'transfer to a line that does not exist'],
  gosubTooDeep: ['0123', 'GOSUB is nested too deep'],
  returnWithoutGosub: ['0124', 'RETURN without GOSUB'],
  unsetElement: ['0126', 'the array element has no value'],
  hugeTangent: ['0201', 'TAN of a huge angle'],
  tangentPole: ['0202', 'TAN of an odd multiple of pi/2'],
  hugeAngle: ['0203', 'SIN or COS of a huge angle'],
  expOverflow: ['0204', 'EXP overflows'],
  negativeRoot: ['0206', 'SQR of a negative number'],
  powerOfNegative: ['0207', 'a negative number to a fractional power'],
  negativePowerOfZero: ['0207', 'zero to a negative power'],
  zeroPowerOfZero: ['0207', 'zero to the power zero'],
  logOfZero: ['0208', 'LOG of zero'],
  logOfNegative: ['0208', 'LOG of a negative number'],
  singularMatrix: ['0210', 'the matrix is singular'],
  inverseTooLarge: ['0211', 'the matrix is larger than 30 by 30'],
  diskFull: ['0224', 'output failed: no space left on the disk'],
  ioError: ['0224', 'input or output failed'],
  needsCompiler: ['001C', 'FETCH needs the compiler, which a built module lacks: use basjit run on the source'],
};

const MESSAGES: Messages = {
  ...messagesOf(Severity.fatal, FAULTS, ([number, cause]) =>
    beysikError(number, cause + Placeholder.cause, Placeholder.line),
  ),
  tooMuchInput: {
    severity: Severity.warning,
    text: `More numbers than INPUT in line ${Placeholder.line} takes: the rest are ignored`,
  },
  doubtfulInput: {
    severity: Severity.dialogue,
    text: `Doubtful input in line ${Placeholder.line}${Placeholder.cause}; retype it\n`,
  },
};

/** The manual's number for each compile-time error that has one of its own. */
const ERROR_NUMBERS: Partial<Record<Code, string>> = {
  'missing-line-number': '0001',
  'invalid-line-number': '0001',
  'invalid-target': '0002',
  'unknown-statement': '0003',
  'invalid-read-list': '0004',
  'invalid-expression': '0005',
  'invalid-definition': '0006',
  'unclosed-string': '0007',
  'invalid-constant': '0008',
  'unknown-builtin': '0009',
  'builtin-arguments': '0009',
  'incomplete-statement': '000A',
  'invalid-dim': '000B',
  'duplicate-function': '000C',
  'invalid-print-list': '000D',
  'type-mismatch': '000E',
  'invalid-loop-variable': '0010',
  'misplaced-comparison': '0011',
  'invalid-comparison': '0012',
  'line-too-long': '0015',
  'invalid-book-name': '0017',
  'needs-line-number': '001B',
  'invalid-fetch': '001C',
  'unclosed-parenthesis': '0021',
  'unopened-parenthesis': '0022',
  'misplaced-comma': '0022',
  'wrong-dimensions': '0023',
  'duplicate-array': '0024',
  'too-complex': '0025',
  'arrays-too-large': '0026',
  'invalid-character': '0220',
};
const ANY_OTHER_ERROR = '0027';

const FORMS: Form[] = [
  ...COMMON_FORMS,
  'fetch',
  'mat',
  'restore',
  'severalParameters',
  'multipleAssignment',
  'optionalLet',
  'thenGoto',
  'ifGoto',
  'inputPrompts',
  'restoreNumber',
  'rndArgument',
  'doubleStar',
  'brackets',
  'reversedRelations',
  'notEqualSigns',
  'innerSigns',
  'doubledQuotes',
  'sharedNames',
  'lateDeclarations',
  'recursion',
  'jumpsIntoLoops',
  'indentation',
  'splitLineNumbers',
  'emptyLines',
  'freeSpacing',
  'anyCharacter',
  'optionalEnd',
];

/** BEYSIK, after I. G. Orlov's handbook of 1979. */
export const beysik: DartmouthDialect = {
  title: 'BEYSIK',
  forms: new Set(FORMS),
  tolerated: new Set(['end', 'innerEnd', 'remarksAfterEnd', 'bareRnd', 'upArrow', 'bareFunctions', 'longExponents']),
  quotes: `'"`,
  precedence: 'powerFirst',
  limits: { lineLength: 64, countsBlanks: true, lineNumber: 9999, loopDepth: 12, inverseOrder: 30 },
  sortsLines: true,
  lateErrors: new Set(['function-arguments', 'undefined-function', 'undefined-line']),
  hugeConstants: 'error',
  describe: (code, message, line) => beysikError(ERROR_NUMBERS[code] ?? ANY_OTHER_ERROR, message, line),
  subscripts: 'round',
  onOutOfRange: 'next',
  loops: 'dynamic',
  detectsUnset: true,
  data: 'cyclic',
  input: 'unprompted',
  matrices: 'fixed',
  padsStrings: false,
  functionFaults: 'caller',
  printing: {
    format: 'formatBeysik',
    zoneLine: 64,
    tab: 'printTabStandard',
    blankAfterNumber: true,
    stopNotice: 'STOP AT',
  },
  settings: ({ strict }) => ({
    messages: MESSAGES,
    margin: 0,
    zoneWidth: 16,
    tidyLines: Tidying.always,
    strict,
    zeroToZero: 1,
    zeroToNegative: 0,
  }),
};
