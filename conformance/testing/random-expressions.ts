/** Where integer and floating-point arithmetic part company. */
const EDGES = [
  ...['2147483647', '2147483648', '2147483646', '4294967296', '4294967297', '1073741824', '67108864', '67108865'],
  ...['9007199254740991', '9007199254740992', '4503599627370496', '4503599627370497', '46341', '94906267', '65536'],
  ...['1e308', '1e-300', '.49999999999999994', '.5', '1.5', '.1', '0', '1e18'],
];

const POWERS = [15, 24, 31, 32, 51, 52, 53];

export const INTEGERS = ['k', 'l', 'p', 'u'];
export const REALS = ['x', 'y', 'w'];
const SIZES = ['n', 'm'];
export const VECTOR_BOUND = 60;
export const MATRIX_BOUND = 16;

/** Random expressions. `counters` are those of the enclosing loops, which are mostly small integers. */
export class Expressions {
  counters = [];
  functions = [];

  constructor(dice, syntax) {
    Object.assign(this, { dice, syntax });
    // Tame programs run to their ends, and wild ones meet the edge cases.
    this.wildness = dice.pick([0, 0.01, 0.05, 0.2]);
    // Integer code goes wrong where large values cancel, so those of one program gather round one boundary.
    this.boundary = dice.pick([1, 1, -1]) * 2 ** dice.pick(POWERS);
  }

  isWild = () => this.dice.chance(this.wildness);
  negative = (text) => `(0-${text})`;
  edge = () => (this.dice.chance(0.3) ? this.negative(this.dice.pick(EDGES)) : this.dice.pick(EDGES));

  nearBoundary = () => this.boundary + this.dice.pick([0, 1, -1, -1, -2, -100, 7]);

  /** Something small, made from a variable that is near the boundary. */
  cancelling(name) {
    const { dice } = this;
    const near = this.nearBoundary();
    const written = near < 0 ? this.negative(-near) : near;
    return dice.pick([
      `${name}-${written}`,
      `${written}-${name}`,
      `(${name}-${written})*${dice.between(2, 9)}`,
      `int(${name}/${written})`,
      this.remainder(name, dice.pick([10, 7, 65536, 2 ** 31])),
    ]);
  }

  small() {
    const { dice, counters } = this;
    return dice.weighted([
      [counters.length && 8, () => counters.at(-1)],
      [counters.length && 3, () => dice.pick(counters)],
      [2, () => dice.pick(SIZES)],
      [2, () => String(dice.between(0, 6))],
    ]);
  }

  subscript(bound) {
    const { dice } = this;
    if (this.isWild()) return this.integer(2);
    const isLong = bound === VECTOR_BOUND;
    return dice.weighted([
      [10, () => this.small()],
      [4, () => `${this.small()}+${dice.between(1, 2)}`],
      [1, () => `${this.small()}+${dice.pick(['.5', '.25'])}`],
      [2, () => `int(${this.small()}/${dice.between(2, 3)})`],
      [2, () => `13-${this.small()}`],
      [1, () => this.remainder(this.integer(1), bound)],
      [isLong && 3, () => `${this.small()}+${this.small()}`],
      [isLong && 2, () => `${dice.between(2, 3)}*${this.small()}+${this.small()}`],
      [isLong && 2, () => 'r'],
      [isLong && 2, () => `z${this.syntax.subscripts([this.small()])}`],
    ]);
  }

  remainder(dividend, divisor) {
    if (this.syntax.isMultics && this.dice.chance(0.5)) return `mod(${dividend},${divisor})`;
    const x = this.syntax.isBas ? `abs(${dividend})` : `(${dividend})`;
    return `(${x}-${divisor}*int(${x}/${divisor}))`;
  }

  element() {
    const { dice, syntax } = this;
    return dice.chance(0.7)
      ? dice.pick(['a', 'b']) + syntax.subscripts([this.subscript(VECTOR_BOUND)])
      : 'c' + syntax.subscripts([this.subscript(MATRIX_BOUND), this.subscript(MATRIX_BOUND)]);
  }

  integer(depth) {
    const { dice, syntax } = this;
    const inner = () => this.integer(depth - 1);
    if (this.isWild()) return dice.chance(0.8) ? this.edge() : this.real(depth - 1);
    if (depth <= 0) return dice.chance(0.5) ? this.small() : dice.pick(INTEGERS);
    return dice.weighted([
      [3, () => this.integer(0)],
      [6, () => `(${inner()}${dice.pick('+-')}${inner()})`],
      [2, () => `${inner()}*${inner()}`],
      [2, () => `int(${inner()}/${dice.pick([2, 3, 4, 10, 256, 65536, 2 ** 32, `(${this.small()}+1)`])})`],
      [2, () => this.remainder(inner(), dice.pick([2, 7, 8, 1000, 2147483647, 2 ** 32, `(${this.small()}+1)`]))],
      [1, () => `abs(${inner()})`],
      [1, () => `(${syntax.minus}${inner()})`],
      [1, () => `int(${this.real(depth - 1)})`],
      [1, () => `int(${syntax.random}*${dice.pick([6, 'n'])})`],
      [1, () => `(${this.small()})^${dice.between(2, 4)}`],
      [1, () => `${dice.pick([2, 10, '(0-1)'])}^(${this.small()})`],
      [1, () => `z${syntax.subscripts([this.small()])}`],
      [syntax.isMultics, () => `sgn(${inner()})`],
      [syntax.isBas && 2, () => `(${this.condition()})`],
      [syntax.isMultics, () => `${dice.pick(['min', 'max'])}(${inner()},${inner()})`],
    ]);
  }

  real(depth) {
    const { dice } = this;
    const inner = () => this.real(depth - 1);
    if (this.isWild()) return this.edge();
    if (depth <= 0) return dice.pick([() => this.element(), () => this.element(), () => dice.pick(REALS)])();
    return dice.weighted([
      [3, () => this.real(0)],
      [2, () => this.integer(depth - 1)],
      [6, () => `(${inner()}${dice.pick('+-')}${inner()})`],
      [3, () => `${inner()}*${dice.pick(['.5', '.3', inner()])}`],
      [2, () => `${inner()}/${this.isWild() ? `(${inner()})` : dice.pick(['2', '3', `(${this.small()}+1)`])}`],
      [1, () => `sqr(${this.isWild() ? inner() : `abs(${inner()})`})`],
      [1, () => `${dice.pick(['sin', 'atn', 'abs'])}(${inner()})`],
      [1, () => `(${inner()})^${dice.pick([2, 2, 3, 4])}`],
      [this.functions.length && 2, () => `${dice.pick(this.functions)}(${inner()})`],
    ]);
  }

  condition() {
    const { dice } = this;
    const side = () => (dice.chance(0.7) ? this.integer(dice.between(0, 1)) : this.real(dice.between(0, 1)));
    return `${side()}${dice.pick(['<', '<=', '>', '>=', '<>', this.syntax.equals])}${side()}`;
  }
}
