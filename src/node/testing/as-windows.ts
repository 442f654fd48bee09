/**
 * Preloaded, it has the command, and each thread that it starts, meet what Node does on Windows, after libuv's `src/win`:
 * - `process.kill` ends a process outright, or does not know the signal;
 * - a direct read of standard input blocks, and nothing stops it;
 * - a signal comes only from the console. SIGHUP stands for the closing of its window.
 * It also marks what is written to standard output as plain bytes, which a console would take to be in its code page.
 */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';

Object.defineProperty(process, 'platform', { value: 'win32' });

const { kill } = process;
process.kill = (pid, signal = 'SIGTERM') => {
  if (signal === 0) return kill(pid, signal);
  if (['SIGINT', 'SIGTERM', 'SIGQUIT', 'SIGKILL'].includes(signal)) return kill(pid, 'SIGKILL');
  throw Object.assign(new Error('kill ENOSYS'), { code: 'ENOSYS' });
};

const { readSync, writeSync } = fs;
fs.writeSync = (fd, ...rest) => (fd === 1 && writeSync(fd, '<bytes>'), writeSync(fd, ...rest));

/** It outlasts Ctrl-C, and the wait for it is one that `node:vm` cannot end. */
const BLOCKING_READ = `import os, select, signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
select.select([0], [], [])
sys.stdout.buffer.write(os.read(0, int(sys.argv[1])))`;

fs.readSync = (fd, buffer, ...rest) => {
  if (fd !== 0) return readSync(fd, buffer, ...rest);
  return execFileSync('python3', ['-c', BLOCKING_READ, buffer.length], { stdio: [0, 'pipe', 2] }).copy(buffer);
};
syncBuiltinESMExports();
