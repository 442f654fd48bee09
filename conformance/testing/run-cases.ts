import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import loadWabt from 'wabt';
import { allCases, checkOutcome, standsAlone } from './cases.js';
import { buildSource, runSource } from './harness.js';
import { runOnWasi } from './plain-wasi.js';

const wabt = await loadWabt();

/** Makes a test of each case in a dialect's folder. Each dialect has a file that calls this, so that they run side by side. */
export function testCases(dialect) {
  for (const { name, expected, options: given } of allCases().filter(({ options }) => options.dialect === dialect)) {
    test.serial(name, (t) => {
      for (const optimize of [true, false]) {
        const options = { ...given, optimize };
        const executable = checkRun(t, expected, options);
        // A called file must do the same when it is compiled during the run.
        if (Object.keys(options.files).some((file) => file.endsWith('.basic')))
          checkRun(t, expected, { ...options, linksCallees: false });
        if (expected.status !== 2) checkBuilt(t, expected, options, executable);
      }
    });
  }
}

function checkRun(t, expected, options) {
  const { status, diagnostics, executable, output, files } = runSource(expected.source, options);
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  const listed = errors.map(({ line, column, message }) => `${line}:${column}: error: ${message}\n`).join('');
  const read = (file) => Buffer.from(files.get(file) ?? '(no such file)').toString();
  checkOutcome(t, expected, { status, output: listed + output, read }, options.optimize ? 'run' : 'run --no-optimize');
  return executable;
}

/** `run` and `build` make different modules only of a program that names another. Blanks may be anywhere in a keyword. */
const mayLink = (source) => /call|chain|run|load/i.test(source.replace(/\s/g, ''));

function checkBuilt(t, expected, options, executable) {
  const isSame = executable instanceof Uint8Array && !mayLink(expected.source);
  const built = isSame ? { bytes: executable, analysis: {} } : buildSource(expected.source, options);
  if (built.bytes) t.notThrows(() => validate(built.bytes));
  if (!standsAlone(built, options)) return;
  const { status, output, folder } = runOnWasi(t, built.bytes, options);
  const read = (file) => readFileSync(join(folder, file), 'utf8');
  checkOutcome(t, expected, { status, output, read }, 'built, on node:wasi');
}

function validate(bytes) {
  const module = wabt.readWasm(bytes, { check: true });
  try {
    module.validate();
  } finally {
    module.destroy();
  }
}
