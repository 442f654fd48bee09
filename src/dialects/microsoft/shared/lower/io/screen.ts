/** Lowers the commands for the text screen, the keys, the speaker and the machine's memory. */
import { OMITTED } from '../../../../../../runtime/abi/microsoft/layouts.js';
import type { Routine } from '../../../../../ir/routines.js';
import type { Expression, Reference, ScreenCommand } from '../../syntax/tree.js';
import { type Argument, integer, integers, type Lowering, single, text, word } from '../expressions/arguments.js';
import { lowerArgument, lowerExpression, lowerNumber } from '../expressions/expressions.js';
import type { Scope } from '../expressions/scope.js';
import { passArray } from './array-arguments.js';
import { lowerMacro } from './macros.js';

const onIntegers =
  (routine: Routine, count: number): Lowering =>
  (scope, args) =>
    scope.call(routine, ...integers(scope, args, count));

/** Evaluates and checks arguments that have no effect in basjit. */
function checkOnly(scope: Scope, args: Argument[], highest: number): void {
  for (const arg of args) if (arg) lowerArgument(scope, arg, 0, highest);
}

/** Passes the array if there is one, and gives 1 if so and 0 if not. */
const passOptionalArray = (scope: Scope, array: Reference | undefined): number =>
  array ? (passArray(scope, array), 1) : 0;

export const SCREEN_COMMANDS: Record<ScreenCommand, Lowering> = {
  CLS: onIntegers('gwClearScreen', 1),
  COLOR: onIntegers('gwColour', 3),
  PCOPY: onIntegers('gwCopyPage', 2),
  'VIEW PRINT': onIntegers('gwViewPrint', 2),
  'KEY ON': onIntegers('gwShowKeyLine', 1),
  'KEY LIST': onIntegers('gwListKeys', 0),
  switchEvent: onIntegers('gwSwitchTrap', 3),
  BEEP: onIntegers('gwBeep', 0),
  KEY: (scope, [key, typed]) => scope.call('gwDefineKey', integer(scope, key), text(scope, typed)),
  'DEF SEG': (scope, [segment]) => scope.call('gwSetSegment', word(scope, segment)),
  POKE: (scope, [offset, byte]) =>
    scope.call('gwPoke', word(scope, offset), lowerArgument(scope, byte as Expression, 0, 255)),
  BLOAD: (scope, [name, offset], array) =>
    scope.call('gwLoadBytes', text(scope, name), word(scope, offset), passOptionalArray(scope, array)),
  BSAVE: (scope, [name, offset, count], array) =>
    scope.call(
      'gwSaveBytes',
      text(scope, name),
      word(scope, offset),
      word(scope, count),
      passOptionalArray(scope, array),
    ),

  LOCATE(scope, args) {
    scope.call('gwLocate', ...integers(scope, args, 3));
    checkOnly(scope, args.slice(3), 31);
  },

  SCREEN(scope, args) {
    const given = integers(scope, args, 4);
    checkOnly(scope, args.slice(4), 2);
    scope.call('gwSetMode', ...given);
  },

  /** The first argument is the screen's width, or the name of a device. */
  WIDTH(scope, [first, second]) {
    const typed = first && lowerExpression(scope, first);
    if (typed?.kind !== 'string')
      return scope.call(
        'gwScreenWidth',
        typed ? scope.numbers.toInteger(typed).value : OMITTED,
        integer(scope, second),
      );
    const device = scope.call('gwNamedDevice', typed.value);
    scope.failUnless(device, 'badFileName');
    return scope.call('gwSetWidth', device, integer(scope, second));
  },

  PALETTE: (scope, [attribute, colour]) =>
    scope.call('gwPalette', integer(scope, attribute), colour ? scope.numbers.rounded(lowerNumber(scope, colour)) : 0),

  'PALETTE USING'(scope, _, array) {
    passOptionalArray(scope, array);
    scope.call('gwPaletteUsing');
  },

  /** The PCjr's volume and further voices are not heard. */
  SOUND(scope, [frequency, ticks, ...others]) {
    const given = [integer(scope, frequency), single(scope, ticks)];
    integers(scope, others, others.length);
    scope.call('gwSound', ...given);
  },

  PLAY(scope, [tune, ...others]) {
    for (const voice of others) text(scope, voice);
    lowerMacro(scope, tune as Expression, 'gwBeginMacro', 'gwPlay');
  },
};
