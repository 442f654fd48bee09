import type { Span } from '../../../../source/span.js';
import type { Literal } from './numbers.js';

export interface Token extends Span, Partial<Literal> {
  /** A `word` is a keyword or a sign. A `data` token is all the text that follows DATA. */
  readonly kind: 'word' | 'name' | 'number' | 'string' | 'data' | 'end';
  /** The text is in capitals, except in a string or a `data` token. */
  readonly text: string;
}
