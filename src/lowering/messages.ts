/** Helpers for a dialect's table of run-time messages, and the wording that dialects share. */
import { type Fault, type Message, type Messages, Placeholder, Severity } from '../../runtime/abi/faults.js';

/** The wording of faults that come from a modern host, and so are in no dialect's manual. */
export const HOST_FAULTS = {
  fileNotAllowed: 'Not among the files that the program may use (allow its folder with --dir)',
  fileReadOnly: 'Cannot write into file',
  cannotOpen: 'Could not open file',
  fileName: 'Invalid file name',
  diskFull: 'No space left on the disk',
  ioError: 'I/O error',
} as const satisfies Partial<Record<Fault, string>>;

/** Builds the messages of one severity. `word` turns each entry of `causes` into the text of its message. */
export function messagesOf<T>(
  severity: Message['severity'],
  causes: Partial<Record<Fault, T>>,
  word: (cause: T) => string,
): Messages {
  return Object.fromEntries(Object.entries(causes).map(([fault, cause]) => [fault, { severity, text: word(cause) }]));
}

/**
 * The text that explains a subscript that is out of bounds. At run time the subscript fills the first placeholder. If
 * `highest` is not a constant, it is left out here and fills the second.
 */
export function subscriptCause(array: string, axis: number, rank: number, lowest: number, highest?: number): string {
  const which = rank === 1 ? 'the subscript' : `subscript ${axis + 1}`;
  return `${which} of ${array} is ${Placeholder.first}, and its bounds are ${lowest} to ${highest ?? Placeholder.second}`;
}

/** Placeholders for an element's subscripts, in the text of a cause. */
export const SUBSCRIPTS = [Placeholder.first, Placeholder.second];

export const DECIMAL_COMMA: Message = {
  severity: Severity.dialogue,
  text: `A comma separates values: if "${Placeholder.detail}" has a decimal comma, write a point instead\n`,
};
