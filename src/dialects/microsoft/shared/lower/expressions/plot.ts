/**
 * Inline fast paths for PSET and POINT, since a call would cost more than many programs spend on computing a point.
 *
 * A point inside the viewport is rounded by the same operations as in the library, and so comes to the same pixel. The
 * slow path calls the library: for any other point, a colour that the mode lacks, or a stroke that the host should hear
 * of.
 */
import { PLOTTER_ADDRESS } from '../../../../../../runtime/abi/layouts.js';
import { OMITTED, PLOTTER } from '../../../../../../runtime/abi/microsoft/layouts.js';
import { ATTENTION, ATTENTION_ADDRESS } from '../../../../../../runtime/abi/microsoft/screen.js';
import { ROUNDER } from '../../../../../../runtime/abi/rounding.js';
import type { Builder } from '../../../../../ir/builder.js';
import type { Value } from '../../../../../ir/ir.js';
import type { Scope } from './scope.js';

type Field = keyof typeof PLOTTER.fields;

const field = (builder: Builder, name: Field): Value =>
  builder.load(PLOTTER.fields[name], PLOTTER_ADDRESS + PLOTTER.offsets[name]);

export function lowerPlot(scope: Scope, x: Value, y: Value, colour: Value | undefined): void {
  const { builder } = scope;
  const { column, row, address, isInside } = locate(scope, x, y);
  const strokesLeft = field(builder, 'strokesLeft');
  const conditions = [isInside, builder.op('lt', 0, strokesLeft)];
  if (colour) conditions.push(builder.op('below', colour, field(builder, 'attributes')));
  // Since nothing else uses them, the conditions become a branch each, which is quicker than combining their values.
  const isUsual = conditions.reduce((all, each) => builder.op('and', all, each));
  const pixel = builder.slowPath(builder.op('not', isUsual), address, 'gwPlot', 0, x, y, colour ?? OMITTED);
  builder.when(pixel, () => {
    const attribute = colour ?? field(builder, 'foreground');
    const changes = { x: column, y: row, attribute, strokesLeft: builder.op('sub', strokesLeft, 1) };
    for (const [name, value] of Object.entries(changes))
      builder.store(PLOTTER_ADDRESS + PLOTTER.offsets[name as Field], value);
    builder.store(ATTENTION_ADDRESS + ATTENTION.offsets.hasChanged, field(builder, 'isWatched'));
    builder.store(pixel, attribute, { bytes: 1 });
  });
}

/** POINT: the attribute at a point, or -1 beyond the screen. */
export function lowerPixel(scope: Scope, x: Value, y: Value): Value {
  const { builder } = scope;
  const { address, isInside } = locate(scope, x, y);
  const pixel = builder.slowPath(builder.op('not', isInside), address, 'gwFindPixel', x, y);
  return builder.select(pixel, builder.load('i32', pixel, { bytes: 1 }), -1);
}

/** Maps a point to its pixel. The column, row and address are valid only if the point `isInside` the viewport. */
function locate(
  { builder, unit }: Scope,
  x: Value,
  y: Value,
): Record<'column' | 'row' | 'address' | 'isInside', Value> {
  const along = (coordinate: Value, ...[scale, offset, edge, size]: Field[]): Value[] => {
    // Without a window the scale is 1, and the offset 0.
    const exact = unit.mayHaveWindow
      ? builder.op('add', field(builder, offset), builder.op('mul', coordinate, field(builder, scale)))
      : coordinate;
    const bits = builder.append('reinterpret', 'i64', [builder.op('add', exact, ROUNDER)]);
    const fromEdge = builder.op('sub', bits, field(builder, edge));
    return [
      builder.convert(bits, 'i32'),
      builder.convert(fromEdge, 'i32'),
      builder.op('below', fromEdge, field(builder, size)),
    ];
  };
  unit.usesScreen = true;
  const [column, across, fitsAcross] = along(x, 'scaleX', 'offsetX', 'left', 'width');
  const [row, down, fitsDown] = along(y, 'scaleY', 'offsetY', 'top', 'height');
  const rowStart = builder.op('add', field(builder, 'corner'), builder.op('mul', down, field(builder, 'stride')));
  return {
    column,
    row,
    address: builder.op('add', rowStart, across),
    isInside: builder.op('and', fitsAcross, fitsDown),
  };
}
