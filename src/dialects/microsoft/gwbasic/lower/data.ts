/** DATA, READ and RESTORE. The items are a constant table in memory, and a variable holds the index of the next. */
import { errorNumber } from '../../../../../runtime/abi/microsoft/errors.js';
import { DATUM } from '../../../../../runtime/abi/microsoft/layouts.js';
import { viewRecord } from '../../../../../runtime/abi/record.js';
import { bytesOf } from '../../../../../runtime/abi/text.js';
import type { Value, Variable } from '../../../../ir/ir.js';
import type { Target } from '../../../../lowering/target.js';
import { assign, lvalueOf } from '../../shared/lower/expressions/lvalues.js';
import { type Scope, string } from '../../shared/lower/expressions/scope.js';
import { codesOf } from '../../shared/syntax/characters.js';
import type { Listing } from '../check/listing.js';
import type { Datum, Statement } from '../syntax/tree.js';
import type { Unit } from './unit.js';

/** A program's DATA items. The original overlooks a DATA statement that directly follows THEN or ELSE. */
export class DataTable {
  readonly items: (Datum & { line: number })[];
  private placed: number | undefined;
  private placedNumbers: Partial<Value> | undefined;

  constructor(
    listing: Listing,
    private readonly target: Target,
  ) {
    const seen = listing.all('data').filter(({ isJoined }) => !isJoined);
    this.items = seen.flatMap(({ items, line }) => items.map((item) => ({ ...item, line })));
  }

  /** The items as numbers, for a `datum`. The optimizer can see these, and so knows their range. */
  get numbers(): Partial<Value> {
    if (this.placedNumbers) return this.placedNumbers;
    const table = Float64Array.from(this.items, ({ value }) => value);
    return (this.placedNumbers = { table, number: this.target.memory.constant(bytesOf(table)) });
  }

  get address(): number {
    if (this.placed !== undefined) return this.placed;
    const bytes = new Uint8Array(this.items.length * DATUM.size);
    this.items.forEach(({ text, line, isText, isNumber }, index) => {
      const fields = {
        text: this.target.characters(codesOf(text)),
        line,
        isText: Number(isText),
        isNumber: Number(isNumber),
      };
      Object.assign(viewRecord(DATUM, bytes, index * DATUM.size), fields);
    });
    return (this.placed = this.target.memory.constant(bytes));
  }
}

const cursorOf = ({ unit }: Scope): Variable => unit.variables.state('DATA');

export function lowerRead(scope: Scope<Unit>, { targets }: Statement<'read'>): void {
  const { builder, numbers } = scope;
  const { data } = scope.unit;
  for (const target of targets) {
    const lvalue = lvalueOf(scope, target);
    const cursor = builder.get(cursorOf(scope));
    builder.check(builder.op('below', cursor, data.items.length), 'outOfData');
    const item = builder.op('mul', cursor, DATUM.size);
    const field = (name: keyof typeof DATUM.fields) =>
      builder.load(DATUM.fields[name], item, { offset: data.address + DATUM.offsets[name] });
    const value = lvalue.cell ? field('text') : builder.append('datum', 'f64', [cursor], data.numbers);
    // The original stores what it can read of a number before it finds that more follows.
    if (!lvalue.cell) assign(scope, lvalue, numbers.fromInput(value, lvalue.type));
    const isBad = builder.op('not', field(lvalue.cell ? 'isText' : 'isNumber'));
    builder.slowPath(isBad, 0, 'gwErrorAt', errorNumber('syntax'), field('line'));
    if (lvalue.cell) assign(scope, lvalue, string(value));
    builder.set(cursorOf(scope), builder.op('add', cursor, 1));
  }
}

export function lowerRestore(scope: Scope<Unit>, { target }: Statement<'restore'>): void {
  const { program, data } = scope.unit;
  if (target && program.listing.indexOf(target) === undefined) return scope.fail('undefinedLine');
  scope.builder.set(cursorOf(scope), target ? data.items.findLastIndex(({ line }) => line < target.line) + 1 : 0);
}
