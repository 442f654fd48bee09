/**
 * Finds where a picture could stay unshown for a long time. Drawing statements tell the host of changes only now and
 * then, so the last strokes before a loop that draws nothing would not appear until the loop ended:
 *
 *     10 LINE (0, 0)-(99, 99)
 *     20 GOTO 20
 *
 * Lowering has the picture shown on entry to each such loop.
 */
import { type Command, constantOf } from '../../shared/syntax/tree.js';
import type { Statement } from '../syntax/tree.js';
import type { CheckedProgram } from './program.js';

const STROKES = new Set<Command>(['PSET', 'LINE', 'CIRCLE', 'PAINT', 'DRAW', 'PUT (', 'VIEW', 'POKE']);
const draws = (statement: Statement): boolean => statement.kind === 'command' && STROKES.has(statement.name);

/** Whether a statement may choose a graphics mode, in which printed text is shown no sooner than strokes are. */
const leavesText = (statement: Statement): boolean =>
  statement.kind === 'command' &&
  statement.name === 'SCREEN' &&
  !!statement.args[0] &&
  constantOf(statement.args[0]) !== 0;

/** Maps the first statement of each outermost non-drawing loop to its last. A program without graphics has none. */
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

/** The set of subroutines that draw, or call one that does. */
function drawingSubroutines({ listing, subroutines }: CheckedProgram): bigint {
  const { owners, calls } = subroutines;
  let drawing = listing.statements.reduce((all, each, index) => (draws(each) ? all | owners[index] : all), 0n);
  for (let before = 0n; before !== drawing;) {
    before = drawing;
    for (const call of calls) if (subroutines.calledBy(call) & drawing) drawing |= owners[call];
  }
  return drawing;
}
