/** The statements that draw. */
import { Mix, Shape } from '../../../../../runtime/abi/microsoft/layouts.js';
import { array, expression, numeric, optionalNumbers, textual } from './expressions.js';
import type { Scanner, StatementParsers } from './parser.js';
import { command, type Expression, type IoAction } from './tree.js';

/** ( number , number ) */
function pair(scanner: Scanner): Expression[] {
  scanner.expect('(');
  const x = numeric(scanner);
  scanner.expect(',');
  const y = numeric(scanner);
  scanner.expect(')', 'unclosed-parenthesis');
  return [x, y];
}

/** [STEP] pair */
const point = (scanner: Scanner): Expression[] => [scanner.constant(scanner.accept('STEP')), ...pair(scanner)];

function after<T>(scanner: Scanner, sign: string, parse: (scanner: Scanner) => T): T {
  scanner.expect(sign);
  return parse(scanner);
}

/** [, [argument]] */
const optional = (scanner: Scanner, parse: (scanner: Scanner) => Expression): Expression | undefined =>
  scanner.accept(',') && scanner.peek() !== ',' ? parse(scanner) : undefined;

/** LINE [point] - point [, [colour] [, [B | BF] [, pattern]]] */
export function line(scanner: Scanner): IoAction {
  const from = scanner.peek() === '-' ? [undefined, undefined, undefined] : point(scanner);
  const [to, colour] = [after(scanner, '-', point), optional(scanner, numeric)];
  const shape = optional(scanner, () => {
    const isFilled = scanner.accept('BF') || (scanner.expect('B'), scanner.accept('F'));
    return scanner.constant(isFilled ? Shape.filledBox : Shape.box);
  });
  return command('LINE', ...from, ...to, colour, shape ?? scanner.constant(Shape.line), optional(scanner, numeric));
}

/** GET point - point , array */
export function getSprite(scanner: Scanner): IoAction {
  const corners = [...point(scanner), ...after(scanner, '-', point)];
  return { ...command('GET (', ...corners), array: after(scanner, ',', array) };
}

/** PUT point , array [, PSET | PRESET | AND | OR | XOR] */
export function putSprite(scanner: Scanner): IoAction {
  const [corner, source] = [point(scanner), after(scanner, ',', array)];
  const hasMix = scanner.accept(',');
  if (hasMix && !Object.hasOwn(Mix, scanner.peek())) scanner.fail('PSET, PRESET, AND, OR or XOR is expected');
  const mix = Mix[hasMix ? (scanner.take().text as keyof typeof Mix) : 'XOR'];
  return { ...command('PUT (', ...corner, scanner.constant(mix)), array: source };
}

/** [[SCREEN] pair - pair] */
function corners(scanner: Scanner): Expression[] {
  const hasScreen = scanner.accept('SCREEN');
  if (!hasScreen && scanner.isAtEnd) return [];
  return [scanner.constant(hasScreen), ...pair(scanner), ...after(scanner, '-', pair)];
}

export const GRAPHICS: StatementParsers = {
  PSET: (scanner) => command('PSET', ...point(scanner), optional(scanner, numeric)),
  PRESET: (scanner) => command('PSET', ...point(scanner), optional(scanner, numeric) ?? scanner.constant(0)),
  DRAW: (scanner) => command('DRAW', textual(scanner)),
  WINDOW: (scanner) => command('WINDOW', ...corners(scanner)),

  /** CIRCLE point , radius [, [colour] [, [start] [, [end] [, aspect]]]] */
  CIRCLE(scanner) {
    const circle = [...point(scanner), after(scanner, ',', numeric)];
    return command('CIRCLE', ...circle, ...(scanner.accept(',') ? optionalNumbers(scanner, 4) : []));
  },

  /** PAINT point [, [colour | tile] [, [border] [, background]]] */
  PAINT: (scanner) =>
    command('PAINT', ...point(scanner), ...[expression, numeric, textual].map((parse) => optional(scanner, parse))),

  /** VIEW PRINT [top TO bottom] | VIEW corners [, [fill] [, border]] */
  VIEW(scanner) {
    if (!scanner.accept('PRINT'))
      return command('VIEW', ...corners(scanner), optional(scanner, numeric), optional(scanner, numeric));
    return command('VIEW PRINT', ...(scanner.isAtEnd ? [] : [numeric(scanner), after(scanner, 'TO', numeric)]));
  },

  /** PALETTE [attribute , colour] | PALETTE USING array */
  PALETTE(scanner) {
    if (scanner.accept('USING')) return { ...command('PALETTE USING'), array: array(scanner) };
    return command('PALETTE', ...(scanner.isAtEnd ? [] : [numeric(scanner), after(scanner, ',', numeric)]));
  },
};
