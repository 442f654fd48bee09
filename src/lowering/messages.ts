import { type Fault, type Message, type Messages, Placeholder, Severity } from '../../runtime/abi/faults.js';

/** What the faults that no manual knows are called, in every dialect. */
export const HOST_FAULTS = {
  fileNotAllowed: 'Not among the files that the program may use (allow its folder with --dir)',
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

/** The cause of a subscript that is out of bounds. It is the first number, and a `highest` that varies is the second. */
export function subscriptCause(array: string, axis: number, rank: number, lowest: number, highest?: number): string {
  const which = rank === 1 ? 'the subscript' : `subscript ${axis + 1}`;
  return `${which} of ${array} is ${Placeholder.first}, and its bounds are ${lowest} to ${highest ?? Placeholder.second}`;
}

/** The subscripts of an element, where they are a cause's numbers. */
export const SUBSCRIPTS = [Placeholder.first, Placeholder.second];

export const DECIMAL_COMMA: Message = {
  severity: Severity.dialogue,
  text: `A comma separates values: if "${Placeholder.detail}" has a decimal comma, write a point instead\n`,
};
