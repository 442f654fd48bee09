/**
 * CHAIN, and RUN of a file. The program chooses its successor, hands the variables that go along to the library by
 * name, clears its own and returns. The successor's prologue takes those variables from the library.
 */
import { errorNumber } from '../../../../../runtime/abi/microsoft/errors.js';
import { STRING_CELL } from '../../../../../runtime/abi/layouts.js';
import { INHERITED } from '../../../../../runtime/abi/microsoft/layouts.js';
import type { Builder } from '../../../../ir/builder.js';
import type { Value, Variable } from '../../../../ir/ir.js';
import { COUNTS } from '../../shared/lower/expressions/arrays.js';
import { lowerArgument, lowerText } from '../../shared/lower/expressions/expressions.js';
import { inheritedKey, unclaimedArray } from '../../shared/lower/expressions/inherited.js';
import { float, type Num } from '../../shared/lower/expressions/numbers.js';
import type { Scope } from '../../shared/lower/expressions/scope.js';
import { ALL_SINGLE, suffixOf } from '../../shared/syntax/types.js';
import type { Entrance } from '../check/program.js';
import { MAX_LINE_NUMBER } from '../syntax/tokenized.js';
import type { Statement } from '../syntax/tree.js';
import type { Body } from './body.js';
import type { Unit } from './unit.js';

/** How the next program is made from its file (MERGE and DELETE), and what state it starts with. */
export interface ChainOptions {
  readonly entrance: Entrance;
  readonly merges: boolean;
  readonly deletes?: readonly [number, number];
}

/** How a module goes from one program to the next: within itself, or by asking its host. See `link.ts`. */
export interface Succession {
  /** Lowers code that chooses the program of this name, or fails. `line` is -1 for the program's first line. */
  choose(scope: Scope<Unit>, statement: Statement<'chain'>, chainOptions: ChainOptions, name: Value, line: Value): void;
  /** The line that CHAIN asked for, in a program that can be entered at any line. */
  startLine(builder: Builder): Value;
}

/** OPTION BASE is passed as if it were a variable, under a name that no variable can have. */
const BASE = 'OPTION BASE';

/** The COMMON statements that count. The original overlooks one that directly follows THEN or ELSE. */
const commonOf = ({ unit }: Scope<Unit>): Statement<'common'>[] =>
  unit.program.listing.all('common').filter(({ isJoined }) => !isJoined);

export function lowerChain(body: Body, scope: Scope<Unit>, statement: Statement<'chain'>): void {
  const { builder, unit, environment } = scope;
  const { file, start, keeps, merges, deletes } = statement;
  const common = keeps === 'common' ? commonOf(scope) : [];
  const faulty = common.find(({ deferredError }) => deferredError);
  if (faulty) {
    builder.call('gwErrorAt', errorNumber('syntax'), faulty.line);
    return builder.stop();
  }
  if (deletes && deletes[1] !== MAX_LINE_NUMBER && unit.program.listing.indexOf({ line: deletes[1] }) === undefined)
    return scope.fail('illegalCall', `there is no line ${deletes[1]} to DELETE`);
  const hasVariables = keeps === 'all' || common.length > 0;
  const entrance = {
    table: merges ? environment.table : ALL_SINGLE,
    hasVariables,
    mayHaveBase: hasVariables && environment.base !== 0,
    hasFiles: keeps !== 'nothing',
    mayBeTraced: unit.mayTrace,
  };
  const [name, line] = [
    lowerText(scope, file),
    start ? lowerArgument(scope, start, 0, MAX_LINE_NUMBER) : builder.i32(-1),
  ];
  unit.context.succession.choose(scope, statement, { entrance, merges, deletes }, name, line);
  scope.release();
  if (keeps === 'nothing') builder.call('gwCloseAll');
  const leave = (): void => {
    passVariables(scope, hasVariables && (keeps as 'all' | 'common'));
    unit.clear(builder);
    unit.errorHandling?.finish(builder);
    builder.return();
  };
  builder.jump(body.sharedBlock(`leave ${keeps} ${environment.table}`, leave));
}

