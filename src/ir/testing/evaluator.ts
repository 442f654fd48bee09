/**
 * A reference interpreter, which defines what the IR means, for tests to compare the compiler with. It shares no code
 * with the optimizer or the emitter. An integer is a BigInt, a float a number, and a vector an array of its lanes.
 */
import { fromBytes, lanesOf, Memory, toBytes, Trap } from './bytes.js';

/** What an operation gives when a precondition in `ops.ts` is not met. */
export const ARBITRARY = Symbol('arbitrary');
export { Trap };

const BITS = { i32: 32, i64: 64 };
export const isFloating = (type) => type === 'f32' || type === 'f64';
const truth = (holds) => (holds ? 1n : 0n);

const ON_DOUBLES = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  neg: (a) => -a,
  abs: Math.abs,
  min: (a, b) => (b < a ? b : a),
  max: (a, b) => (b > a ? b : a),
  floor: Math.floor,
  trunc: Math.trunc,
  sqrt: Math.sqrt,
  round: (a) => (Math.abs(a) >= 2 ** 52 && Math.abs(a) < 2 ** 53 ? ARBITRARY : Math.floor(a + 0.5)),
  roundAway: (a) => Math.trunc(a) + (Math.abs(a - Math.trunc(a)) >= 0.5 ? Math.sign(a) : 0),
  demote: (a) => a,
};

const isShift = (count, bits) => count >= 0n && count < bits;
const ON_INTEGERS = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div(a, b) {
    if (b === 0n) throw new Trap('division by zero');
    return a < 0n || b < 0n ? ARBITRARY : a / b;
  },
  modulo(a, b) {
    if (b === 0n) throw new Trap('division by zero');
    return a < 0n || b < 0n ? ARBITRARY : a % b;
  },
  quotient(a, b) {
    if (b === 0n || a / b === 2n ** 31n) throw new Trap('no such quotient');
    return a / b;
  },
  remainder(a, b) {
    if (b === 0n) throw new Trap('division by zero');
    return a % b;
  },
  xor: (a, b) => a ^ b,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  shl: (a, b, bits) => (isShift(b, bits) ? a << b : ARBITRARY),
  shr: (a, b, bits) => (isShift(b, bits) ? a >> b : ARBITRARY),
  trailingZeros: (a, _, bits) => BigInt(a === 0n ? bits : /0*$/.exec(a.toString(2))[0].length),
  popcount: (a, _, bits) => BigInt([...BigInt.asUintN(bits, a).toString(2)].filter((bit) => bit === '1').length),
};

const ON_ANY = {
  eq: (_, a, b) => truth(a === b),
  ne: (_, a, b) => truth(a !== b),
  lt: (_, a, b) => truth(a < b),
  le: (_, a, b) => truth(a <= b),
  below: (_, a, b) => (b < 0n ? ARBITRARY : truth(a >= 0n && a < b)),
  not: (_, a) => truth(a === 0n),
  nonFinite: (_, a) => truth(!Number.isFinite(a)),
  select: (_, condition, a, b) => (condition === 0n ? b : a),
  refine: (_, a) => a,
  fits: ({ bounds }, a) =>
    truth(a >= bounds.low && a <= bounds.high && (!bounds.whole || Math.floor(Number(a)) === Number(a))),
  join: (_, low, high) => BigInt.asUintN(32, low) + (high << 32n),
  high: (_, a) => a >> 32n,
  reinterpret: ({ type }, a) => fromBytes(type, toBytes(type === 'f64' ? 'i64' : 'f64', a)),
  datum({ table }, index) {
    if (index < 0n || index >= table.length) throw new Trap('no such datum');
    return table[index];
  },
  convert({ type }, a) {
    if (isFloating(type)) {
      const float = type === 'f32' ? Math.fround(Number(a)) : Number(a);
      return (typeof a === 'bigint' ? BigInt(float) === a : isSame(float, a)) ? float : ARBITRARY;
    }
    if (typeof a === 'bigint') return BigInt.asIntN(BITS[type], a);
    return Number.isInteger(a) && BigInt.asIntN(BITS[type], BigInt(a)) === BigInt(a) ? BigInt(a) : ARBITRARY;
  },
};

/** The result of a pure instruction. */
export function apply(value, operands) {
  const { op, type } = value;
  const [a, b] = operands;
  if (lanesOf(type) > 1 || Array.isArray(a)) return applyToVectors(value, operands);
  if (op in ON_ANY) return ON_ANY[op](value, ...operands);
  if (type === 'f64') return ON_DOUBLES[op](a, b);
  if (type === 'f32') return Math.fround(ON_DOUBLES[op](a, b));

  const result = ON_INTEGERS[op](a, b, BITS[type]);
  return result === ARBITRARY ? result : BigInt.asIntN(BITS[type], result);
}

