/** Gives a line's text as LIST shows it and SAVE writes it. */
import { CODE_PAGE_437 } from '../../../../../runtime/abi/microsoft/code-page.js';
import { type Diagnostic, positionIn } from '../../../../source/diagnostic.js';
import { tokenAt } from '../../../../source/span.js';
import type { Token } from '../../shared/syntax/token.js';
import { KEYWORDS } from './keywords.js';
import { MAX_LINE_NUMBER } from './tokenized.js';
import { type ListingLine, tokenize } from './tokens.js';

/** The control codes that code page 437 has pictures for, except the tab. */
const CONTROLS = /(?![\0\t\x80-\x9f])\p{Cc}/gu;

/**
 * A line as text. A control code would end the line or steer a terminal, so it becomes the picture that the PC had for
 * it, which in a string is read back as the same code. Outside strings and DATA, a line feed or return becomes a blank.
 */
export function listLine(line: ListingLine): { text: string; warning?: Diagnostic } {
  // Read as a constant, the line's number would take the D of a DATA for its exponent.
  const tokens = tokenize(line, line.text.search(/[^\s\d]|$/));
  const isInLiteral = (index: number): boolean =>
    tokens.some(({ kind, at, end }) => (kind === 'string' || kind === 'data') && at <= index && index < end);
  const text = line.text.replace(CONTROLS, (control, index: number) =>
    '\n\r'.includes(control) && !isInLiteral(index) ? ' ' : CODE_PAGE_437[control.charCodeAt(0)],
  );
  if (!line.storedTokens) return { text };
  // In a text, a number alone would delete its line.
  return { text: /^\d+\s*$/.test(text) ? `${text}:` : text, warning: beyondText(line, tokens) };
}

/** A warning if a tokenized line holds something that its text cannot express. */
function beyondText(line: ListingLine, tokens: readonly Token[]): Diagnostic | undefined {
  if (parseInt(line.text) > MAX_LINE_NUMBER)
    return {
      ...positionIn(line, tokenAt(line.text, 0)),
      severity: 'warning',
      code: 'invalid-line-number',
      message: `Only a tokenized file can have a line above ${MAX_LINE_NUMBER}, so this text will not load`,
      hint: 'run "basjit renumber" on the file first',
    };
  const name = tokens.find(({ kind, text }) => kind === 'name' && KEYWORDS.has(text.replace(/[%!#]$/, '')));
  return (
    name && {
      ...positionIn(line, name),
      severity: 'warning',
      code: 'reserved-name',
      message: `${name.text} was a name to the BASIC that saved this file, and in a text it is a keyword`,
      hint: 'give it another name in the text',
    }
  );
}
