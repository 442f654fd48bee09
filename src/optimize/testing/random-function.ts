/** Generates random IR functions, for differential tests of the optimizer against the reference interpreter. */
import { Dice } from '../../../conformance/testing/dice.js';
import { isolateBlocks } from '../../ir/reg2mem.js';
import { promoteVariables } from '../../ir/ssa.js';
import { CONSTANTS, functionOf } from '../../ir/testing/operations.js';
import { Arithmetic } from '../../lowering/arithmetic.js';

/** Up to these, a type holds every integer. */
const EXACT = { f32: 2 ** 24, f64: 2 ** 53 };
const ARRAY = { address: 2 ** 17, count: 12 };
/** A non-escaping array, of the alias class `own`. It starts as zeros, and its stride is the size of its elements. */
export const NON_ESCAPING = { address: 2 ** 18, count: ARRAY.count };

/** What stands in for the library and for the initial memory when such a function is evaluated. */
export const ENVIRONMENT = {
  routines: {
    argumentCount: () => BigInt(ARRAY.count),
    overflowed: (x) => (x < 0 ? -Number.MAX_VALUE : Number.MAX_VALUE),
    unusualQuotient: (_, y) => (y === 0 ? Number.MAX_VALUE : 0.5),
  },
  initial: (address) => (address < NON_ESCAPING.address ? Math.floor(address / 8) % 7 : 0),
};

/**
 * A small function of two floats, in SSA form, of the shapes that lowering makes: arithmetic near the boundaries
 * under tests that narrow it, in loops, and as subscripts. `inputs` are arguments on both sides of those tests.
 */
export function randomFunction(seed, type = 'f64') {
  const generator = new FunctionGenerator(new Dice(seed), type);
  const func = functionOf([type, type], type, (builder, ...params) => generator.body(builder, params));
  func.nonEscapingArrays.set('own', NON_ESCAPING);
  isolateBlocks(func);
  promoteVariables(func);
  return { func, inputs: generator.inputs() };
}

/** Does for singles what `Arithmetic` does for doubles. A fault ends the function. */
const singles = (builder) => ({
  compare: (...operands) => new Arithmetic(builder).compare(...operands),
  finite: (value) => value,
  binary(operator, left, right) {
    if (operator === '/') builder.check(builder.op('ne', right, 0), 'divisionByZero');
    return builder.op({ '+': 'add', '-': 'sub', '*': 'mul', '/': 'div' }[operator], left, right);
  },
});

class FunctionGenerator {
  counters = [];

  constructor(dice, type) {
    Object.assign(this, { dice, type, variables: ['x', 'y', 'z'].map((name) => ({ name, type })) });
    this.usesNonEscaping = dice.chance(0.5);
    const finite = CONSTANTS[type].filter(Number.isFinite);
    const whole = finite.filter((x) => Number.isInteger(x) && Math.abs(x) < 2 * EXACT[type]);
    // Results are telling when boundaries meet one another, so each function keeps to a few.
    this.boundaries = [dice.pick(whole), dice.pick(whole), dice.pick(finite)];
    this.boundaries.push(this.boundaries[0] + dice.pick([-100, -3, 5, 100]));
  }

  inputs() {
    const { dice, boundaries } = this;
    const input = () =>
      dice.chance(0.3) ? dice.between(-2, 13) : dice.pick(boundaries) + dice.pick([0, 0, -1, 1, -2, 3, 0.5]);
    const pairs = Array.from({ length: 24 }, () => [input(), dice.chance(0.1) ? dice.pick(CONSTANTS.f64) : input()]);
    return this.type === 'f32' ? pairs.map((pair) => pair.map(Math.fround)) : pairs;
  }

