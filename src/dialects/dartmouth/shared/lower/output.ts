/** Lowers `print`, `print using` and `write`, and their `mat` forms, to a library call for each item. */
import { Use } from '../../../../../runtime/abi/options.js';
import type { Value, Variable } from '../../../../ir/ir.js';
import { type Expression, type Name, type Statement, typeOf, typeOfName } from '../syntax/tree.js';
import { channelOf, lowerExpression } from './expressions.js';
import { forEachElement } from './matrices.js';
import { arrayOf, read } from './lvalues.js';
import type { Scope } from './scope.js';

export function lowerOutput(
  scope: Scope,
  statement: Statement<'print' | 'printUsing' | 'write' | 'matPrint' | 'matPrintUsing' | 'matWrite'>,
): void {
  if (statement.kind === 'write' || statement.kind === 'matWrite') return lowerWrite(scope, statement);
  const printer = new Printer(scope, channelOf(scope, statement.file, Use.print));
  if (statement.kind === 'print') printer.list(statement);
  else if (statement.kind === 'printUsing') printer.using(statement);
  else if (statement.kind === 'matPrint') printer.arrays(statement);
  else printer.arraysUsing(statement);
  printer.finish();
}

function lowerWrite(scope: Scope, statement: Statement<'write' | 'matWrite'>): void {
  const isString =
    (statement.kind === 'write' ? typeOf(statement.values[0]) : typeOfName(statement.arrays[0].name)) === 'string';
  const channel = channelOf(scope, statement.file, isString ? Use.writeStrings : Use.writeNumbers);
  const write = (value: Value): unknown => scope.call(isString ? 'writeString' : 'writeNumber', channel(), value);
  if (statement.kind === 'write') for (const value of statement.values) write(lowerExpression(scope, value));
  else
    for (const { name } of statement.arrays)
      forEachElement(scope, arrayOf(scope, name), (lvalue) => write(read(scope, name, lvalue)));
}

class Printer {
  constructor(
    private readonly scope: Scope,
    private readonly channel: () => Value,
  ) {}

  private item(value: Value): void {
    const channel = this.channel();
    if (value.type === 'f64') this.scope.call('printNumberItem', channel, this.scope.formatNumber(value));
    else this.scope.call('printItem', channel, value);
  }

  private zone(): void {
    const { scope } = this;
    const { zoneLine } = scope.dialect.printing;
    if (zoneLine) scope.call('printZone', this.channel(), zoneLine);
    else scope.call('printZoneLazily', this.channel(), scope.record());
  }

  private newline(): void {
    this.scope.call('printNewline', this.channel());
  }

  finish(): void {
    this.scope.call('endPrint', this.channel());
  }

  list({ items }: Statement<'print'>): void {
    const { scope } = this;
    const { tab, blankAfterNumber } = scope.dialect.printing;
    items.forEach((item, index) => {
      if (item.kind === ',') this.zone();
      if (!('value' in item)) return;
      const value = lowerExpression(scope, item.value);
      if (item.kind === 'value') this.item(value);
      else scope.call(item.kind === 'tab' ? tab : 'printSpaces', this.channel(), value);
      const next = items[index + 1];
      if (blankAfterNumber && item.kind === 'value' && value.type === 'f64' && next && next.kind !== ',')
        this.item(scope.text(' '));
    });
    if (items.length === 0 || 'value' in items[items.length - 1]) this.newline();
  }

  /** For `print using`: `begin` starts at the front of the format, and `field` prints a value in its next field. */
  private formatter(format: Expression): { begin(): void; field(value: Value): void } {
    const { scope } = this;
    const { builder } = scope;
    const text = lowerExpression(scope, format);
    const position: Variable = { name: 'field', type: 'i32' };
    return {
      begin: () => builder.set(position, scope.call('beginUsing', this.channel(), text)),
      field: (value) => {
        const operands = [this.channel(), text, builder.get(position), value];
        builder.set(
          position,
          value.type === 'f64'
            ? scope.call('printNumberUsing', ...operands, scope.record())
            : scope.call('printStringUsing', ...operands),
        );
      },
    };
  }

  using({ format, values, staysOnLine }: Statement<'printUsing'>): void {
    const formatter = this.formatter(format);
    formatter.begin();
    for (const value of values) formatter.field(lowerExpression(this.scope, value));
    if (!staysOnLine) this.newline();
  }

  private elements(
    { name }: Name,
    print: (value: Value, column: Value) => void,
    aroundRow: (row: () => void) => void,
  ): void {
    forEachElement(
      this.scope,
      arrayOf(this.scope, name),
      (lvalue, column) => print(read(this.scope, name, lvalue), column),
      aroundRow,
    );
  }

  arrays({ arrays }: Statement<'matPrint'>): void {
    const { builder } = this.scope;
    for (const array of arrays) {
      const isColumn = !array.separator && arrayOf(this.scope, array.name).shape.rank === 1;
      const print = (value: Value, column: Value): void => {
        if (array.separator !== ';')
          builder.when(builder.op('lt', 1, column), () => (isColumn ? this.newline() : this.zone()));
        this.item(value);
      };
      this.newline();
      this.elements(array, print, (row) => {
        row();
        this.newline();
      });
    }
  }

  arraysUsing({ format, arrays }: Statement<'matPrintUsing'>): void {
    const formatter = this.formatter(format);
    for (const array of arrays) {
      this.elements(array, formatter.field, (row) => {
        formatter.begin();
        row();
        this.newline();
      });
    }
    if (arrayOf(this.scope, arrays[arrays.length - 1].name).shape.rank === 2) this.newline();
  }
}
