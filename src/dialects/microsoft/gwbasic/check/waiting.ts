/**
 * Tells a program that only waits for a key from one that works between its polls, so that the first can sleep:
 *
 *     10 IF INKEY$ = "" THEN 10              ' waits
 *     20 N = N + 1: IF INKEY$ = "" THEN 20   ' works
 *
 * At run time, a counter holds the number of polls since the program last made progress (see `Polls`). This file finds
 * the statements that must reset the counter, and the loops that only empty the keyboard's buffer.
 */
import type { Builtin } from '../../shared/syntax/builtins.js';
import { type Command, constantOf, type Expression } from '../../shared/syntax/tree.js';
import { isString } from '../../shared/syntax/types.js';
import type { Statement } from '../syntax/tree.js';
import { reachedFrom } from './graph.js';
import type { CheckedProgram } from './program.js';

/**
 * A statement `works` if it makes progress, which zeroes the count of polls. It `watches` if it reads something that
 * changes by itself, such as TIMER, which holds the count at `Polls.idle`.
 */
export type Activity = 'works' | 'watches';

/** Repeating one of these statements makes no progress, unless `activityOf` finds some in its operands. */
const IDLE_KINDS = new Set<Statement['kind']>([
  ...(['remark', 'data', 'if', 'else', 'goto', 'on', 'gosub', 'return', 'while', 'wend'] as const),
  ...(['print', 'let', 'overwrite', 'justify', 'onError', 'onEvent', 'restore', 'def', 'deftype'] as const),
]);
const IDLE_COMMANDS = new Set<Command>([
  ...(['LOCATE', 'COLOR', 'CLS', 'SCREEN', 'WIDTH', 'VIEW PRINT', 'PALETTE', 'KEY', 'KEY ON'] as const),
  ...(['BEEP', 'SOUND', 'PLAY', 'DEF SEG', 'POKE', 'switchEvent', 'noOp', 'TROFF'] as const),
]);
/** STR$ lets a program count in a string. */
const WORKING = new Set<Builtin>(['RND', 'INPUT$', 'STR$']);
const WATCHING = new Set<Builtin>(['TIMER', 'TIME$', 'DATE$', 'PEEK', 'PLAY']);

function activityOf({ listing, facts }: CheckedProgram, index: number): Activity | undefined {
  const statement = listing.statements[index];
  const { kind, uses, builtins } = statement;
  const isIdle = kind === 'command' ? IDLE_COMMANDS.has(statement.name) : IDLE_KINDS.has(kind);
  if (!isIdle || uses.some((use) => use.kind === 'call') || builtins.some((name) => WORKING.has(name))) return 'works';
  if (kind === 'let') {
    const isText = (each: Expression): boolean => facts.tablesAt(index).every((table) => isString(each, table));
    if (!isText(statement.target) && uses.some((use) => use !== statement.target && !isText(use))) return 'works';
  }
  return kind !== 'print' && builtins.some((name) => WATCHING.has(name)) ? 'watches' : undefined;
}

/**
 * Whether a statement sounds a note outside any loop that only waits. A tune that polls after each bar makes progress.
 */
function advancesTune(
  { listing, flow }: CheckedProgram,
  own: readonly (Activity | undefined)[],
  index: number,
): boolean {
  const statement = listing.statements[index];
  if (statement.kind !== 'command' || !['SOUND', 'PLAY'].includes(statement.name)) return false;
  const idleAfter = (from: number): number[] => (own[from] === 'works' ? [] : flow.successors[from]);
  return !reachedFrom(flow.successors[index], idleAfter).has(index);
}

const polls = (statement: Statement): boolean =>
  statement.builtins.includes('INKEY$') || (statement.kind === 'if' && statement.condition.kind === 'event');

/** The activity of each statement that can follow a poll with no work between. No other can change the count. */
export function activitiesAfterPolls(program: CheckedProgram): Map<number, Activity> {
  const { listing, flow, subroutines } = program;
  const { statements } = listing;
  const following = (index: number): number[] => {
    const statement = statements[index];
    const callers = statement.kind === 'return' && !statement.target ? subroutines.calls : [];
    return [...flow.successors[index], ...flow.linesOf(statement), ...callers.map((call) => call + 1)];
  };
  const sites = [...statements.keys()].filter((index) => polls(statements[index]));
  const activities = new Map<number, Activity>();
  if (sites.length === 0) return activities;
  const own = statements.map((_, index) => activityOf(program, index));
  reachedFrom([...sites.flatMap(following), ...flow.handlers], (index) => {
    const activity = advancesTune(program, own, index) ? 'works' : own[index];
    if (activity) activities.set(index, activity);
    return activity === 'works' ? [] : following(index);
  });
  return activities;
}

const isInkey = (expression: Expression): boolean => expression.kind === 'builtin' && expression.name === 'INKEY$';

/** Whether a condition is one of the usual ways to say that a key is not empty. */
function saysPressed(condition: Expression, isKey: (expression: Expression) => boolean): boolean {
  const isLength = (each: Expression): boolean => each.kind === 'builtin' && each.name === 'LEN' && isKey(each.args[0]);
  const compares = (each: Expression, operators: string[]): boolean =>
    each.kind === 'binary' &&
    operators.includes(each.operator) &&
    (each.right.kind === 'string'
      ? each.right.value === '' && isKey(each.left)
      : constantOf(each.right) === 0 && isLength(each.left));
  return condition.kind === 'not'
    ? compares(condition.operand, ['='])
    : isLength(condition) || compares(condition, ['<>', '>']);
}

/** Whether the INKEY$ in a statement is in a loop that does nothing but empty the keyboard's buffer. */
export function discardsKeys({ listing, flow }: CheckedProgram, site: number): boolean {
  const { statements } = listing;
  const isPassedOver = (index: number): boolean => {
    const statement = statements[index];
    if (statement.kind === 'if') return statement.condition.kind === 'event';
    return ['remark', 'goto', 'wend'].includes(statement.kind);
  };
  /** The first statement from `first` on that does anything. */
  const landing = (first: number): number =>
    [...reachedFrom([first], (index) => (isPassedOver(index) ? flow.successors[index].slice(-1) : []))].pop() as number;

  const statement = statements[site];
  const variable = statement.kind === 'let' && isInkey(statement.value) ? statement.target.name : undefined;
  const isKey = (each: Expression): boolean => isInkey(each) || (each.kind === 'variable' && each.name === variable);
  const test = variable ? landing(site + 1) : site;
  const testing = statements[test];
  if (testing.kind === 'next') return landing((flow.pairing.partners.get(test) ?? test) + 1) === site;
  return 'condition' in testing && saysPressed(testing.condition, isKey) && landing(test + 1) === site;
}
