/** Cuts a source file into lines, and explains a file that is no listing at all. `encoding.ts` makes the text. */
import { MAX_SOURCE_BYTES, MAX_SOURCE_LINE_LENGTH } from '../../runtime/abi/limits.js';
import { aboutFile, type Diagnostic, positionIn, type SourceLine } from './diagnostic.js';
import { decode } from './encoding.js';
import { headingOf } from './heading.js';

export interface Source {
  /** The name that diagnostics give, and whose extension may tell the dialect. */
  readonly file: string;
  readonly contents: string | Uint8Array;
}

export const LINE_END = /\r\n|\r|\n/;

const DOCUMENTS = [
  ['%PDF-', 'a PDF document'],
  ['{\\rtf', 'an RTF document'],
  ['PK\x03\x04', "a zip archive or a word processor's document"],
];

/** Returns the lines of a file, without blank ones or the heading (see `heading.ts`), or why it is not a listing. */
export function readLines(source: Source): SourceLine[] | Diagnostic {
  const { file, contents } = source;
  if (contents.length > MAX_SOURCE_BYTES) {
    return aboutFile(
      file,
      'error',
      'file-too-large',
      `Source program too large: the limit is ${MAX_SOURCE_BYTES / 2 ** 20} MiB`,
      'move data to a file, or subprograms to files of their own',
    );
  }
  const text = textOf(source);
  const document = DOCUMENTS.find(([signature]) => text.startsWith(signature))?.[1];
  if (document)
    return aboutFile(
      file,
      'error',
      'not-text',
      `This is ${document}, not a text listing`,
      'copy the program into a plain text file',
    );
  const controls = text.slice(0, 4096).match(/(?![\t\n\r\f\v])\p{Cc}/gu) ?? [];
  if (text.includes('\0') || controls.length > Math.max(4, Math.min(text.length, 4096) / 16))
    return notText(file, text);

  const lines = text.split(LINE_END).map((line, index) => ({ file, row: index + 1, text: line.replaceAll('\f', ' ') }));
  const long = lines.find((line) => line.text.length > MAX_SOURCE_LINE_LENGTH);
  if (long) {
    const message = `Line too long: the limit is ${MAX_SOURCE_LINE_LENGTH} characters`;
    return {
      ...positionIn(long, { at: MAX_SOURCE_LINE_LENGTH, end: long.text.length }),
      severity: 'error',
      code: 'line-too-long',
      message,
      hint: 'split it into several lines',
    };
  }
  const heading = headingOf(text);
  return lines.slice(heading ? heading.split(LINE_END).length : 0).filter((line) => line.text.trim() !== '');
}

export const textOf = ({ contents }: Source): string =>
  withoutPadding(typeof contents === 'string' ? contents.replace(/^\ufeff/, '') : decode(contents));

/** Trims the line ends at the end of a text, and the Ctrl-Z or NULs with which old systems filled the last block. */
export function withoutPadding(text: string): string {
  let end = text.length;
  while (end > 0 && '\0\x1a\r\n'.includes(text[end - 1])) end--;
  return text.slice(0, end);
}

function notText(file: string, text: string): Diagnostic {
  if (text.startsWith('\0asm'))
    return aboutFile(
      file,
      'error',
      'not-text',
      'This is a WebAssembly module, not a text listing',
      'give its source instead',
    );
  // Microsoft's interpreters start a tokenized file with 0xFF, and a protected one with 0xFE.
  const [kind, hint] = 'ÿþ'.includes(text[0])
    ? ['tokenized BASIC', 'save it as text from the system that wrote it, as with SAVE "NAME",A']
    : ['binary', 'if it is a tokenized program, save it as text from the system that wrote it'];
  return aboutFile(file, 'error', 'not-text', `This is a ${kind} file, not a text listing`, hint);
}
