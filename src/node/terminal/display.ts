/**
 * Draws frames on the terminal that is standard output, rewriting only the rows that have changed. It does not use the
 * alternate screen, so the last frame stays in view after the run.
 */
import { standardStreams, writeUnfiltered } from '../../../runtime/host/node-streams.js';
import { loadTty } from '../../../runtime/host/node-terminal.js';
import type { Frame } from '../../../runtime/host/screen.js';
import { SystemError } from '../../../runtime/host/system.js';
import type { Depth } from './colours.js';
import type { Layout, Size } from './layout.js';
import { layOutPicture } from './picture-layout.js';
import { layOutText } from './text-layout.js';

const CSI = '\x1b[';
const [RESET_STYLE, ERASE_ROW, ERASE_BELOW] = [`${CSI}0m`, `${CSI}2K`, `${CSI}J`];
const [SHOW_CURSOR, HIDE_CURSOR] = [`${CSI}?25h`, `${CSI}?25l`];
const moveTo = (row: number, column = 0): string => `${CSI}${row + 1};${column + 1}H`;

/** The size that is assumed for a terminal that does not report one. */
const USUAL_SIZE = { columns: 80, rows: 25 };

export class Display {
  private readonly output = new (loadTty().WriteStream)(1).on('error', () => undefined);
  /** Without `COLORTERM`, Node would give a terminal that it does not know no colours, and so no pictures. */
  private readonly depth = this.output.getColorDepth({ COLORTERM: 'yes', ...process.env }) as Depth;
  /**
   * What the terminal shows, with the key of each row that is up to date. It is absent until the display is taken over.
   */
  private shown: { size: Size; keys: (string | undefined)[]; scrolls: number; rowsInUse: () => number } | undefined;

  get isTakenOver(): boolean {
    return this.shown !== undefined;
  }

  show(frame: Frame): void {
    const [size, { shown, depth }] = [this.size(), this];
    const { rows, cursor }: Layout =
      frame.picture && depth > 1 ? layOutPicture(frame, frame.picture, size, depth) : layOutText(frame, size, depth);
    // What was there before, and each row that scrolls away, goes into the terminal's own history.
    const scrolled = !shown ? size.rows : frame.picture ? 0 : Math.min(frame.scrolls - shown.scrolls, frame.rows);
    const isSameSize = shown?.size.columns === size.columns && shown.size.rows === size.rows;
    const keys = isSameSize ? shown.keys.slice(scrolled) : [];
    const codes = [
      HIDE_CURSOR,
      (shown && scrolled ? moveTo(size.rows - 1) : '') + '\n'.repeat(scrolled),
      isSameSize && keys.length <= rows.length ? '' : moveTo(0) + ERASE_BELOW,
      ...rows.map((row, at) =>
        row.key === keys[at] && keys.length <= rows.length ? '' : moveTo(at) + ERASE_ROW + row.render() + RESET_STYLE,
      ),
      moveTo(cursor.row, Math.min(cursor.column, size.columns - 1)),
      frame.cursor.isShown ? SHOW_CURSOR : '',
    ];
    const rowsInUse = (): number => Math.max(cursor.row, rows.findLastIndex(({ isBlank }) => !isBlank) + 1);
    // An interrupt may come at any point of the write, so no row counts as up to date until the write is over.
    this.shown = { size, keys: [], scrolls: frame.scrolls, rowsInUse };
    command(codes.join(''));
    this.shown.keys = rows.map(({ key }) => key);
  }

  /** Shows the cursor below all that is on the screen, as far as it can go without scrolling. */
  rest(): void {
    if (this.shown) command(moveTo(Math.min(this.shown.rowsInUse(), this.shown.size.rows - 1)) + SHOW_CURSOR);
  }

  /** Leaves the terminal to whatever prints next. A later frame takes it over anew. */
  release(): void {
    if (!this.shown) return;
    const used = this.shown.rowsInUse();
    command(RESET_STYLE + (used > 0 ? `${moveTo(used - 1)}\r\n` : moveTo(0)) + ERASE_BELOW + SHOW_CURSOR);
    this.shown = undefined;
  }

  private size(): Size {
    // Node refreshes the size only on a signal, which it cannot handle while a program runs.
    (this.output as { _refreshSize?(): void })._refreshSize?.();
    const { columns, rows } = this.output;
    return columns > 0 && rows > 0 ? { columns, rows } : USUAL_SIZE;
  }
}

const command = (codes: string): void => send(1, Buffer.from(codes), writeUnfiltered);

/** Writes to the terminal, and ignores the failure if the terminal has been closed. */
export function send(fd: 1 | 2, bytes: Uint8Array, write = standardStreams.write): void {
  try {
    write(fd, bytes);
  } catch (error) {
    if (!(error instanceof SystemError)) throw error;
  }
}
