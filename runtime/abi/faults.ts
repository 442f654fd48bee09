/** Run-time faults. The library and compiled code raise them by code, and each dialect supplies their messages. */

/** Everything that can go wrong at run time. Built modules know a fault by its index, so a new one goes at the end. */
export const FAULTS = [
  'divisionByZero',
  'overflow',
  'expOverflow',
  'powerOverflow',
  'negativeRoot',
  'logOfZero',
  'logOfNegative',
  'powerOfNegative',
  'negativePowerOfZero',
  'zeroPowerOfZero',
  'hugeAngle',
  'hugeTangent',
  'tangentPole',
  'subscript',
  'unsetVariable',
  'unsetElement',
  'onRange',
  'missingLine',
  'returnWithoutGosub',
  'nextWithoutFor',
  'loopsTooDeep',
  'gosubTooDeep',
  'callsTooDeep',
  'outOfData',
  'datumType',
  'outOfRoom',
  'stringTooLong',
  'badValue',
  'badChange',
  'badArgument',
  'functionArguments',
  'undefinedFunction',
  'arrayShape',
  'redimension',
  'undeclaredArray',
  'singularMatrix',
  'inverseTooLarge',
  'badMargin',
  'badTab',
  'badDigits',
  'emptyFormat',
  'badField',
  'halted',
  'endOfInput',
  'inputLineTooLong',
  'tooLittleInput',
  'tooMuchInput',
  'decimalComma',
  'badNumberReply',
  'badStringReply',
  'badFileInput',
  'fileNumber',
  'fileName',
  'fileType',
  'filePrecision',
  'filePointer',
  'fileDamaged',
  'fileForeign',
  'fileEncoding',
  'fileTooLarge',
  'fileVersion',
  'fileNotAllowed',
  'fileReadOnly',
  'cannotOpen',
  'diskFull',
  'ioError',
  'missingSubprogram',
  'parameterCount',
  'parameterType',
  'foreignStringArray',
  'foreignFunction',
  'foreignFile',
  'needsCompiler',
  'timeUp',
  'doubtfulInput',
  'negativeSubscript',
  'hardOverflow',
  'hardDivision',
  'numbered',
  'lostCharacter',
] as const;
export type Fault = (typeof FAULTS)[number];

export function faultCode(fault: Fault): number {
  return FAULTS.indexOf(fault);
}

export const Severity = {
  /** The program goes on. Repeats at one line are counted, not shown. */
  warning: 1,
  /** Ends the program unit, and makes the exit status 1. */
  fatal: 2,
  /** Ends the program unit because the user has asked for that. */
  halt: 3,
  /** Part of the input dialogue. The message is always shown, and supplies its own line ends. */
  dialogue: 4,
} as const;

/** Bytes in a message that the library replaces. */
export const Placeholder = {
  line: '\x01',
  /** What the fault is about: a reply, a name. */
  detail: '\x02',
  /** ` of subprogram "name"`, inside one. */
  unit: '\x03',
  /** The text of the current line and a line end, if it is a stored line. */
  lineText: '\x04',
  /** `: ` and the cause, if the fault came with one. A cause may itself hold the other placeholders. */
  cause: '\x05',
  /** The two whole numbers that a fault may come with. */
  first: '\x06',
  second: '\x07',
} as const;

/** The line of code typed in direct mode. */
export const DIRECT_LINE = -1;

export interface Message {
  readonly severity: (typeof Severity)[keyof typeof Severity];
  readonly text: string;
}

/** A fault that has no message passes silently, with its substitute value. */
export type Messages = Partial<Record<Fault, Message>>;

/**
 * Encodes the table that `CONTROL.messages` points to: a 16-bit offset for each fault (0 if it is silent), and then for
 * each message its severity, its text and a zero.
 */
export function encodeMessages(messages: Messages): Uint8Array {
  const bytes = new Array<number>(2 * FAULTS.length).fill(0);
  FAULTS.forEach((fault, code) => {
    const message = messages[fault];
    if (!message) return;
    bytes[2 * code] = bytes.length & 255;
    bytes[2 * code + 1] = bytes.length >> 8;
    bytes.push(message.severity, ...new TextEncoder().encode(message.text), 0);
  });
  return Uint8Array.from(bytes);
}
