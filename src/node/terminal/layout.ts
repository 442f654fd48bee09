/** A layout is a frame fitted to the terminal's rows. `text-layout.ts` and `picture-layout.ts` each make one. */
import type { Frame } from '../../../runtime/host/screen.js';

export interface Size {
  readonly columns: number;
  readonly rows: number;
}

export interface Row {
  /** Rows with the same key look the same, so a row whose key has not changed need not be drawn again. */
  readonly key: string;
  readonly isBlank: boolean;
  /** The row's characters, with the escape codes for their colours. */
  render(): string;
}

export interface Layout {
  readonly rows: Row[];
  readonly cursor: Pick<Frame['cursor'], 'row' | 'column'>;
}
