/** Built modules on wasmer, which is found on the `PATH` unless `BASJIT_WASMER` names it. */
import { basename, join } from 'node:path';
import { basjit, type Command, runOnce, SCRATCH, succeeds } from './measure.js';

const NAMED = process.env.BASJIT_WASMER;
const WASMER = NAMED || 'wasmer';

export function hasWasmer(): boolean {
  const works = succeeds([WASMER, '--version']);
  if (NAMED && !works) throw new Error(`cannot run ${NAMED}: BASJIT_WASMER must be the full path of wasmer`);
  return works;
}

/** Builds `file`, and gives the command that runs its module. */
export function onWasmer(file: string): Command {
  const module = join(SCRATCH, `${basename(file)}.wasm`);
  runOnce(basjit('build', file, '-o', module), '');
  return [WASMER, 'run', '--volume', SCRATCH, '--cwd', SCRATCH, module];
}