function passVariables(scope: Scope<Unit>, which: 'all' | 'common' | false): void {
  const { builder, unit } = scope;
  const { variables, arrays, program } = unit;
  const common = which === 'common' ? commonOf(scope) : [];
  const keys = [
    ...common.flatMap(({ scalars }) => scalars.map((each) => inheritedKey(scope.nameOf(each)))),
    ...common.flatMap(({ arrays: named }) => named.map((each) => inheritedKey(scope.nameOf(each), true))),
  ];
  if (which !== 'all' && program.entrance.hasVariables) builder.call('gwPassOnOnly', scope.text(keys.join('')));
  if (!which) return;
  const goes = (key: string): boolean => which === 'all' || keys.includes(key);
  const passNumber = (key: string, value: Value): Value =>
    builder.call('gwPassOn', scope.text(key), builder.convert(value, 'f64'), 0, 0, 0, 0);
  unit.defer(builder, () => {
    passNumber(inheritedKey(BASE), builder.get(unit.state.base));
    for (const [name, variable] of variables.scalars)
      if (goes(inheritedKey(name))) passNumber(inheritedKey(name), builder.get(variable));
    for (const [name, cell] of variables.cells)
      if (goes(inheritedKey(name)))
        builder.call('gwPassOn', scope.text(inheritedKey(name)), 0, 0, cell, STRING_CELL.size, 1);
    for (const name of [...arrays.storages.keys()].filter((each) => goes(inheritedKey(each, true)))) {
      arrays.ifPresent(builder, name, (storage, rank) => {
        const { data, counts } = arrays.layoutOf(builder, storage);
        const elements = [data, arrays.bytesOf(builder, storage), Number(suffixOf(name) === '$')];
        const entry = builder.call('gwPassOn', scope.text(inheritedKey(name, true)), 0, rank, ...elements);
        builder.store(entry, builder.i32(storage.elementBytes), { offset: INHERITED.offsets.elementBytes });
        counts.forEach((count, axis) => builder.store(entry, count, { offset: INHERITED.size + 4 * axis }));
      });
    }
  });
}

/**
 * Moves inherited variables from the library into the program's own storage. A session does so each time that it enters
 * a module, for those that are still in the library.
 */
export function takeVariables(scope: Scope<Unit>): void {
  const { builder, unit, numbers } = scope;
  const { variables, arrays, state } = unit;
  const take = (name: string, cell = 0): Value =>
    builder.call('gwTakeInheritedScalar', scope.text(inheritedKey(name)), cell);
  const takeNumber = (name: string, variable: Variable, convert: (number: Num) => Value): void => {
    const assign = (): void => builder.set(variable, convert(float(take(name))));
    if (unit.context.session) builder.when(builder.call('gwFindInherited', scope.text(inheritedKey(name))), assign);
    else assign();
  };
  if (unit.program.entrance.mayHaveBase) takeNumber(BASE, state.base, (base) => numbers.toArgument(base, 0, 1));
  for (const [name, variable] of variables.scalars)
    takeNumber(name, variable, (number) => numbers.toType(number, variable.type));
  for (const [name, cell] of variables.cells) take(name, cell);
  for (const [name, ranks] of arrays.storages) {
    for (const [rank, { varying }] of ranks) {
      if (!varying) throw new Error('an array that may be passed on has a fixed shape');
      const entry = builder.call('gwTakeInherited', scope.text(inheritedKey(name, true)), rank);
      builder.when(entry, () => {
        const field = (offset: number): Value => builder.load('i32', entry, { offset });
        builder.set(varying.data, field(INHERITED.offsets.data));
        varying.counts.forEach((count, axis) =>
          builder.set(count, Object.assign(field(INHERITED.size + 4 * axis), { bounds: COUNTS })),
        );
        builder.set(arrays.rankOf(name), rank);
        builder.call('gwReleaseInherited', entry);
      });
    }
    builder.set(arrays.isUnclaimed(name), builder.op('ne', unclaimedArray(scope, name), 0));
  }
}
