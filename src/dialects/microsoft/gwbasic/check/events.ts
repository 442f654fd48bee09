/**
 * Desugars ON KEY and its kin into ordinary statements, so that the flow analysis need not know of events. Wherever a
 * program may loop or has waited, a poll is inserted. It calls a dispatcher that is added after the last line:
 *
 *     IF <an event is due> THEN GOSUB 65536
 *     …
 *     65536 ON <the event's handler> GOTO 100, 200: RETURN
 *
 * A poll lets the handler change any variable, which defeats the optimizer. So an inner FOR loop that only computes along
 * an array, and is therefore soon over, leaves polling to the loop around it.
 *
 * A bare RESUME can close a loop too, but may go to any statement, so it makes that call itself: see
 * `ControlFlowGraph.calleesOf`.
 */
import { Event } from '../../../../../runtime/abi/microsoft/layouts.js';
import { constantOf, type Expression, termsOf } from '../../shared/syntax/tree.js';
import { pairLoops } from './pairing.js';
import { type Action, type LineTarget, type Statement, targetsOf } from '../syntax/tree.js';

/** The dispatcher's line number, which no file can have. */
export const DISPATCHER = 2 ** 16;
const MAX_HANDLERS = 255;

/** The lines that events lead to. The library knows each by its position in this list, from 1. */
export function handlersOf(statements: readonly Statement[]): number[] {
  const lines = new Set(statements.map(({ line }) => line));
  const named = statements.flatMap((each) =>
    each.kind === 'onEvent' && each.event !== Event.absent ? targetsOf(each) : [],
  );
  return [...new Set(named.map(({ line }) => line))].filter((line) => lines.has(line)).slice(0, MAX_HANDLERS);
}

/** A statement that the compiler adds, with an empty span at the start of the given statement. */
export const synthetic = (
  { source, line, at }: Pick<Statement, 'source' | 'line' | 'at'>,
  action: Action,
): Statement => ({
  ...action,
  source,
  line,
  at,
  end: at,
  isJoined: false,
  uses: [],
  builtins: [],
  constraints: [],
});

const eventAt = ({ at }: Statement, starts: boolean): Expression => ({ kind: 'event', starts, at, end: at });
const lineAt = ({ at }: Statement, line: number): LineTarget => ({ line, at, end: at });

function wantsPollAfter(statement: Statement): boolean {
  if (statement.kind === 'command') return ['switchEvent', 'SOUND', 'PLAY'].includes(statement.name);
  if (statement.kind === 'let') return statement.builtins.includes('INPUT$');
  return ['for', 'while', 'input'].includes(statement.kind);
}

/**
 * The lines at which a statement may start a loop again. A RETURN or RESUME to a line may close a loop that went
 * backwards by a GOSUB or by an error.
 */
function loopLinesOf(statement: Statement): number[] {
  const lines = targetsOf(statement).map(({ line }) => line);
  if (statement.kind === 'return' || statement.kind === 'resume') return lines;
  return ['goto', 'on', 'run'].includes(statement.kind) ? lines.filter((line) => line <= statement.line) : [];
}

const COMPUTING = new Set<Statement['kind']>(['let', 'swap', 'remark', 'if', 'else', 'goto']);

/** Whether a FOR's body only computes, and has the counter in a subscript before any jump. */
function walksAnArray({ variable, step }: Statement<'for'>, body: readonly Statement[]): boolean {
  const isCounter = (each: Expression): boolean => each.kind === 'variable' && each.name === variable.name;
  const computes = (each: Statement): boolean =>
    COMPUTING.has(each.kind) && !(each.kind === 'let' && (isCounter(each.target) || wantsPollAfter(each)));
  const firstJump = body.findIndex(({ kind }) => kind === 'if' || kind === 'goto');
  const uses = body.slice(0, firstJump + 1 || undefined).flatMap((each) => each.uses);
  return (
    (!step || Math.abs(constantOf(step) ?? 0) >= 1) &&
    body.every(computes) &&
    uses.some((use) => use.kind === 'element' && use.subscripts.flatMap(termsOf).some(isCounter))
  );
}

/** The FORs whose loops need no poll. */
function unpolledLoops(statements: readonly Statement[]): Set<Statement> {
  const { partners } = pairLoops(statements);
  const unpolled = new Set<Statement>();
  let outerEnd = -1;
  statements.forEach((statement, index) => {
    const end = partners.get(index) ?? -1;
    const isInner = statement.kind === 'for' && index < end && end < outerEnd;
    if (isInner && walksAnArray(statement, statements.slice(index + 1, end))) unpolled.add(statement);
    outerEnd = Math.max(outerEnd, end);
  });
  return unpolled;
}

/** Whether a statement is the start of a poll. */
export const isPoll = (statement: Statement): boolean =>
  statement.kind === 'if' && statement.condition.kind === 'event';

export function withPolls(statements: readonly Statement[], handlers: readonly number[]): Statement[] {
  const loopLines = new Set(statements.flatMap(loopLinesOf));
  const unpolled = unpolledLoops(statements);
  const poll = (beside: Statement): Statement[] => [
    synthetic(beside, { kind: 'if', condition: eventAt(beside, false), otherwise: 2 }),
    synthetic(beside, { kind: 'gosub', target: lineAt(beside, DISPATCHER) }),
  ];
  const groups = statements.map((statement, index) => [
    ...(loopLines.has(statement.line) && statements[index - 1]?.line !== statement.line ? poll(statement) : []),
    statement,
    ...(wantsPollAfter(statement) && !unpolled.has(statement) ? poll(statement) : []),
  ]);
  // An IF's distance to its ELSE branch must count the polls that now lie between.
  statements.forEach((statement, index) => {
    if (statement.kind !== 'if') return;
    const passed = groups.slice(index, index + statement.otherwise).flat();
    statement.otherwise = passed.length - passed.indexOf(statement);
  });
  const [last, first] = [
    statements[statements.length - 1],
    statements.find(({ kind }) => kind === 'onEvent') as Statement,
  ];
  const dispatcher = { ...first, line: DISPATCHER };
  const targets = handlers.map((line) => lineAt(first, line));
  return [
    ...groups.flat(),
    synthetic(last, { kind: 'endOfText' }),
    synthetic(dispatcher, { kind: 'on', value: eventAt(first, true), targets, isCall: false }),
    synthetic(dispatcher, { kind: 'return' }),
  ];
}
