/** PRINT, LPRINT, PRINT USING, WRITE, INPUT, LINE INPUT and FIELD. */
import type { Value } from '../../../../../ir/ir.js';
import type { Routine } from '../../../../../ir/routines.js';
import type { Expression, IoAction } from '../../syntax/tree.js';
import { suffixOf } from '../../syntax/types.js';
import { lowerCount } from '../expressions/builtins.js';
import { lowerExpression, lowerInteger, lowerNumber, lowerText } from '../expressions/expressions.js';
import { assign, lvalueOf, stringLvalueOf } from '../expressions/lvalues.js';
import { WORDS } from '../expressions/numbers.js';
import { type Scope, string } from '../expressions/scope.js';

type IoStatement<Kind extends IoAction['kind']> = Extract<IoAction, { kind: Kind }>;

function outputOf(scope: Scope, device: Expression | 'printer' | undefined): Value {
  if (typeof device === 'object') return scope.call('gwFileToWrite', lowerInteger(scope, device));
  return scope.call(device ? 'gwPrinter' : 'gwScreen');
}

function put(scope: Scope, expression: Expression, [ofText, ofNumber]: Routine[], ...device: Value[]): void {
  const typed = lowerExpression(scope, expression);
  if (typed.kind === 'string') scope.call(ofText, ...device, typed.value);
  else scope.call(ofNumber, ...device, ...scope.numbers.withRank(typed));
}

export function lowerPrint(scope: Scope, statement: IoStatement<'print'>): void {
  const device = outputOf(scope, statement.device);
  for (const item of statement.items) {
    if (item.kind === 'zone') scope.call('gwNextZone', device);
    else if (item.kind === 'value') put(scope, item.value, ['gwPrintText', 'gwPrintNumber'], device);
    else
      scope.call(
        item.kind === 'tab' ? 'gwTab' : 'gwSpaces',
        device,
        scope.numbers.toInteger(lowerNumber(scope, item.value), WORDS).value,
      );
  }
  if (statement.format) {
    scope.call('gwBeginUsing', device, lowerText(scope, statement.format));
    for (const value of statement.used) put(scope, value, ['gwUseText', 'gwUseNumber']);
    scope.call('gwEndUsing');
  }
  scope.call(statement.endsLine ? 'gwEndLine' : 'gwEndPrint', device);
}

export function lowerWrite(scope: Scope, { file, values }: IoStatement<'write'>): void {
  const device = outputOf(scope, file);
  values.forEach((value, index) => {
    if (index > 0) scope.call('gwPutText', device, scope.text(','));
    put(scope, value, ['gwWriteText', 'gwWriteNumber'], device);
  });
  scope.call(file ? 'gwEndWrite' : 'gwEndLine', device);
}

/**
 * INPUT and LINE INPUT. `precedesNumber` says that the next INPUT # will start by reading a number from the same file.
 */
export function lowerInput(
  scope: Scope,
  { file, prompt, keepsLine, isWholeLine, targets }: IoStatement<'input'>,
  precedesNumber: boolean,
): void {
  const device = file && scope.call('gwFileToRead', lowerInteger(scope, file));
  const asking = [scope.text(prompt), Number(keepsLine)];
  if (isWholeLine) {
    const lvalue = stringLvalueOf(scope, targets[0]);
    return lvalue.store(device ? scope.call('gwReadLine', device) : scope.call('gwAskLine', ...asking));
  }
  const kinds = scope.text(targets.map((each) => suffixOf(scope.nameOf(each))).join(''));
  if (device) scope.call('gwBeginInput', device, kinds, scope.builder.position + 1, Number(precedesNumber));
  else scope.call('gwAsk', ...asking, kinds);
  for (const target of targets) {
    const lvalue = lvalueOf(scope, target);
    const value = device
      ? scope.call(lvalue.cell ? 'gwReadText' : 'gwReadNumber', device)
      : scope.call(lvalue.cell ? 'gwReplyText' : 'gwReplyNumber');
    assign(scope, lvalue, lvalue.cell ? string(value) : scope.numbers.fromInput(value, lvalue.type));
  }
}

export function lowerField(scope: Scope, { file, fields }: IoStatement<'field'>): void {
  const { builder } = scope;
  const device = scope.call('gwRandomFile', lowerInteger(scope, file));
  let offset = builder.i32(0);
  for (const field of fields) {
    const width = lowerCount(scope, field.width);
    scope.call('gwField', device, offset, width, stringLvalueOf(scope, field.target).cell.address);
    offset = builder.op('add', offset, width);
  }
}
