/**
 * Desugars ON KEY and its kin into ordinary statements, so that the flow analysis need not know of events. Wherever a
 * program may loop or has waited, a poll is inserted. It calls a dispatcher that is added after the last line:
 *
 *     IF <an event is due> THEN GOSUB 65536
 *     …
 *     65536 ON <the event's handler> GOTO 100, 200: RETURN
 *
 * A poll lets the handler change any variable, which defeats the optimizer. So an inner FOR loop that only computes
 * along an array, and is therefore soon over, leaves polling to the loop around it.
 *
 * A bare RESUME can close a loop too, but may go to any statement, so it makes that call itself: see
 * `ControlFlowGraph.calleesOf`.
 */
import { Event } from '../../../../../runtime/abi/microsoft/layouts.js';
import { constantOf, type Expression, termsOf } from '../../shared/syntax/tree.js';
import { stemOf } from '../../shared/syntax/types.js';
import { nextMatches, pairLoops } from './pairing.js';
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

/** The stems of the names that a computing statement assigns. A name with a suffix may mean the same as one without. */
function stemsAssignedBy(statement: Statement): string[] {
  const targets = statement.kind === 'let' ? [statement.target] : statement.kind === 'swap' ? statement.targets : [];
  return targets.map(({ name }) => stemOf(name));
}

/** Whether an expression is sure to keep its value while only the names with these stems change. */
function isInvariant(expression: Expression, changing: readonly string[]): boolean {
  const holds = (each: Expression): boolean => isInvariant(each, changing);
  switch (expression.kind) {
    case 'number':
      return true;
    case 'variable':
      return !changing.includes(stemOf(expression.name));
    case 'element':
      return !changing.includes(stemOf(expression.name)) && expression.subscripts.every(holds);
    case 'negate':
      return holds(expression.operand);
    case 'binary':
      return holds(expression.left) && holds(expression.right);
    default:
      return false;
  }
}

/**
 * Whether a FOR's body only computes, and before any jump has a subscript that moves with the counter, and so must soon
 * leave its bounds. `A(I + K)` is such a subscript, but `A(I - 8 * INT(I / 8))` is not.
 */
function walksAnArray({ variable, step }: Statement<'for'>, body: readonly Statement[]): boolean {
  const computes = (each: Statement): boolean => COMPUTING.has(each.kind) && !wantsPollAfter(each);
  if (!body.every(computes) || (step && Math.abs(constantOf(step) ?? 0) < 1)) return false;
  const [counter, assigned] = [stemOf(variable.name), body.flatMap(stemsAssignedBy)];
  const movesWithCounter = (subscript: Expression): boolean => {
    const [term, ...others] = termsOf(subscript).filter((each) => !isInvariant(each, [counter, ...assigned]));
    return term?.kind === 'variable' && term.name === variable.name && others.length === 0;
  };
  const firstJump = body.findIndex(({ kind }) => kind === 'if' || kind === 'goto');
  const uses = body.slice(0, firstJump + 1 || undefined).flatMap((each) => each.uses);
  return (
    !assigned.includes(counter) && uses.some((use) => use.kind === 'element' && use.subscripts.some(movesWithCounter))
  );
}

/** The FORs whose loops need no poll. */
function unpolledLoops(statements: readonly Statement[]): Set<Statement> {
  const unpolled = new Set<Statement>();
  // RESUME NEXT lets a loop go on when its subscript is out of bounds.
  if (statements.some((each) => each.kind === 'resume' && each.skips)) return unpolled;
  const { partners } = pairLoops(statements);
  // A NEXT that pairs with no FOR can bring a loop round by way of any code.
  const strayNexts = statements.flatMap((each, index) => (each.kind === 'next' && !partners.has(index) ? each : []));
  let outerEnd = -1;
  statements.forEach((statement, index) => {
    const end = partners.get(index) ?? -1;
    const isInner = statement.kind === 'for' && index < end && end < outerEnd;
    outerEnd = Math.max(outerEnd, end);
    if (!isInner || strayNexts.some((next) => nextMatches(next, statement))) return;
    if (walksAnArray(statement, statements.slice(index + 1, end))) unpolled.add(statement);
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
