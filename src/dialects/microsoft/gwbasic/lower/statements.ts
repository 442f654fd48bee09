/** Dispatches on the kind of a statement, and lowers those that need no file of their own. */
import { faultCode } from '../../../../../runtime/abi/faults.js';
import { Trap } from '../../../../../runtime/abi/layouts.js';
import { storeControl } from '../../../../lowering/target.js';
import { lowerCount, lowerPosition } from '../../shared/lower/expressions/builtins.js';
import { lowerExpression, lowerParts, lowerText } from '../../shared/lower/expressions/expressions.js';
import { unclaimedArray } from '../../shared/lower/expressions/inherited.js';
import { assign, lowerSubscript, lvalueOf, stringLvalueOf } from '../../shared/lower/expressions/lvalues.js';
import type { Scope } from '../../shared/lower/expressions/scope.js';
import { COMMANDS } from '../../shared/lower/io/commands.js';
import { lowerField, lowerInput, lowerPrint, lowerWrite } from '../../shared/lower/io/print-input.js';
import { constantOf } from '../../shared/syntax/tree.js';
import { suffixOf, tableAfter } from '../../shared/syntax/types.js';
import type { Statement } from '../syntax/tree.js';
import type { Body } from './body.js';
import { lowerChain } from './chain.js';
import { lowerRead, lowerRestore } from './data.js';
import { lowerOnEvent } from './events.js';
import { lowerDefinition } from './functions.js';
import { blockOfLine, lowerCondition, lowerGosub, lowerOn, lowerReturn, lowerRun } from './jumps.js';
import { lowerFor, lowerNext, lowerWend, lowerWhile } from './loops.js';
import { lowerEndOfText, lowerOnError, lowerResume } from './on-error.js';
import { switchTrace } from './trace.js';
import type { Unit } from './unit.js';

/** Lowers one statement. The caller makes the block that is left open fall through to the next statement. */
export function lowerStatement(body: Body, scope: Scope<Unit>, statement: Statement): void {
  const { builder, unit, index } = body;
  const { listing, facts, entrance } = unit.program;
  switch (statement.kind) {
    case 'remark':
    case 'data':
    case 'common':
      return;
    case 'invalid':
      return lowerInvalidStatement(scope, statement);
    case 'let':
      return lowerLet(scope, statement);
    case 'justify': {
      const lvalue = stringLvalueOf(scope, statement.target);
      return void scope.call('gwJustify', lvalue.load(), lowerText(scope, statement.value), Number(statement.toRight));
    }
    case 'overwrite': {
      const [lvalue, from] = [stringLvalueOf(scope, statement.target), lowerPosition(scope, statement.from)];
      const count = statement.count ? lowerCount(scope, statement.count) : unit.strings.limit;
      return void scope.call('gwOverwrite', lvalue.load(), from, count, lowerText(scope, statement.value));
    }
    case 'swap':
      return lowerSwap(scope, statement);
    case 'if':
      return builder.jumpIf(
        builder.op('not', lowerCondition(scope, statement)),
        body.label(index + statement.otherwise),
      );
    case 'else':
      return builder.jump(body.label(listing.nextLine(index)));
    case 'goto':
      return builder.jump(blockOfLine(body, scope, statement.target));
    case 'gosub':
      return lowerGosub(body, scope, statement.target);
    case 'return':
      return lowerReturn(body, scope, statement);
    case 'on':
      return lowerOn(body, scope, statement);
    case 'for':
      return lowerFor(body, scope, statement);
    case 'next':
      return lowerNext(body, scope, statement);
    case 'while':
      return lowerWhile(body, scope, statement);
    case 'wend':
      return lowerWend(body, scope);
    case 'onError':
      return lowerOnError(body, scope, statement);
    case 'onEvent':
      return lowerOnEvent(scope, statement);
    case 'resume':
      return lowerResume(body, scope, statement);
    case 'run':
      return lowerRun(body, scope, statement);
    case 'chain':
      return lowerChain(body, scope, statement);
    case 'stop':
      storeControl(builder, 'trap', Trap.off);
      builder.call('raiseFault', faultCode('halted'));
      return builder.stop();
    case 'end':
      builder.call('exitProgram');
      return builder.stop();
    case 'endOfText':
      return lowerEndOfText(body, scope);
    case 'clear':
      if (entrance.hasVariables) builder.call('gwPassOnOnly', 0);
      return unit.clear(builder);
    case 'dim':
      return statement.arrays.forEach((array) => {
        const bounds = array.subscripts.map((bound) => lowerSubscript(scope, bound));
        unit.arrays.dimension(scope, scope.nameOf(array), bounds);
      });
    case 'erase':
      return statement.arrays.forEach((array) => unit.arrays.erase(scope, scope.nameOf(array)));
    case 'option':
      return lowerOption(scope, statement);
    case 'deftype':
      return builder.set(body.tableVariable(), facts.tables.indexOf(tableAfter(statement, scope.environment.table)));
    case 'def':
      return lowerDefinition(scope, statement, index);
    case 'read':
      return lowerRead(scope, statement);
    case 'restore':
      return lowerRestore(scope, statement);
    case 'print':
      return lowerPrint(scope, statement);
    case 'write':
      return lowerWrite(scope, statement);
    case 'input':
      return lowerInput(scope, statement, precedesNumber(scope, statement));
    case 'field':
      return lowerField(scope, statement);
    case 'command':
      if (statement.name === 'TRON' || statement.name === 'TROFF') return switchTrace(scope, statement.name === 'TRON');
      return void COMMANDS[statement.name](scope, statement.args, statement.array);
  }
}

