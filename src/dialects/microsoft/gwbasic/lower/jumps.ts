/**
 * GOTO, ON … GOTO, GOSUB, RETURN and RUN. In the main function, GOSUB and RETURN become the IR's `gosub` and
 * `gosubReturn`. In the unoptimized copy that ON ERROR adds, they are jumps, and the GOSUB stack says where to return.
 */
import { MAX_GOSUB_DEPTH } from '../../../../../runtime/abi/limits.js';
import type { Operand } from '../../../../ir/builder.js';
import { type Block, edgeTo, type Value, type Variable } from '../../../../ir/ir.js';
import { between } from '../../../../lowering/arithmetic.js';
import { lowerArgument, lowerNumber } from '../../shared/lower/expressions/expressions.js';
import type { Scope } from '../../shared/lower/expressions/scope.js';
import type { LineTarget, Statement } from '../syntax/tree.js';
import type { Body } from './body.js';
import { returnThroughSession } from './direct-mode.js';
import { leaveEvent } from './events.js';
import { dropLoops } from './loop-stack.js';
import type { Unit } from './unit.js';

/**
 * An entry of the GOSUB stack: a word for the back end's number of the call site, and one for the next statement's
 * index.
 */
const SLOT_SIZE = 8;
/** The second word has an alias class, so that a store to it is known to leave the variables alone. */
const CONTINUATION = { offset: 4, aliasClass: 'GOSUB stack' };
export const GOSUB_DEPTHS = between(0, MAX_GOSUB_DEPTH, true);

/** The block for a line, or one that fails if there is no such line. */
export function blockOfLine(body: Body, scope: Scope<Unit>, target: LineTarget | undefined): Block {
  const index = body.unit.program.listing.indexOf(target);
  return index === undefined
    ? body.sideBlock(() => scope.fail(target ? 'undefinedLine' : 'syntax'))
    : body.label(index);
}

export function lowerCondition(scope: Scope, { condition }: Statement<'if' | 'while'>): Value {
  const holds = scope.numbers.toCondition(lowerNumber(scope, condition));
  scope.release();
  return holds;
}

export function lowerOn(
  body: Body,
  scope: Scope<Unit>,
  { value, targets, isCall, deferredError }: Statement<'on'>,
): void {
  const { builder } = scope;
  const number = lowerArgument(scope, value, 0, 255);
  scope.release();
  const cases = targets
    .slice(0, 255)
    .map((target) =>
      isCall ? body.sideBlock(() => lowerGosub(body, scope, target)) : blockOfLine(body, scope, target),
    );
  builder.jumpAmong(builder.op('sub', number, 1), cases);
  if (deferredError) scope.raise(deferredError);
}

function slotAt({ builder, unit }: Body, depth: Value): Value {
  const stack = unit.target.memory.persistent('GOSUB stack', SLOT_SIZE * MAX_GOSUB_DEPTH);
  return builder.op('add', builder.op('mul', depth, SLOT_SIZE), stack);
}

/**
 * `RETURN 100` is an ordinary return in the IR. It leaves the index of line 100's statement, plus one, in this
 * variable, and the call site jumps on from there.
 */
const returnTargetOf = ({ unit }: Body): Variable => unit.variables.state('returnTarget');

/** Pushes a GOSUB whose RETURN continues at statement `continuation`, and gives the address of its entry. */
export function pushCall(body: Body, continuation: Operand): Value {
  const { builder, unit } = body;
  const depth = builder.get(unit.state.depth);
  builder.check(builder.op('lt', depth, MAX_GOSUB_DEPTH), 'gosubTooDeep');
  builder.set(unit.state.depth, builder.op('add', depth, 1));
  const slot = slotAt(body, depth);
  if (unit.errorHandling || unit.context.session)
    builder.store(slot, builder.operand('i32', continuation), CONTINUATION);
  return slot;
}

export function lowerGosub(body: Body, scope: Scope<Unit>, target: LineTarget | undefined): void {
  const { builder, unit, index } = body;
  const { errorHandling, program } = unit;
  const subroutine = blockOfLine(body, scope, target);
  if (program.listing.indexOf(target) === undefined) return builder.jump(subroutine);
  const slot = pushCall(body, index + 1);
  errorHandling?.allowEntry(index + 1);
  if (body.func.isUnoptimized) return builder.jump(subroutine);
  if (errorHandling) builder.set(errorHandling.ownCalls, builder.op('add', builder.get(errorHandling.ownCalls), 1));
  const back = builder.newBlock();
  builder.finish({ kind: 'gosub', value: slot, edges: [edgeTo(subroutine), edgeTo(back)] }, back);
  for (const returnTarget of program.subroutines.returnTargets.get(index) ?? []) {
    builder.when(builder.op('eq', builder.get(returnTargetOf(body)), returnTarget + 1), () => {
      builder.set(returnTargetOf(body), 0);
      builder.jump(body.label(returnTarget));
    });
  }
  builder.jump(body.label(index + 1));
}

export function lowerReturn(body: Body, scope: Scope<Unit>, { target }: Statement<'return'>): void {
  const { builder, unit, index } = body;
  const { state, errorHandling, program } = unit;
  const { isUnoptimized } = body.func;
  const depth = builder.get(state.depth);
  const returnTarget = program.listing.indexOf(target);
  const pop = (): Value => {
    if (target && returnTarget === undefined) scope.fail('undefinedLine');
    if (unit.mayEndLoops(index)) dropLoops(scope);
    leaveEvent(scope, depth);
    const outer = builder.op('sub', depth, 1);
    builder.set(state.depth, outer);
    return outer;
  };
  const continuationAt = (outer: Value): Value => builder.load('i32', slotAt(body, outer), CONTINUATION);
  returnThroughSession(scope, depth, () => {
    const outer = pop();
    return returnTarget ?? continuationAt(outer);
  });
  if (errorHandling && !isUnoptimized) {
    errorHandling.allowEntry(index);
    const calls = builder.get(errorHandling.ownCalls);
    builder.when(builder.op('not', builder.op('lt', 0, calls)), () => errorHandling.continueUnoptimized(body, index));
    builder.set(errorHandling.ownCalls, builder.op('sub', calls, 1));
  } else builder.check(builder.op('lt', 0, depth), 'returnWithoutGosub');
  const outer = pop();
  if (errorHandling && isUnoptimized) {
    if (returnTarget !== undefined) return builder.jump(body.label(returnTarget));
    return errorHandling.continueUnoptimized(body, continuationAt(outer));
  }
  if (returnTarget !== undefined) builder.set(returnTargetOf(body), returnTarget + 1);
  builder.finish({ kind: 'gosubReturn', value: slotAt(body, outer), edges: [] });
}

/**
 * RUN without a file. It clears ON ERROR with all else before it looks for its line, so a missing line is not trapped.
 */
export function lowerRun(body: Body, scope: Scope<Unit>, { target }: Statement<'run'>): void {
  const { builder, unit } = body;
  const { listing, entrance } = unit.program;
  const first = target ? listing.indexOf(target) : 0;
  const restart = (): void => {
    if (entrance.hasFiles || listing.all('command').some(({ name }) => name === 'OPEN')) builder.call('gwCloseAll');
    if (entrance.hasVariables) builder.call('gwPassOnOnly', 0);
    unit.clear(builder);
    if (first === undefined) return scope.fail('undefinedLine');
    builder.jump(body.label(first));
  };
  builder.jump(first === undefined ? body.sideBlock(restart) : body.sharedBlock(`run ${first}`, restart));
}
