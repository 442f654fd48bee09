/**
 * PSET. A point in the viewport, in a colour that the mode has, is set in place, since a call would cost more than many
 * programs' work for it. It is rounded by the library's own operations, and so comes to the same pixel. All else, and
 * a stroke that the host should hear of, goes to the library.
 */
import { OMITTED, PLOTTER, ROUNDER } from '../../../../runtime/abi/gw.js';
import { PLOTTER_ADDRESS } from '../../../../runtime/abi/layouts.js';
import { ATTENTION, ATTENTION_ADDRESS } from '../../../../runtime/abi/screen.js';
import type { Value } from '../../../ir/ir.js';
import type { Scope } from './scope.js';

/** The upper half of `ROUNDER`, and of its sum with any whole number from 0 up to 2^32. */
const UPPER_HALF = 0x4338_0000;

export function lowerPlot({ builder, unit }: Scope, x: Value, y: Value, colour: Value | undefined): void {
  const field = (name: keyof typeof PLOTTER.fields): Value =>
    builder.load(PLOTTER.fields[name], PLOTTER_ADDRESS + PLOTTER.offsets[name]);
  const conditions: Value[] = [];
  const pixelOf = (coordinate: Value, [scale, offset, first, count]: Value[]): Value => {
    const exact = builder.op('add', offset, builder.op('mul', coordinate, scale));
    const bits = builder.append('reinterpret', 'i64', [builder.op('add', exact, ROUNDER)]);
    const pixel = builder.convert(bits, 'i32');
    conditions.push(builder.op('eq', builder.append('high', 'i32', [bits]), UPPER_HALF));
    conditions.push(builder.op('below', builder.op('sub', pixel, first), count));
    return pixel;
  };
  const column = pixelOf(x, (['scaleX', 'offsetX', 'left', 'width'] as const).map(field));
  const row = pixelOf(y, (['scaleY', 'offsetY', 'top', 'height'] as const).map(field));
  const strokesLeft = field('strokesLeft');
  conditions.push(builder.op('lt', 0, strokesLeft));
  if (colour) conditions.push(builder.op('below', colour, field('attributes')));
  const isUsual = conditions.reduce((all, each) => builder.op('and', all, each));

  unit.usesScreen = true;
  builder.rescue(builder.op('not', isUsual), 0, 'gwPlot', 0, x, y, colour ?? OMITTED);
  builder.when(isUsual, () => {
    const attribute = colour ?? field('foreground');
    const pixel = builder.op(
      'add',
      field('origin'),
      builder.op('add', builder.op('mul', row, field('stride')), column),
    );
    const changes = { x: column, y: row, attribute, strokesLeft: builder.op('sub', strokesLeft, 1) };
    for (const [name, value] of Object.entries(changes))
      builder.store(PLOTTER_ADDRESS + PLOTTER.offsets[name as keyof typeof changes], value);
    builder.store(ATTENTION_ADDRESS + ATTENTION.offsets.hasChanged, field('isWatched'));
    builder.store(pixel, attribute, { bytes: 1 });
  });
}
