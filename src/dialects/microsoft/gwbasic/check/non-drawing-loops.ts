/** Finds where a picture could stay unshown: a host hears of strokes only now and then, and from the strokes themselves. */
import { type Command, constantOf } from '../../shared/syntax/tree.js';
import type { Statement } from '../syntax/tree.js';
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
export function nonDrawingLoops(program: CheckedProgram): Map<number, number> {
  const {
    listing: { statements },
    flow,
    subroutines,
  } = program;
  const loops = new Map<number, number>();
  if (!statements.some((statement) => draws(statement) || leavesText(statement))) return loops;
  const ends = new Map<number, number>();
  const drawing = drawingSubroutines(program);
  let lastStroke = -1;
  statements.forEach((statement, index) => {
    if (draws(statement) || subroutines.calledBy(index) & drawing) lastStroke = index;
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

/** Those that draw, or call one that does. */
function drawingSubroutines({ listing, subroutines }: CheckedProgram): bigint {
  const { owners, calls } = subroutines;
  let drawing = listing.statements.reduce((all, each, index) => (draws(each) ? all | owners[index] : all), 0n);
  for (let before = 0n; before !== drawing;) {
    before = drawing;
    for (const call of calls) if (subroutines.calledBy(call) & drawing) drawing |= owners[call];
  }
  return drawing;
}
