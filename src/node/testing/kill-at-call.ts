/** Preloaded into the command line: kills it at the file operation whose number is `KILL_AT`, halfway if it is a write. */
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

const original = { ...fs };
let left = Number(process.env.KILL_AT);

for (const name of ['writeFileSync', 'writeSync', 'ftruncateSync', 'fsyncSync', 'renameSync', 'rmSync', 'unlinkSync']) {
  fs[name] = (target, ...rest) => {
    if (target === 1 || target === 2 || --left !== 0) return original[name](target, ...rest);
    if (name.startsWith('write')) original[name](target, rest[0].slice(0, rest[0].length >> 1));
    process.kill(process.pid, 'SIGKILL');
  };
}
syncBuiltinESMExports();
