/** Prints a Markdown table a row at a time, since each row takes a while. */
export function table(...headings: string[]): (...cells: string[]) => void {
  const widths = headings.map((heading, at) => Math.max(heading.length, at === 0 ? 44 : 10));
  const row = (...cells: string[]): void =>
    console.log(`| ${widths.map((width, at) => (cells[at] ?? '').padEnd(width)).join(' | ')} |`);
  console.log();
  row(...headings);
  row(...widths.map((width) => '-'.repeat(width)));
  return row;
}

export const milliseconds = (seconds: number): string => `${(1000 * seconds).toFixed(seconds < 0.02 ? 1 : 0)} ms`;
export const times = (ratio: number): string => `${ratio.toFixed(ratio < 100 ? 2 : 0)}×`;
export const mebibytes = (bytes: number): string => `${(bytes / 2 ** 20).toFixed(0)} MiB`;
