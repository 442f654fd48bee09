import { buildSource, runModule } from './harness.js';

/** The same program in each family. Each is built once, and gives its output without the blanks around numbers. */
export function readers(gwbasic, multics) {
  return Object.entries({ gwbasic, multics }).map(([dialect, source]) => {
    const { bytes } = buildSource(source, { dialect });
    return (contents) => {
      const run = runModule(bytes, { files: { 'd.csv': contents } });
      const rows = run.stdout.trimEnd().split('\n');
      return {
        ...run,
        dialect,
        rows: rows.map((row) =>
          row
            .replace(/ *\| */g, '|')
            .trim()
            .replace(/\b0\./g, '.'),
        ),
      };
    };
  });
}
