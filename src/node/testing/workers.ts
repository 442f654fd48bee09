/** Preloaded into the command line: each start of a thread is noted on standard error, and fails if `WORKERS` says how. */
import { writeSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import threads from 'node:worker_threads';

threads.Worker = class extends threads.Worker {
  constructor(script, options) {
    writeSync(2, 'a thread starts\n');
    if (process.env.WORKERS === 'refused') throw new Error('no more threads');
    super(process.env.WORKERS === 'broken' ? 'throw new Error("no room")' : script, options);
  }
};
syncBuiltinESMExports();
