import type { Profile } from '../dialects/target.js';
import { printable } from '../source/render.js';

const LINES_SHOWN = 20;
const MAX_TEXT_LENGTH = 100;

/** The lines that ran most often, with their counts. */
export function renderProfile(profile: Profile, memory: WebAssembly.Memory): string {
  const counts = new DataView(memory.buffer);
  const lines = [...profile]
    .map(([address, line]) => ({ ...line, count: counts.getFloat64(address, true) }))
    .filter(({ count, row }) => count > 0 && row > 0);
  const total = lines.reduce((sum, { count }) => sum + count, 0);
  const hasSeveralFiles = new Set(lines.map(({ file }) => file)).size > 1;
  const hottest = lines.sort((a, b) => b.count - a.count || a.row - b.row).slice(0, LINES_SHOWN);
  const width = Math.max('count'.length, String(hottest[0]?.count).length);
  const rows = hottest.map(({ count, file, text }) => {
    const share = `${((100 * count) / total).toFixed(1)}%`;
    return `${String(count).padStart(width)}  ${share.padStart(6)}  ${hasSeveralFiles ? `${file}: ` : ''}${printable(text.trim().slice(0, MAX_TEXT_LENGTH))}\n`;
  });
  return `${'count'.padStart(width)}   share  line\n${rows.join('')}`;
}
