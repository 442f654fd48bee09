/** TRON and TROFF. Only a program that has a TRON, or that may be entered with one in force, has any of this code. */
import { TRACE_ADDRESS } from '../../../../../runtime/abi/layouts.js';
import type { Scope } from '../../shared/lower/expressions/scope.js';
import type { CheckedProgram } from '../check/program.js';
import { MAX_LINE_NUMBER } from '../syntax/tokenized.js';
import type { Body } from './body.js';
import type { Unit } from './unit.js';

/**
 * The word at `TRACE_ADDRESS` is 0 when tracing is off, 1 when it is on, and this when it is on but the next line is
 * not to be shown. RUN, CLEAR and CHAIN leave it alone.
 */
const SKIPS = 2;

export function switchTrace({ builder, unit }: Scope<Unit>, isOn: boolean): void {
  if (unit.mayTrace) builder.store(TRACE_ADDRESS, builder.i32(Number(isOn)));
}

function startsLine({ listing }: CheckedProgram, index: number): boolean {
  const statement = listing.statements[index];
  return listing.indexOf(statement) === index && statement.line <= MAX_LINE_NUMBER && statement.kind !== 'endOfText';
}

/** WEND returns to the middle of its WHILE's line and not to the start, so the line's number is not shown again. */
export function skipTrace({ builder, unit }: Scope<Unit>, index: number): void {
  if (unit.mayTrace && startsLine(unit.program, index))
    builder.store(TRACE_ADDRESS, builder.op('mul', builder.load('i32', TRACE_ADDRESS), SKIPS));
}

export function traceLine(body: Body): void {
  const { builder, unit, index } = body;
  const { mayTrace, program } = unit;
  if (!mayTrace || !startsLine(program, index)) return;
  const scope = body.scopeAt(index, program.entrance.table);
  const trace = builder.load('i32', TRACE_ADDRESS);
  builder.when(trace, () => {
    builder.when(builder.op('ne', trace, SKIPS), () => {
      const screen = scope.call('gwScreen');
      scope.call('gwPutText', screen, scope.text(`[${program.listing.statements[index].line}]`));
      scope.call('gwEndPrint', screen);
    });
    builder.store(TRACE_ADDRESS, builder.i32(1));
  });
}
