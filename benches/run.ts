/** `npm run bench` measures everything; `npm run bench -- fft matrices` only the programs and groups named. */
import { cpus } from 'node:os';
import { benchDirectMode, benchSieves } from './dialects.js';
import { benchEditor } from './editor.js';
import { benchMatrices } from './matrices.js';
import { benchPrograms } from './programs.js';
import { benchSessions } from './sessions.js';
import { benchScaling, benchStartUp } from './start-up.js';

const GROUPS = {
  matrices: benchMatrices,
  dialects: benchSieves,
  direct: benchDirectMode,
  sessions: benchSessions,
  'start-up': benchStartUp,
  scaling: benchScaling,
  editor: benchEditor,
};

const names = process.argv.slice(2);
const isWanted = (name: string): boolean => names.length === 0 || names.includes(name);

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
benchPrograms((name) => isWanted('programs') || isWanted(name));
for (const [name, bench] of Object.entries(GROUPS)) if (isWanted(name)) await bench();