  body(builder, params) {
    const { dice } = this;
    const arithmetic = this.type === 'f32' ? singles(builder) : new Arithmetic(builder, dice.chance(0.2), false);
    Object.assign(this, { builder, arithmetic });
    // The bound of an array that may have been given another.
    const bounds = { low: 0, high: 2 ** 27, whole: true, nan: false };
    this.varyingCount = builder.append('call', 'i32', [], { routine: 'argumentCount', bounds });
    params.forEach((param, at) => builder.set(this.variables[at], dice.chance(0.7) ? this.confined(param) : param));
    for (let count = dice.between(1, 3); count > 0; count--) this.statement(2);
    const report = (at) =>
      builder.call(
        'overflowed',
        builder.convert(builder.load(this.type, ...this.nonEscapingElement(builder.i32(at))), 'f64'),
      );
    if (this.usesNonEscaping) Array.from({ length: NON_ESCAPING.count }, (_, at) => report(at));
    return this.variables.map((variable) => builder.get(variable)).reduce((a, b) => builder.op('add', a, b));
  }

  /** A whole number between two boundaries, as `READ` or a test would leave it. */
  confined(param) {
    const { builder, dice } = this;
    const whole = builder.op('floor', param);
    const [low, high] = [dice.pick([...this.boundaries, 0]), dice.pick(this.boundaries)].sort((a, b) => a - b);
    builder.check(builder.op('le', low, whole), 'badValue');
    builder.check(builder.op('le', whole, high), 'badValue');
    return whole;
  }

  constant = () =>
    this.builder.operand(this.type, this.dice.chance(0.5) ? this.dice.pick(this.boundaries) : this.dice.between(0, 4));

  leaf() {
    const { builder, dice, counters, variables } = this;
    return dice.weighted([
      [4, () => builder.get(dice.pick(variables))],
      [counters.length && 4, () => builder.get(dice.pick(counters))],
      [3, this.constant],
    ]);
  }

  value(depth) {
    const { builder, dice, arithmetic } = this;
    if (depth <= 0) return this.leaf();
    const inner = () => this.value(depth - dice.between(1, 2));
    const double = () => builder.convert(inner(), 'f64');
    const floorOf = (x, y) => builder.op('floor', arithmetic.finite(arithmetic.binary('/', x, y)));
    const remainder = (x, y, quotient = floorOf(x, y)) => builder.op('sub', x, builder.op('mul', y, quotient));
    const byReciprocal = (x, y) => remainder(x, y, builder.op('floor', builder.op('mul', x, 1 / (y.number || 1))));
    return dice.weighted([
      [8, () => arithmetic.binary(dice.pick('+--*'), inner(), inner())],
      [2, () => floorOf(inner(), inner())],
      [2, () => remainder(inner(), this.leaf())],
      [1, () => byReciprocal(inner(), this.constant())],
      [2, () => builder.op(dice.pick(['floor', 'trunc', 'neg', 'abs']), inner())],
      [1, () => builder.op(dice.pick(['min', 'max']), inner(), inner())],
      [1, () => builder.select(this.condition(), inner(), inner())],
      [2, () => builder.load(this.type, ...this.element(depth - 1))],
      [this.type === 'f32' ? 2 : 0, () => builder.op('roundAway', inner())],
      [this.type === 'f32' ? 2 : 0, () => builder.demote(builder.op('add', double(), double()))],
    ]);
  }

  element(depth) {
    const { builder, dice, counters } = this;
    const near = () => builder.op('add', builder.get(counters.at(-1)), dice.pick([0, 0, 1, -1]));
    const subscript = counters.length > 0 && dice.chance(0.5) ? near() : this.value(depth);
    const count = dice.chance(0.3) ? this.varyingCount : ARRAY.count;
    const index = builder.index(builder.convert(builder.op('floor', subscript), 'f64'), count, 'subscript');
    if (this.usesNonEscaping && dice.chance(0.6)) return this.nonEscapingElement(index);
    const which = dice.between(0, 1);
    return [
      builder.op('shl', index, 3),
      { offset: ARRAY.address + 8 * ARRAY.count * which, aliasClass: `array${which}` },
    ];
  }

  nonEscapingElement(index) {
    return [
      this.builder.op('shl', index, this.type === 'f32' ? 2 : 3),
      { offset: NON_ESCAPING.address, aliasClass: 'own' },
    ];
  }

