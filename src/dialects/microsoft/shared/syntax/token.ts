import type { Span } from '../../../../source/span.js';
import type { Literal } from './numbers.js';

export interface Token extends Span, Partial<Literal> {
  /** A `word` is a keyword or a sign. `data` is all that follows DATA. */
  readonly kind: 'word' | 'name' | 'number' | 'string' | 'data' | 'end';
  /** In capitals, but for a string's or the data's own. */
  readonly text: string;
}
