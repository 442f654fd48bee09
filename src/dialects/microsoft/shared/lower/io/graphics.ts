/** Lowers the commands that draw. */
import { OMITTED } from '../../../../../../runtime/abi/microsoft/layouts.js';
import type { Operand } from '../../../../../ir/builder.js';
import { constantOf, type Expression, type GraphicCommand, type Reference } from '../../syntax/tree.js';
import {
  type Argument,
  integer,
  integers,
  type Lowering,
  lowerSingle,
  single,
  text,
  word,
} from '../expressions/arguments.js';
import { lowerExpression, lowerInteger } from '../expressions/expressions.js';
import { lowerPlot } from '../expressions/plot.js';
import type { Scope } from '../expressions/scope.js';
import { passArray } from './array-arguments.js';
import { lowerMacro } from './macros.js';

const point = (scope: Scope, [isStep, x, y]: Argument[]): Operand[] => [
  integer(scope, isStep),
  single(scope, x),
  single(scope, y),
];

/**
 * Moves the pen to the point that the arguments start with. The `others` are evaluated first, since they may ask where
 * the pen is.
 */
function fromPoint<T>(scope: Scope, args: Argument[], others: (rest: Argument[]) => T): T {
  const first = args[0] && point(scope, args);
  const operands = others(args.slice(3));
  if (first) scope.call('gwMovePen', ...first);
  return operands;
}

export const GRAPHIC_COMMANDS: Record<GraphicCommand, Lowering> = {
  DRAW: (scope, [commands]) => lowerMacro(scope, commands as Expression, 'gwBeginDrawing', 'gwDraw'),
  VIEW: (scope, args) => scope.call('gwView', ...integers(scope, args, 7)),

  PSET(scope, args) {
    if (constantOf(args[0])) return scope.call('gwPlot', ...point(scope, args), integer(scope, args[3]));
    const [x, y] = args.slice(1, 3).map((arg) => lowerSingle(scope, arg as Expression));
    return lowerPlot(scope, x, y, args[3] && lowerInteger(scope, args[3]));
  },

  WINDOW(scope, [growsDown, ...corners]) {
    scope.call('gwDemandGraphics');
    const coordinates = [0, 1, 2, 3].map((at) => single(scope, corners[at]));
    scope.call('gwWindow', Number(!!growsDown), integer(scope, growsDown), ...coordinates);
  },

  LINE(scope, args) {
    const operands = fromPoint(scope, args, (rest) => [
      ...point(scope, rest),
      ...integers(scope, rest.slice(3), 2),
      word(scope, rest[5]),
    ]);
    scope.call('gwLine', ...operands);
  },

  CIRCLE(scope, args) {
    const operands = fromPoint(scope, args, ([radius, colour, start, end, aspect]) => [
      single(scope, radius),
      integer(scope, colour),
      ...[start, end, aspect].map((arg) => single(scope, arg)),
    ]);
    scope.call('gwCircle', ...operands);
  },

  PAINT(scope, args) {
    const { paint, border, background } = fromPoint(scope, args, (rest) => ({
      paint: rest[0] && lowerExpression(scope, rest[0]),
      border: integer(scope, rest[1]),
      background: text(scope, rest[2]),
    }));
    if (paint?.kind === 'string') scope.call('gwPaintTiles', paint.value, border, background);
    else scope.call('gwPaint', paint ? scope.numbers.toInteger(paint).value : OMITTED, border);
  },

  'GET ('(scope, args, array) {
    const corner = fromPoint(scope, args, (rest) => point(scope, rest));
    passArray(scope, array as Reference);
    scope.call('gwGetSprite', ...corner);
  },

  'PUT ('(scope, args, array) {
    const mix = fromPoint(scope, args, ([given]) => integer(scope, given));
    passArray(scope, array as Reference);
    scope.call('gwPutSprite', mix);
  },
};
