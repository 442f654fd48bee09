import { plainName } from '../../runtime/host/memory-system.js';
import type { Profile } from '../lowering/target.js';
import type { SourceLine } from '../source/diagnostic.js';
import { printable } from '../source/render.js';

const LINES_SHOWN = 20;
const MAX_TEXT_LENGTH = 100;

/** The lines that ran most often, with their counts. */
export function renderProfile(profile: Profile, memory: WebAssembly.Memory): string {
  const lines = countedLines(profile, memory);
  const total = lines.reduce((sum, { count }) => sum + count, 0);
  const hasSeveralFiles = new Set(lines.map(({ file }) => file)).size > 1;
  const hottest = lines.sort((a, b) => b.count - a.count || a.row - b.row).slice(0, LINES_SHOWN);
  const width = Math.max('count'.length, String(hottest[0]?.count ?? 0).length);
  const rows = hottest.map(({ count, file, text }) => {
    const share = `${((100 * count) / total).toFixed(1)}%`;
    const place = hasSeveralFiles ? `${plainName(file)}: ` : '';
    return `${String(count).padStart(width)}  ${share.padStart(6)}  ${printable(place + text.trim().slice(0, MAX_TEXT_LENGTH))}\n`;
  });
  return `${'count'.padStart(width)}   share  line\n${rows.join('')}`;
}

/** The lines that ran. A line with several counts is given that of its busiest statement. */
function countedLines(profile: Profile, memory: WebAssembly.Memory): (SourceLine & { count: number })[] {
  const counts = new DataView(memory.buffer);
  const lines = new Map<string, SourceLine & { count: number }>();
  for (const [address, line] of profile) {
    const [key, count] = [`${line.row} ${line.file}`, counts.getFloat64(address, true)];
    if (line.row > 0 && count > (lines.get(key)?.count ?? 0)) lines.set(key, { ...line, count });
  }
  return [...lines.values()];
}
