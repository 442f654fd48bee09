/** The report of `--profile`. Compiled code counts statements in its memory, and this file reads the counts back. */
import { normalizedPath } from '../../runtime/host/memory-system.js';
import type { Profile } from '../lowering/target.js';
import type { SourceLine } from '../source/diagnostic.js';
import { printable } from '../source/render.js';

const LINES_SHOWN = 20;
const MAX_TEXT_LENGTH = 100;

export type CountedLine = SourceLine & { count: number };

/** The lines that ran most often, with their counts. */
export function renderProfile(lines: CountedLine[]): string {
  const total = lines.reduce((sum, { count }) => sum + count, 0);
  const hasSeveralFiles = new Set(lines.map(({ file }) => file)).size > 1;
  const hottest = lines.sort((a, b) => b.count - a.count || a.row - b.row).slice(0, LINES_SHOWN);
  const width = Math.max('count'.length, String(hottest[0]?.count ?? 0).length);
  const rows = hottest.map(({ count, file, text }) => {
    const share = `${((100 * count) / total).toFixed(1)}%`;
    const place = hasSeveralFiles ? `${normalizedPath(file)}: ` : '';
    return `${String(count).padStart(width)}  ${share.padStart(6)}  ${printable(place + text.trim().slice(0, MAX_TEXT_LENGTH))}\n`;
  });
  return `${'count'.padStart(width)}   share  line\n${rows.join('')}`;
}

/** The lines that ran, added to those of `earlier` programs. A line's count is that of its busiest statement. */
export function countedLines(profile: Profile, memory: WebAssembly.Memory, earlier: CountedLine[] = []): CountedLine[] {
  const counts = new DataView(memory.buffer);
  const lines = new Map<string, CountedLine>();
  const keyOf = ({ row, file }: SourceLine): string => `${row} ${file}`;
  for (const [address, line] of profile) {
    const [key, count] = [keyOf(line), counts.getFloat64(address, true)];
    if (line.row > 0 && count > (lines.get(key)?.count ?? 0)) lines.set(key, { ...line, count });
  }
  for (const line of earlier)
    lines.set(keyOf(line), { ...line, count: line.count + (lines.get(keyOf(line))?.count ?? 0) });
  return [...lines.values()];
}