function applyToVectors(value, operands) {
  const { op, type, args, number } = value;
  const [a, b] = operands;
  const bytesOf = (at) => toBytes(args[at].type, operands[at]);
  const lanes = (count, make) => Array.from({ length: count }, (_, lane) => make(lane));
  const each = (laneType) =>
    lanes(Math.min(a.length, lanesOf(type)), (lane) => {
      const result = apply(
        { op, type: laneType },
        operands.map((operand) => (Array.isArray(operand) ? operand[lane] : operand)),
      );
      return result === ARBITRARY ? GARBAGE[laneType] : result;
    });
  if (!Array.isArray(a)) return lanes(lanesOf(type), () => a);
  switch (op) {
    case 'lane':
      return a[number];
    case 'withLane':
      return a.with(number, b);
    case 'any':
      return truth(a.some((lane) => lane !== 0n));
    case 'equalLanes': {
      const [one, other] = [0, 1].map((side) => args.flatMap((_, at) => (at % 2 === side ? [...bytesOf(at)] : [])));
      const isEqual = (lane) => [2 * lane, 2 * lane + 1].every((at) => one[at] === other[at]);
      return lanes(4 * args.length, (lane) => truth(isEqual(lane)) << BigInt(lane)).reduce((x, y) => x | y);
    }
    case 'reinterpret':
      return fromBytes(type, bytesOf(0));
    case 'shuffle':
      return fromBytes(
        type,
        lanes(16, (at) => [...bytesOf(0), ...bytesOf(1)][4 * ((number >> (3 * (at >> 2))) & 7) + (at % 4)]),
      );
    case 'select':
      return fromBytes(
        type,
        bytesOf(0).map((mask, at) => (bytesOf(1)[at] & mask) | (bytesOf(2)[at] & ~mask)),
      );
    case 'demote':
      return [...each('f32'), 0, 0];
    default:
      if (op === 'convert' || !(op in ON_ANY)) return each(type.slice(0, 3));
      return lanes(4, (word) => -each('i32')[Math.floor((word * a.length) / 4)]);
  }
}

/** No program can see the sign of a zero. */
export const isSame = (a, b) => a === b || (Number.isNaN(a) && Number.isNaN(b));

const MAX_STEPS = 100_000;
const GARBAGE = { i32: 0x5a5a5a5an, i64: 0x5a5a5a5a5a5an, f32: 1234.5, f64: 1234.5 };

/**
 * Runs a function in SSA form. Returns its `result` or the `fault` that ended it, its `calls` in order, the bytes that
 * it changed in `memory`, the points at which it deoptimized (`deopts`), and whether any result `wasArbitrary`.
 * `routines` stand in for the library. Memory starts with the `segments`, and elsewhere with the number that `initial`
 * gives for the address.
 */
export function run(func, args, { routines = {}, initial = () => 0, segments = [] } = {}) {
  const memory = new Memory(initial, segments);
  return runIn(func, args, routines, memory, { calls: [], memory: memory.changed, deopts: [], wasArbitrary: false });
}

function runIn(func, args, routines, memory, outcome) {
  const values = new Map();
  const read = (value) => {
    if (value.op !== 'const') return values.get(value);
    return isFloating(value.type) ? value.number : BigInt(value.number);
  };
  const call = (routine, operands) => {
    outcome.calls.push([routine, ...operands.map((each) => (each === 0 ? 0 : each))]);
    return routines[routine]?.(...operands);
  };
  const addressOf = ({ number }, base) => Number(BigInt.asUintN(32, base)) + number;

  const execute = (value, operands) => {
    const [a, b] = operands;
    switch (value.op) {
      case 'load':
      case 'lookup':
        return memory.load(value.type, addressOf(value, a), value.bytes);
      case 'store':
        return memory.store(value.args[1].type, addressOf(value, a), b, value.bytes);
      case 'call':
        return call(value.routine, operands);
      case 'invoke':
        return runIn(value.callee, operands, routines, memory, outcome).result;
      case 'slowPath':
        return a === 0n ? b : call(value.routine, operands.slice(2));
      case 'check':
        return void (a === 0n && (outcome.fault = value.fault));
      case 'index':
        return a >= 0 && a < b ? BigInt(a) : void (outcome.fault = value.fault);
      default: {
        const result = apply(value, operands);
        outcome.wasArbitrary ||= result === ARBITRARY;
        return result === ARBITRARY ? GARBAGE[value.type] : result;
      }
    }
  };

  for (let [block, passed, steps] = [func.entry, args, 0]; steps < MAX_STEPS; steps++) {
    block.params.forEach((param, at) => values.set(param, passed[at]));
    for (const value of block.instructions) {
      const operands = value.args.map(read);
      if (value.deopt && operands[0] === 0n) {
        const { target, point, address, types } = value.deopt;
        types.forEach((type, at) =>
          memory.store(type, address + 8 * at, isFloating(type) ? Number(operands[at + 1]) : operands[at + 1]),
        );
        outcome.deopts.push(point);
        return runIn(target, [BigInt(point)], routines, memory, outcome);
      }
      values.set(value, execute(value, operands));
      if (outcome.fault) return outcome;
    }
    const { kind, value, edges } = block.end;
    const operand = value && read(value);
    if (kind === 'return') return { ...outcome, result: operand };
    if (kind === 'unreachable') throw new Trap('unreachable');
    const edge = kind === 'branch' ? edges[operand === 0n ? 1 : 0] : (edges[operand ?? 0] ?? edges.at(-1));
    [block, passed] = [edge.to, edge.args.map(read)];
  }
  throw new Error('the function does not end');
}
