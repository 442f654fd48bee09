import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import test from 'ava';
import loadWabt from 'wabt';
import { assertText, parseCase } from './testing/case-file.js';
import { buildSource, ROOT, runSource } from './testing/harness.js';
import { runOnWasi } from './testing/plain-wasi.js';

const wabt = await loadWabt();
const folder = join(ROOT, 'conformance');
const names = readdirSync(folder, { recursive: true }).filter((name) => /\.(basic|bas|beysik)$/.test(name));

for (const name of names.map((each) => each.replaceAll('\\', '/')).sort()) {
  test.serial(name, (t) => {
    const expected = parseCase(readFileSync(join(folder, name), 'utf8'));
    for (const optimize of [true, false]) {
      const options = { ...expected.options, dialect: name.split('/')[0], file: basename(name), optimize };
      checkRun(t, expected, options);
      if (expected.status !== 2) checkBuilt(t, expected, options);
    }
  });
}

function checkRun(t, expected, options) {
  const { status, diagnostics, output, files } = runSource(expected.source, options);
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  const listed = errors.map(({ line, column, message }) => `${line}:${column}: error: ${message}\n`).join('');
  const read = (file) => Buffer.from(files.get(file) ?? '(no such file)').toString();
  checkOutcome(t, expected, { status, output: listed + output, read }, options.optimize ? 'run' : 'run --no-optimize');
}

function checkBuilt(t, expected, options) {
  const { analysis, linkDiagnostics, bytes } = buildSource(expected.source, options);
  if (bytes) t.notThrows(() => validate(bytes));
  const standsAlone = !analysis.needsCompiler || (analysis.dialect === 'multics' && linkDiagnostics.length === 0);
  // Echoing is a service of basjit's own host.
  if (!standsAlone || options.echo) return;
  const { status, output, folder } = runOnWasi(t, bytes, options);
  const read = (file) => readFileSync(join(folder, file), 'utf8');
  checkOutcome(t, expected, { status, output, read }, 'built, on node:wasi');
}

function checkOutcome(t, expected, { status, output, read }, how) {
  assertText(t, output, expected.output, how);
  t.is(status, expected.status, how);
  for (const [file, text] of Object.entries(expected.leaves)) assertText(t, read(file), text, `${file} after ${how}`);
}

function validate(bytes) {
  const module = wabt.readWasm(bytes, { check: true });
  try {
    module.validate();
  } finally {
    module.destroy();
  }
}
