/**
 * DRAW and PLAY, whose strings are programs in a macro language that may name any variable:
 *
 *     SIZE = 10: DRAW "U=SIZE;"
 *
 * The library interprets the string, and returns whenever it meets a variable. One generated function, `lookUp`, then
 * compares the wanted name with each of the program's own and hands over the value, and the library is called again.
 */
import { Builder } from '../../../../../ir/builder.js';
import { Func, type Value } from '../../../../../ir/ir.js';
import type { Routine } from '../../../../../ir/routines.js';
import type { Expression } from '../../syntax/tree.js';
import { ALL_SINGLE } from '../../syntax/types.js';
import { lowerText } from '../expressions/expressions.js';
import { elementAt, lvalueOf } from '../expressions/lvalues.js';
import { Scope, type UnitContext } from '../expressions/scope.js';

/** The routine `begin` takes the string. `run` interprets it, and gives true if it has stopped for a variable. */
export function lowerMacro(scope: Scope, commands: Expression, begin: Routine, run: Routine): void {
  const { builder, unit } = scope;
  scope.call(begin, lowerText(scope, commands), scope.text(scope.environment.table));
  if (commands.kind === 'string' && !/[=X]/i.test(commands.value)) return void scope.call(run);
  const head = builder.newBlock();
  builder.enter(head);
  builder.when(scope.call(run), () => {
    builder.invoke((unit.lookUp ??= lookUpFor(unit)), []);
    builder.jump(head);
  });
}

function lookUpFor(unit: UnitContext): Func {
  const func = Object.assign(new Func('lookUp', 'none'), { isRare: true });
  const builder = new Builder(func);
  const scope = new Scope(unit, builder, {
    table: ALL_SINGLE,
    trapping: 'never',
    base: undefined,
    mayBeAbsent: () => false,
  });
  const rounded = (value: Value): Value => scope.numbers.rounded(scope.numbers.of(scope.numbers.noticed(value)));
  const answerFor = (name: string, rank: number, load: () => Value): void =>
    builder.when(scope.call('gwIsWanted', scope.text(name), rank), () => {
      const value = load();
      if (value.type === 'i64') scope.call('gwAnswerMacro', 0, value);
      else scope.call('gwAnswerMacro', rounded(value), 0);
      builder.return();
    });
  builder.enter(builder.newBlock());
  unit.defer(builder, () => {
    const { variables, arrays } = unit;
    for (const name of [...variables.scalars.keys(), ...variables.cells.keys()])
      answerFor(name, 0, () => lvalueOf(scope, { kind: 'variable', name, at: 0, end: 0 }).load());
    const subscript = (_: unknown, axis: number): Value =>
      builder.convert(scope.call('gwWantedSubscript', axis), 'f64');
    for (const name of arrays.storages.keys())
      arrays.ifPresent(builder, name, (_, length) =>
        answerFor(name, length, () => elementAt(scope, name, Array.from({ length }, subscript)).load()),
      );
  });
  if (unit.inherits) {
    const base = builder.get(unit.state.base);
    scope.call(
      'gwAnswerMacro',
      rounded(scope.call('gwWantedInheritedNumber', base)),
      scope.call('gwWantedInheritedText', base),
    );
  } else scope.call('gwAnswerMacro', 0, 0);
  builder.return();
  return func;
}
