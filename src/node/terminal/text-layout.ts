import { type Frame, looksOf, runsOf } from '../../../runtime/host/screen.js';
import { colourCode, type Depth, depthForText } from './colours.js';
import type { Layout, Row, Size } from './layout.js';

/**
 * Lays out the text grid cell for cell. If the terminal is too short, blank rows are dropped first, and then the rows
 * at the top. The cursor's row always stays.
 */
export function layOutText(frame: Frame, size: Size, depth: Depth): Layout {
  const { cells, columns, colours, cursor } = frame;
  const bytes = Buffer.from(cells.buffer, cells.byteOffset, cells.length);
  const palette = colours.join();
  const codeFor = (attribute: number, isPaper: boolean): string =>
    colourCode(colours[attribute], isPaper, depthForText(colours[attribute], depth));
  const style = (attribute: number): string => {
    const { ink, paper, blinks } = looksOf(frame.picture ? attribute & 15 : attribute);
    const codes = depth > 1 ? [codeFor(ink, false), codeFor(paper, true)] : [paper && 7, ink > 8 && 1];
    return `\x1b[${[0, ...[...codes, blinks && 5].filter(Boolean)].join(';')}m`;
  };
  const rows = Array.from({ length: frame.rows }, (_, row): Row => {
    const contents = bytes.toString('latin1', 2 * row * columns, 2 * (row + 1) * columns);
    return {
      key: palette + contents,
      get isBlank() {
        return isBlank(Buffer.from(contents, 'latin1'), columns);
      },
      render: () =>
        runsOf(frame, row, size.columns).reduce((line, { text, attribute }) => line + style(attribute) + text, ''),
    };
  });
  const atCursor = rows[cursor.row];
  for (let row = rows.length - 1; row >= 0 && rows.length > size.rows; row--)
    if (rows[row] !== atCursor && rows[row].isBlank) rows.splice(row, 1);
  const first = Math.max(0, Math.min(rows.length - size.rows, rows.indexOf(atCursor)));
  return { rows: rows.slice(first, first + size.rows), cursor: { ...cursor, row: rows.indexOf(atCursor) - first } };
}

/** Whether a row's cells have nothing but blanks on black. */
const isBlank = (cells: Uint8Array, columns: number): boolean =>
  runsOf({ cells, columns }, 0).every(({ text, attribute }) => text.trim() === '' && looksOf(attribute).paper === 0);
