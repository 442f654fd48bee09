import { type Fault, type Message, type Messages, Placeholder, Severity } from '../../runtime/abi/faults.js';

/** What the faults that no manual knows are called, in every dialect. */
export const HOST_FAULTS = {
  fileNotAllowed: 'Outside the folders that the program may use (allow one with --dir)',
  fileReadOnly: 'Cannot write into file',
  cannotOpen: 'Could not open file',
  fileName: 'Invalid file name',
  diskFull: 'No space left on the disk',
  ioError: 'I/O error',
} as const satisfies Partial<Record<Fault, string>>;

/** Messages of one severity, each made by `word` from its entry in `causes`. */
export function messagesOf<T>(
  severity: Message['severity'],
  causes: Partial<Record<Fault, T>>,
  word: (cause: T) => string,
): Messages {
  return Object.fromEntries(Object.entries(causes).map(([fault, cause]) => [fault, { severity, text: word(cause) }]));
}

export const DECIMAL_COMMA: Message = {
  severity: Severity.dialogue,
  text: `A comma separates values: if "${Placeholder.detail}" has a decimal comma, write a point instead\n`,
};
