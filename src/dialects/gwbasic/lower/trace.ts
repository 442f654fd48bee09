/** TRON and TROFF. Only a program that has a TRON, or that a session is tracing, has any of this code. */
import type { Memory, Variable } from '../../../ir/ir.js';
import type { CheckedProgram } from '../check/program.js';
import { MAX_LINE_NUMBER } from '../syntax/tokenized.js';
import type { Body } from './body.js';
import type { Scope } from './scope.js';

/** Its value is 0, 1 while lines are traced, or `SKIPS`. RUN and CLEAR leave it alone. */
export const traceVariable = (memory: Memory): Variable => ({
  name: 'TRON',
  type: 'i32',
  home: { offset: memory.persistent('TRON', 8), exposed: false },
});

const SKIPS = 2;

export function switchTrace({ builder, unit }: Scope, isOn: boolean): void {
  if (unit.isTracing) builder.set(unit.isTracing, Number(isOn));
}

function startsLine({ listing }: CheckedProgram, index: number): boolean {
  const statement = listing.statements[index];
  return listing.indexOf(statement) === index && statement.line <= MAX_LINE_NUMBER && statement.kind !== 'beyond';
}

/** WEND goes back into the line of its WHILE, and not to its start. */
export function skipTrace({ builder, unit }: Scope, index: number): void {
  const { isTracing } = unit;
  if (isTracing && startsLine(unit.program, index))
    builder.set(isTracing, builder.op('mul', builder.get(isTracing), SKIPS));
}

export function traceLine(body: Body): void {
  const { builder, unit, index } = body;
  const { isTracing, program } = unit;
  if (!isTracing || !startsLine(program, index)) return;
  const scope = body.scopeAt(index, program.entrance.table);
  builder.when(builder.get(isTracing), () => {
    builder.when(builder.op('ne', builder.get(isTracing), SKIPS), () => {
      const screen = scope.call('gwScreen');
      scope.call('gwPutText', screen, scope.text(`[${program.listing.statements[index].line}]`));
      scope.call('gwEndPrint', screen);
    });
    builder.set(isTracing, 1);
  });
}
