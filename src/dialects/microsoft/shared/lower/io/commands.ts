/**
 * The table that lowers each command, with the commands for files, folders, the clock and RND. TRON and TROFF are left
 * to the dialect, since tracing is a matter of its lines.
 */
import type { Routine } from '../../../../../ir/routines.js';
import type { Command, Expression } from '../../syntax/tree.js';
import { integer, type Lowering, text, word } from '../expressions/arguments.js';
import { lowerArgument, lowerExpression, lowerNumber } from '../expressions/expressions.js';
import { lowerRandomize } from '../expressions/random.js';
import { GRAPHIC_COMMANDS } from './graphics.js';
import { SCREEN_COMMANDS } from './screen.js';

const onTexts =
  (routine: Routine): Lowering =>
  (scope, args) =>
    scope.call(routine, ...args.map((arg) => text(scope, arg)));

/** GET # and PUT #. Without a record's number, they take the record after the last one used. */
const getOrPut =
  (routine: Routine): Lowering =>
  (scope, [file, record]) => {
    const { builder, numbers } = scope;
    const device = scope.call('gwRandomFile', integer(scope, file));
    const following = () => builder.convert(builder.op('add', scope.call('gwLocation', device), 1), 'f64');
    scope.call(routine, device, record ? numbers.rounded(lowerNumber(scope, record)) : following());
  };

const lockOrUnlock =
  (routine: Routine): Lowering =>
  (scope, [file, ...records]) => {
    const device = scope.call('gwFile', integer(scope, file));
    const [first, last] = records.map((record) => record && scope.numbers.rounded(lowerNumber(scope, record)));
    scope.call(routine, device, first ?? 1, last ?? first ?? Infinity);
  };

/** A statement for absent hardware only evaluates its arguments. */
const noOp: Lowering = (scope, args) => args.forEach((arg) => arg && lowerExpression(scope, arg));

export const COMMANDS: Record<Exclude<Command, 'TRON' | 'TROFF'>, Lowering> = {
  ...SCREEN_COMMANDS,
  ...GRAPHIC_COMMANDS,
  noOp,
  // DEF USR is harmless, so only a call of USR is refused as not implemented.
  'DEF USR': (scope, [address]) => word(scope, address),
  CHDIR: onTexts('gwChangeFolder'),
  MKDIR: onTexts('gwMakeFolder'),
  RMDIR: onTexts('gwRemoveFolder'),
  KILL: onTexts('gwKill'),
  NAME: onTexts('gwRename'),
  FILES: (scope, [name]) => scope.call('gwListFiles', name ? text(scope, name) : scope.text('*.*')),
  DATE$: onTexts('gwSetDate'),
  TIME$: onTexts('gwSetTime'),
  GET: getOrPut('gwGet'),
  PUT: getOrPut('gwPut'),
  LOCK: lockOrUnlock('gwLock'),
  UNLOCK: lockOrUnlock('gwUnlock'),
  RANDOMIZE: (scope, [seed]) => lowerRandomize(scope, seed && lowerNumber(scope, seed)),
  ERROR: (scope, [number]) => scope.call('gwError', lowerArgument(scope, number as Expression, 1, 255), 0),
  'WIDTH LPRINT': (scope, [width]) => scope.call('gwSetWidth', scope.call('gwPrinter'), integer(scope, width)),
  'WIDTH #': (scope, [file, width]) =>
    scope.call('gwSetWidth', scope.call('gwFile', integer(scope, file)), integer(scope, width)),

  OPEN(scope, [mode, name, file, length, access, denies]) {
    scope.unit.usesScreen ||= name?.kind === 'string' && /^KYBD:$/i.test(name.value);
    const letter = text(scope, mode);
    scope.call(
      'gwOpen',
      text(scope, name),
      scope.call('gwModeOf', letter),
      ...[file, length, access, denies].map((arg) => integer(scope, arg)),
    );
  },

  CLOSE(scope, files) {
    if (files.length === 0) scope.call('gwCloseAll');
    for (const file of files) scope.call('gwClose', integer(scope, file));
  },
};
