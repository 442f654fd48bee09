import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { assertText, parseCase } from './case-file.js';
import { ROOT } from './command.js';

/** Every conformance case: its `name`, what is `expected` of it, and the `options` to compile and run it with. */
export function allCases() {
  const folder = join(ROOT, 'conformance');
  const names = readdirSync(folder, { recursive: true }).map((name) => name.replaceAll('\\', '/'));
  return names
    .filter((name) => /^(?!released\/).*\.(basic|bas|beysik)$/.test(name))
    .sort()
    .map((name) => {
      const expected = parseCase(readFileSync(join(folder, name), 'utf8'));
      return { name, expected, options: { ...expected.options, dialect: name.split('/')[0], file: basename(name) } };
    });
}

/** Whether what `buildSource` made does all that its case expects on plain WASI. Echoing is a service of basjit's host. */
export const standsAlone = ({ analysis, linkDiagnostics }, options) =>
  !options.echo && (!analysis.live || (options.dialect === 'multics' && linkDiagnostics.length === 0));

export function checkOutcome(t, expected, { status, output, read }, how) {
  assertText(t, output, expected.output, how);
  t.is(status, expected.status, how);
  for (const [file, text] of Object.entries(expected.leaves)) assertText(t, read(file), text, `${file} after ${how}`);
}