function lowerLet(scope: Scope, { target, value }: Statement<'let'>): void {
  const lvalue = lvalueOf(scope, target);
  if (lvalue.cell) scope.strings.assign(lvalue.cell, lowerParts(scope, value));
  else assign(scope, lvalue, lowerExpression(scope, value));
}

function lowerSwap(scope: Scope, { targets }: Statement<'swap'>): void {
  const [one, other] = targets.map((target) => lvalueOf(scope, target));
  if (new Set(targets.map((target) => suffixOf(scope.nameOf(target)))).size > 1) return scope.fail('typeMismatch');
  if (one.cell && other.cell) return scope.strings.swap(one.cell, other.cell);
  const [first, second] = [one.load(), other.load()];
  one.store(second);
  other.store(first);
}

/** OPTION BASE. The base can change only while no array exists and no earlier OPTION BASE has chosen it. */
function lowerOption(scope: Scope, { base }: Statement<'option'>): void {
  const { builder, unit } = scope;
  const { arrays, state, variables } = unit;
  const isChosen = variables.state('isBaseChosen');
  const isInUse = [...arrays.storages.keys()].reduce(
    (any, name) => builder.op('or', any, builder.get(arrays.rankOf(name))),
    builder.op('or', builder.get(isChosen), unclaimedArray(scope)),
  );
  builder.check(
    builder.op('or', builder.op('eq', builder.get(state.base), base), builder.op('not', isInUse)),
    'redimension',
  );
  builder.set(state.base, base);
  builder.set(isChosen, 1);
}

/** The original checks the screen's mode before it reads any argument of these statements. */
const NEED_GRAPHICS = new Set(['CIRCLE', 'PRESET', 'PSET', 'WINDOW']);

/** A statement that did not parse fails when it is reached, with the first error that the original would meet in it. */
function lowerInvalidStatement(scope: Scope, { deferredError, keyword }: Statement<'invalid'>): void {
  const { builder, unit } = scope;
  if (NEED_GRAPHICS.has(keyword)) scope.call('gwDemandGraphics');
  if (keyword === 'RETURN') builder.check(builder.op('lt', 0, builder.get(unit.state.depth)), 'returnWithoutGosub');
  scope.raise(deferredError);
}

/** These may come between two INPUT # statements that read one row of a file. */
const WITHIN_ROW = new Set<Statement['kind']>(['let', 'print', 'if', 'for', 'while', 'remark']);

/** Whether an INPUT # is followed in the text by another that starts by reading a number from the same file. */
function precedesNumber(scope: Scope<Unit>, { file }: Statement<'input'>): boolean {
  if (!file) return false;
  const { statements } = scope.unit.program.listing;
  let index = scope.builder.position + 1;
  while (WITHIN_ROW.has(statements[index].kind)) index++;
  const next = statements[index];
  if (next.kind !== 'input' || !next.file || constantOf(next.file) !== constantOf(file)) return false;
  return suffixOf(scope.nameOf(next.targets[0])) !== '$';
}
