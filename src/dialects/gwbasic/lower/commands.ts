import { OMITTED } from '../../../../runtime/abi/gw.js';
import type { Operand } from '../../../ir/builder.js';
import type { Routine } from '../../../ir/routines.js';
import type { Command, Expression } from '../syntax/tree.js';
import { lowerArgument, lowerExpression, lowerInteger, lowerNumber, lowerText } from './expressions.js';
import { lowerRandomize } from './random.js';
import type { Scope } from './scope.js';

type Arguments = (Expression | undefined)[];
type Lowering = (scope: Scope, args: Arguments) => unknown;

const integer = (scope: Scope, arg: Expression | undefined): Operand => (arg ? lowerInteger(scope, arg) : OMITTED);
const text = (scope: Scope, arg: Expression | undefined): Operand => (arg ? lowerText(scope, arg) : 0);

const onTexts =
  (routine: Routine): Lowering =>
  (scope, args) =>
    scope.call(routine, ...args.map((arg) => text(scope, arg)));

/** Only checks that its arguments lie from 0 to their `limits`. */
const checking =
  (...limits: number[]): Lowering =>
  (scope, args) =>
    args.forEach((arg, at) => arg && lowerArgument(scope, arg, 0, limits[at]));

const transfer =
  (routine: Routine): Lowering =>
  (scope, [file, record]) => {
    const { builder, numbers } = scope;
    const device = scope.call('gwRandomFile', integer(scope, file));
    const following = () => builder.convert(builder.op('add', scope.call('gwLocation', device), 1), 'f64');
    scope.call(routine, device, record ? numbers.rounded(lowerNumber(scope, record)) : following());
  };

const idle: Lowering = (scope, args) => args.forEach((arg) => arg && lowerExpression(scope, arg));

export const COMMANDS: Record<Command, Lowering> = {
  idle,
  COLOR: checking(31, 255, 255),
  CHDIR: onTexts('gwChangeFolder'),
  MKDIR: onTexts('gwMakeFolder'),
  RMDIR: onTexts('gwRemoveFolder'),
  KILL: onTexts('gwKill'),
  NAME: onTexts('gwRename'),
  FILES: onTexts('gwListFiles'),
  DATE$: onTexts('gwSetDate'),
  TIME$: onTexts('gwSetTime'),
  GET: transfer('gwGet'),
  PUT: transfer('gwPut'),
  RANDOMIZE: (scope, [seed]) => lowerRandomize(scope, seed && lowerNumber(scope, seed)),
  ERROR: (scope, [number]) => scope.call('gwError', lowerArgument(scope, number as Expression, 1, 255), 0),
  'WIDTH LPRINT': (scope, [width]) => scope.call('gwSetWidth', scope.call('gwPrinter'), integer(scope, width)),
  'WIDTH #': (scope, [file, width]) =>
    scope.call('gwSetWidth', scope.call('gwFile', integer(scope, file)), integer(scope, width)),

  OPEN(scope, [mode, name, file, length]) {
    const letter = text(scope, mode);
    scope.call(
      'gwOpen',
      text(scope, name),
      scope.call('gwModeOf', letter),
      integer(scope, file),
      integer(scope, length),
    );
  },

  CLOSE(scope, files) {
    if (files.length === 0) scope.call('gwCloseAll');
    for (const file of files) scope.call('gwClose', integer(scope, file));
  },

  CLS(scope, args) {
    checking(2)(scope, args);
    scope.call('gwClearScreen');
  },

  LOCATE(scope, [row, column, ...cursor]) {
    scope.call('gwLocate', integer(scope, row), integer(scope, column));
    checking(255, 255, 255)(scope, cursor);
  },

  SCREEN(scope, [mode, ...others]) {
    const { builder } = scope;
    if (mode)
      builder.when(lowerArgument(scope, mode, 0, 255), () => scope.fail('advancedFeature', 'SCREEN with graphics'));
    checking(255, 255, 255, 255)(scope, others);
  },

  /** Its first argument is the screen's width, or the name of a device. */
  WIDTH(scope, [first, second]) {
    const term = first && lowerExpression(scope, first);
    if (term?.kind === 'string') {
      const device = scope.call('gwNamedDevice', term.value);
      scope.failUnless(device, 'badFileName');
      return scope.call('gwSetWidth', device, integer(scope, second));
    }
    if (term) scope.call('gwScreenWidth', scope.numbers.toInteger(term).value);
    return integer(scope, second);
  },
};
