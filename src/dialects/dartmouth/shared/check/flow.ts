import { partOf, type Problems } from '../syntax/problems.js';
import { jumpsOf, type Statement } from '../syntax/tree.js';
import { bodiesOf, lineStarts, type Unit } from './unit.js';

/**
 * Pairs each `for` with its `next`, and checks where jumps lead. `faultyLines` did not parse, but a jump to one is no
 * further error.
 */
export function checkFlow(
  unit: Unit,
  problems: Problems,
  faultyLines: ReadonlySet<number>,
  hasFaultyLoop: boolean,
): void {
  const anywhere = lineStarts(unit.all);
  for (const statements of bodiesOf(unit)) {
    const starts = lineStarts(statements);
    const isLexical = problems.language.dialect.loops === 'lexical';
    const enclosing = isLexical && !hasFaultyLoop ? pairLoops(statements, unit, problems) : [];
    statements.forEach((statement, index) => {
      for (const jump of jumpsOf(statement)) {
        const [{ line }, span] = [jump, partOf(statement, jump)];
        const target = starts.get(line);
        if (target !== undefined) {
          const loop = enclosing[target];
          const isInside =
            !loop || (loop.index < index && statement.line <= (unit.loopEnds.get(loop.statement)?.line ?? Infinity));
          if (!isInside) problems.require(span, 'jumpsIntoLoops');
        } else if (anywhere.has(line)) {
          problems.error(span, {
            code: 'jump-across-function',
            message: `Line ${line} is on the other side of a "def"`,
            hint: 'a jump cannot enter or leave a function',
          });
        } else if (!faultyLines.has(line)) {
          const problem = {
            code: 'undefined-line',
            message: `Undefined line number ${line}`,
            hint: 'add that line, or jump to one that exists',
          } as const;
          if (problems.language.dialect.lateErrors.has(problem.code)) problems.warning(span, problem);
          else problems.doubt(span, problem);
        }
      }
    });
  }
}

interface OpenLoop {
  readonly statement: Statement<'for'>;
  readonly index: number;
}

/** Fills in `unit.loopEnds`, and returns the innermost loop that each statement is in. */
function pairLoops(statements: Statement[], unit: Unit, problems: Problems): (OpenLoop | undefined)[] {
  const { strict, dialect } = problems.language;
  const open: OpenLoop[] = [];
  const depthOf = (name: string): number => open.findLastIndex(({ statement }) => statement.variable.name === name);
  const noteOn = ({ statement }: OpenLoop) => ({
    span: statement,
    message: `the loop on "${statement.variable.name}" starts here`,
  });

  const enclosing = statements.map((statement, index) => {
    const innermost = open.at(-1);
    if (statement.kind !== 'for' && statement.kind !== 'next') return innermost;
    const { name } = statement.variable;
    const [span, depth] = [partOf(statement, statement.variable), depthOf(name)];
    if (statement.kind === 'for') {
      if (depth >= 0) {
        const hint = `give this loop another variable, or end the other with "next ${name}" first`;
        problems.error(span, {
          code: 'reused-loop-variable',
          message: `"${name}" already controls a loop around this one`,
          hint,
          related: noteOn(open[depth]),
        });
        if (open.length > MAX_OPEN_LOOPS) open.splice(depth, 1);
      }
      if (strict && open.length === dialect.limits.loopDepth)
        problems.error(statement, {
          code: 'not-in-manual',
          message: '"for" statements nested too deep',
          hint: `the limit is ${open.length}, under --strict only`,
        });
      open.push({ statement, index });
    } else if (!innermost) {
      problems.error(span, {
        code: 'next-without-for',
        message: '"next" without "for"',
        hint: `add "for ${name} = …" above; a loop has one "next", and a jump to it skips the rest of a pass`,
      });
    } else {
      if (depth !== open.length - 1) {
        const hint = `the innermost loop must end first, with "next ${innermost.statement.variable.name}"`;
        problems.error(span, {
          code: 'mismatched-next',
          message: 'For-next mismatch',
          hint,
          related: noteOn(innermost),
        });
      }
      unit.loopEnds.set(open.splice(depth, 1)[0].statement, statement);
    }
    return innermost;
  });
  for (const { statement } of open)
    problems.error(statement, {
      code: 'for-without-next',
      message: '"for" without "next"',
      hint: `add "next ${statement.variable.name}" where the loop ends`,
    });
  return enclosing;
}

/** This exceeds the number of variables, so only a faulty program reaches it. It keeps the checking of one quick. */
const MAX_OPEN_LOOPS = 300;