  condition() {
    const relation = this.dice.pick(['<', '<=', '>', '>=', '=', '<>']);
    return this.arithmetic.compare(relation, this.value(this.dice.between(0, 1)), this.leaf());
  }

  statement(depth) {
    const { builder, dice } = this;
    const store = (value) => {
      const [address, access] = this.element(1);
      builder.store(address, value, access);
    };
    dice.weighted([
      [4, () => builder.set(dice.pick(this.variables), this.value(dice.between(1, 3)))],
      [2, () => builder.call('overflowed', builder.convert(this.value(2), 'f64'))],
      [2, () => store(this.value(dice.between(0, 2)))],
      [depth > 0 ? 3 : 1, () => builder.when(this.condition(), () => this.statement(depth - 1))],
      [depth > 0 ? 6 : 0, () => this.loop(depth - 1)],
      [depth > 0 ? 1 : 0, () => this.vectorizableLoop()],
    ]);
  }

  /** A loop that is long enough, and simple enough, to be vectorized. */
  vectorizableLoop() {
    const { builder, dice, type } = this;
    builder.count(1, builder.i32(dice.between(8, 10)), (at) => {
      const element = () => {
        const [index, which] = [builder.op('add', at, dice.pick([0, 0, 1, -1])), dice.between(0, 1)];
        const offset = ARRAY.address + 8 * ARRAY.count * (2 + which);
        return [builder.op('shl', index, type === 'f32' ? 2 : 3), { offset, aliasClass: `swept${which}` }];
      };
      const leaf = () =>
        dice.chance(0.7)
          ? builder.load(type, ...element())
          : dice.chance(0.5)
            ? builder.convert(at, type)
            : builder.get(dice.pick(this.variables));
      const value = () =>
        dice.chance(0.2) ? builder.op('min', leaf(), leaf()) : this.arithmetic.binary(dice.pick('+*/'), leaf(), leaf());
      const update = ([address, access] = element()) =>
        dice.chance(0.8) ? builder.store(address, value(), access) : builder.set(dice.pick(this.variables), value());
      update();
      if (dice.chance(0.4)) builder.when(builder.op('lt', leaf(), leaf()), update);
      const count = (variable) => builder.set(variable, builder.op('add', builder.get(variable), 1));
      if (dice.chance(0.2)) builder.when(builder.op('lt', leaf(), leaf()), () => count(dice.pick(this.variables)));
      if (dice.chance(0.3)) builder.check(builder.op('ne', value(), 12), 'badValue');
    });
  }

  /** A loop of a few iterations, which starts from a small number or near a boundary. */
  loop(depth) {
    const { builder, dice } = this;
    const counter = { name: `i${this.counters.length}`, type: this.type };
    const near = this.boundaries.filter((edge) => Math.abs(edge) < EXACT[this.type] - 20);
    const first = near.length > 0 && dice.chance(0.25) ? dice.pick(near) - 2 : dice.between(0, 1);
    const step = dice.pick([1, 1, 1, 2, -1]);
    const furthest = builder.operand(this.type, first + step * dice.pick([2, 3, 9]));
    const limit = dice.chance(0.7) ? furthest : builder.op(step > 0 ? 'min' : 'max', furthest, this.leaf());
    const [head, after] = [builder.newBlock(), builder.newBlock()];
    builder.set(counter, first);
    builder.enter(head);
    const isTestedAtTop = dice.chance(0.2);
    if (isTestedAtTop)
      builder.jumpIf(this.arithmetic.compare(step > 0 ? '>' : '<', builder.get(counter), limit), after);
    this.counters.push(counter);
    for (let count = dice.between(1, 2); count > 0; count--) this.statement(depth);
    this.counters.pop();
    const next = builder.op('add', builder.get(counter), step);
    builder.set(counter, next);
    if (isTestedAtTop) builder.jump(head);
    else builder.jumpIf(this.arithmetic.compare(step > 0 ? '<=' : '>=', next, limit), head);
    builder.enter(after);
  }
}
