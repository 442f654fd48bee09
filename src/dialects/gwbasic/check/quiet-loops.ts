/** Finds where a picture could stay unshown: a host hears of strokes only now and then, and from the strokes themselves. */
import { type Command, constantOf, type Statement } from '../syntax/tree.js';
import type { CheckedProgram } from './program.js';

const STROKES = new Set<Command>(['PSET', 'LINE', 'CIRCLE', 'PAINT', 'DRAW', 'PUT (', 'VIEW', 'POKE']);
const draws = (statement: Statement): boolean => statement.kind === 'command' && STROKES.has(statement.name);

/** Whether text may be put over a picture, and is then shown no sooner than strokes are. */
const leavesText = (statement: Statement): boolean =>
  statement.kind === 'command' &&
  statement.name === 'SCREEN' &&
  !!statement.args[0] &&
  constantOf(statement.args[0]) !== 0;

/** The last statement of each outermost loop that draws nothing, by its first. A program that never draws has none. */
export function quietLoops({ listing: { statements }, flow }: CheckedProgram): Map<number, number> {
  const loops = new Map<number, number>();
  if (!statements.some((statement) => draws(statement) || leavesText(statement))) return loops;
  const ends = new Map<number, number>();
  let lastStroke = -1;
  statements.forEach((statement, index) => {
    if (draws(statement)) lastStroke = index;
    const heads = statement.kind === 'next' ? [flow.pairing.partners.get(index) ?? -1] : flow.successors[index];
    for (const head of heads) if (head <= index && head > lastStroke) ends.set(head, index);
  });
  let covered = -1;
  for (const [head, end] of [...ends].sort(([a], [b]) => a - b)) {
    if (end > covered) loops.set(head, end);
    covered = Math.max(covered, end);
  }
  return loops;
}
