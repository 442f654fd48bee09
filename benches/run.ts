/**
 * `npm run bench` measures everything, and `npm run bench -- fft matrices` only the programs and groups named. A name
 * after a group that has that program selects it there: `npm run bench -- rewritings fft heat`.
 */
import { cpus } from 'node:os';
import { benchDirectMode, benchSieves } from './dialects.js';
import { benchEditor } from './editor.js';
import { benchInterpreter } from './interpreter.js';
import { benchMatrices } from './matrices.js';
import { BENCHMARKS, benchPrograms } from './programs.js';
import { benchRewritings } from './rewritings.js';
import { benchSessions } from './sessions.js';
import { benchScaling, benchStartUp } from './start-up.js';
import { benchUnseen, UNSEEN } from './unseen.js';

interface Group {
  readonly name: string;
  readonly bench: (programs: string[]) => void | Promise<void>;
  /** Those that can be selected by name. */
  readonly programs?: string[];
}

const GROUPS: Group[] = [
  { name: 'programs', bench: benchPrograms, programs: Object.keys(BENCHMARKS) },
  { name: 'unseen', bench: benchUnseen, programs: Object.keys(UNSEEN) },
  { name: 'rewritings', bench: benchRewritings, programs: Object.keys(BENCHMARKS) },
  { name: 'matrices', bench: benchMatrices },
  { name: 'dialects', bench: benchSieves },
  { name: 'direct', bench: benchDirectMode },
  { name: 'sessions', bench: benchSessions },
  { name: 'start-up', bench: benchStartUp },
  { name: 'scaling', bench: benchScaling },
  { name: 'editor', bench: benchEditor },
  { name: 'interpreter', bench: benchInterpreter, programs: Object.keys(BENCHMARKS) },
];

/** The groups that `words` ask for, each with the programs that were named for it. */
function select(words: string[]): Map<Group, string[]> {
  const selection = new Map<Group, string[]>();
  let latest = GROUPS[0];
  for (const word of words) {
    const named = GROUPS.find(({ name }) => name === word);
    const group = named ?? [latest, ...GROUPS].find(({ programs }) => programs?.includes(word));
    if (!group)
      throw new Error(`${word} is neither a program nor a group: ${GROUPS.map(({ name }) => name).join(', ')}`);
    selection.set(group, [...(selection.get(group) ?? []), ...(named ? [] : [word])]);
    latest = named ?? latest;
  }
  return selection;
}

const words = process.argv.slice(2);
const selection = select(words.length > 0 ? words : GROUPS.map(({ name }) => name));

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
for (const [{ bench, programs = [] }, named] of selection) await bench(named.length > 0 ? named : programs);
