/** Parses the statements that draw. Each parser starts after its keyword. */
import { Mix, Shape } from '../../../../../runtime/abi/microsoft/layouts.js';
import { array, expression, numeric, optionalNumbers, textual } from './expressions.js';
import type { Parser, StatementParsers } from './parser.js';
import { command, type Expression, type IoAction } from './tree.js';

/** ( number , number ) */
function pair(parser: Parser): Expression[] {
  parser.expect('(');
  const x = numeric(parser);
  parser.expect(',');
  const y = numeric(parser);
  parser.expect(')', 'unclosed-parenthesis');
  return [x, y];
}

/** [STEP] pair */
const point = (parser: Parser): Expression[] => [parser.constant(parser.accept('STEP')), ...pair(parser)];

/** Expects a sign or a keyword, and parses what follows it. */
function after<T>(parser: Parser, sign: string, parse: (parser: Parser) => T): T {
  parser.expect(sign);
  return parse(parser);
}

/** [, [argument]] */
const optional = (parser: Parser, parse: (parser: Parser) => Expression): Expression | undefined =>
  parser.accept(',') && parser.peek() !== ',' ? parse(parser) : undefined;

/** LINE [point] - point [, [colour] [, [B | BF] [, pattern]]] */
export function graphicsLine(parser: Parser): IoAction {
  const from = parser.peek() === '-' ? [undefined, undefined, undefined] : point(parser);
  const [to, colour] = [after(parser, '-', point), optional(parser, numeric)];
  const shape = optional(parser, () => {
    const isFilled = parser.accept('BF') || (parser.expect('B'), parser.accept('F'));
    return parser.constant(isFilled ? Shape.filledBox : Shape.box);
  });
  return command('LINE', ...from, ...to, colour, shape ?? parser.constant(Shape.line), optional(parser, numeric));
}

/** GET point - point , array */
export function graphicsGet(parser: Parser): IoAction {
  const corners = [...point(parser), ...after(parser, '-', point)];
  return { ...command('GET (', ...corners), array: after(parser, ',', array) };
}

/** PUT point , array [, PSET | PRESET | AND | OR | XOR] */
export function graphicsPut(parser: Parser): IoAction {
  const [corner, source] = [point(parser), after(parser, ',', array)];
  const hasMix = parser.accept(',');
  if (hasMix && !Object.hasOwn(Mix, parser.peek())) parser.fail('PSET, PRESET, AND, OR or XOR is expected');
  const mix = Mix[hasMix ? (parser.take().text as keyof typeof Mix) : 'XOR'];
  return { ...command('PUT (', ...corner, parser.constant(mix)), array: source };
}

/** [[SCREEN] pair - pair] */
function corners(parser: Parser): Expression[] {
  const hasScreen = parser.accept('SCREEN');
  if (!hasScreen && parser.isAtEnd) return [];
  return [parser.constant(hasScreen), ...pair(parser), ...after(parser, '-', pair)];
}

export const GRAPHICS_PARSERS: StatementParsers = {
  PSET: (parser) => command('PSET', ...point(parser), optional(parser, numeric)),
  PRESET: (parser) => command('PSET', ...point(parser), optional(parser, numeric) ?? parser.constant(0)),
  DRAW: (parser) => command('DRAW', textual(parser)),
  WINDOW: (parser) => command('WINDOW', ...corners(parser)),

  /** CIRCLE point , radius [, [colour] [, [start] [, [end] [, aspect]]]] */
  CIRCLE(parser) {
    const circle = [...point(parser), after(parser, ',', numeric)];
    return command('CIRCLE', ...circle, ...(parser.accept(',') ? optionalNumbers(parser, 4) : []));
  },

  /** PAINT point [, [colour | tile] [, [border] [, background]]] */
  PAINT: (parser) =>
    command('PAINT', ...point(parser), ...[expression, numeric, textual].map((parse) => optional(parser, parse))),

  /** VIEW PRINT [top TO bottom] | VIEW corners [, [fill] [, border]] */
  VIEW(parser) {
    if (!parser.accept('PRINT'))
      return command('VIEW', ...corners(parser), optional(parser, numeric), optional(parser, numeric));
    return command('VIEW PRINT', ...(parser.isAtEnd ? [] : [numeric(parser), after(parser, 'TO', numeric)]));
  },

  /** PALETTE [attribute , colour] | PALETTE USING array */
  PALETTE(parser) {
    if (parser.accept('USING')) return { ...command('PALETTE USING'), array: array(parser) };
    return command('PALETTE', ...(parser.isAtEnd ? [] : [numeric(parser), after(parser, ',', numeric)]));
  },
};
