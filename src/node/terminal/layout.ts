/** What the terminal's rows are to show of a frame. */
import type { Frame } from '../../../runtime/host/screen.js';

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

export interface Row {
  /** Rows with the same key look the same. */
  readonly key: string;
  readonly isBlank: boolean;
  /** Its characters, with the escape codes for their colours. */
  render(): string;
}

export interface Layout {
  readonly rows: Row[];
  readonly cursor: Pick<Frame['cursor'], 'row' | 'column'>;
}
