import test from 'ava';
import { Dice } from '../../conformance/testing/dice.js';
import '../../conformance/testing/harness.js';
import { bytesOf } from '../../runtime/abi/text.js';
import { canRunAnywhere } from '../ir/ir.js';
import { PURE_OPS } from '../ir/ops.js';
import { lanesOf } from '../ir/testing/bytes.js';
import { apply, ARBITRARY, isFloating, isSame, run, Trap } from '../ir/testing/evaluator.js';
import {
  append,
  BOUNDARIES,
  combinations,
  CONSTANTS,
  DATA,
  functionOf,
  OPERATIONS,
  titleOf,
  VECTOR_OPERATIONS,
} from '../ir/testing/operations.js';
import { emitModule } from './module.js';

/** Emits functions as a built module would have them. The results take and give values as the evaluator does. */
function instantiate(functions) {
  const program = {
    functions,
    exports: new Map(functions.map((func, index) => [`f${index}`, func])),
    table: new Map(),
    memory: { segments: [{ address: DATA.number, bytes: bytesOf(DATA.table) }] },
    unwinds: false,
    locations: new Map(),
    exportedRoutines: [],
  };
  const module = new WebAssembly.Module(emitModule(program, { linkage: 'standalone', optimize: true }));
  const exit = () => {
    throw new RangeError('the program ended');
  };
  const { exports } = new WebAssembly.Instance(module, { wasi_snapshot_preview1: new Proxy({}, { get: () => exit }) });
  return functions.map(({ entry, result }, index) => (...args) => {
    const given = exports[`f${index}`](...args.map((arg, at) => (entry.params[at].type === 'i32' ? Number(arg) : arg)));
    return result === 'i32' ? BigInt(given) : given;
  });
}

function attempt(action) {
  try {
    return action();
  } catch (error) {
    if (error instanceof Trap || error instanceof WebAssembly.RuntimeError) return Trap;
    throw error;
  }
}

/** What is wrong with the emitted instruction on these operands, if anything. */
function faultOf(instruction, operands, emitted) {
  const [expected, actual] = [attempt(() => apply(instruction, operands)), attempt(emitted)];
  if ((actual === Trap || expected === Trap) && canRunAnywhere(instruction))
    return `${operands} may be moved, and traps`;
  const isOpen = expected === ARBITRARY || expected === Trap;
  return isOpen || isSame(actual, expected) ? [] : `${operands} gives ${actual}, not ${expected}`;
}

const instructionOf = (func) => func.entry.end.edges[0].to.instructions[0];

test('the table of operations has every pure one', (t) => {
  // `math-fast-paths.test.ts` covers `lookup`.
  const ops = [...OPERATIONS, ...VECTOR_OPERATIONS].map(({ op }) => op);
  t.deepEqual([...new Set([...ops, 'lookup'])].sort(), PURE_OPS.toSorted());
});

for (const operation of OPERATIONS) {
  const { op, type, operands: types } = operation;
  test(`${titleOf(operation)} is emitted as the evaluator defines it`, (t) => {
    const func = functionOf(types, type, (builder, ...params) => append(builder, operation, params));
    const [emitted] = instantiate([func]);
    const lists = types.map((each, at) => (op === 'select' && at === 0 ? [0n, 1n, -(2n ** 31n)] : BOUNDARIES[each]));
    const faults = combinations(lists).flatMap((args) => faultOf(instructionOf(func), args, () => emitted(...args)));
    t.deepEqual(faults.slice(0, 3), []);
  });

  // Binaryen and the engine each have rules of their own for constants.
  if (types.length !== 2) continue;
  test(`${titleOf(operation)} is emitted correctly with a constant operand`, (t) => {
    const functions = CONSTANTS[types[1]].map((number) =>
      functionOf([types[0]], type, (builder, x) => append(builder, operation, [x, builder.operand(types[1], number)])),
    );
    const faults = instantiate(functions).flatMap((emitted, index) => {
      const instruction = instructionOf(functions[index]);
      const { number } = instruction.args[1];
      const constant = isFloating(types[1]) ? number : BigInt(number);
      return BOUNDARIES[types[0]].flatMap((x) => faultOf(instruction, [x, constant], () => emitted(x)));
    });
    t.deepEqual(faults.slice(0, 3), []);
  });
}

/** A function that takes the lanes of its operands one by one, and gives one lane of its result, after `through`. */
function laneByLane(operation, lane, through = (_, result) => result) {
  const { type, operands } = operation;
  const laneTypes = operands.flatMap((each) => new Array(lanesOf(each)).fill(each.slice(0, 3)));
  return functionOf(laneTypes, type.slice(0, 3), (builder, ...params) => {
    const gather = (each) => {
      const [first, ...others] = params.splice(0, lanesOf(each));
      const put = (vector, value, at) => builder.append('withLane', each, [vector, value], { number: at + 1 });
      return others.reduce(put, builder.convert(first, each));
    };
    const result = through(builder, append(builder, operation, operands.map(gather)));
    return lanesOf(type) > 1 ? builder.append('lane', type.slice(0, 3), [result], { number: lane }) : result;
  });
}

function checkLanes(t, operation, through) {
  const dice = new Dice(1);
  const functions = Array.from({ length: lanesOf(operation.type) }, (_, lane) => laneByLane(operation, lane, through));
  // Outside these, a shift, an unsigned comparison or a conversion is arbitrary.
  const isSmall = (at) =>
    (/^sh[lr]$/.test(operation.op) && at >= lanesOf(operation.type)) ||
    (operation.op === 'below' && at >= 4) ||
    titleOf(operation) === 'convert(i32x4): f32x4';
  const wrong = instantiate(functions).flatMap((emitted, lane) =>
    Array.from({ length: 200 }, () =>
      functions[lane].entry.params.map(({ type }, at) =>
        isSmall(at) ? BigInt(dice.between(0, 31)) : dice.pick(BOUNDARIES[type]),
      ),
    ).filter((args) => !isSame(emitted(...args), run(functions[lane], args).result)),
  );
  t.deepEqual(wrong.slice(0, 3), []);
}

for (const operation of VECTOR_OPERATIONS)
  test(
    `${titleOf(operation)} ${operation.fields?.number ?? ''} is emitted as the evaluator defines it, lane by lane`,
    checkLanes,
    operation,
  );

for (const bytes of [1, 2]) {
  test(
    `lanes of ${bytes} bytes are stored and loaded as the evaluator defines it`,
    checkLanes,
    VECTOR_OPERATIONS[0],
    (builder, sum) => {
      builder.store(8, sum, { bytes });
      return builder.load('i32x4', 8, { bytes });
    },
  );
}

test('an index passes exactly when it is below its count', (t) => {
  const [emitted] = instantiate([
    functionOf(['f64', 'i32'], 'i32', (builder, whole, count) => builder.index(whole, count, 'subscript')),
  ]);
  const passed = (whole, count) => {
    try {
      return emitted(whole, count);
    } catch {
      return undefined;
    }
  };
  const pairs = combinations([BOUNDARIES.f64.map(Math.floor), BOUNDARIES.i32.filter((count) => count >= 0n)]);
  const isWrong = ([whole, count]) =>
    passed(whole, count) !== (whole >= 0 && whole < count ? BigInt(whole) : undefined);
  t.is(pairs.find(isWrong), undefined);
});

test('a switch may have more cases than an engine allows in one table', (t) => {
  const [count, kinds] = [140_000, 7];
  const func = functionOf(['i32'], 'i32', (builder, index) => {
    const targets = Array.from({ length: kinds }, () => builder.newBlock());
    builder.jumpAmong(
      index,
      Array.from({ length: count }, (_, at) => targets[at % kinds]),
    );
    const otherwise = builder.block;
    targets.forEach((block, kind) => Object.assign(builder, { block }).return(builder.i32(kind)));
    builder.block = otherwise;
    return builder.i32(-1);
  });
  const [emitted] = instantiate([func]);
  const indices = Array.from({ length: count + 20 }, (_, at) => at - 10);
  const isWrong = (index) => emitted(index) !== BigInt(index >= 0 && index < count ? index % kinds : -1);
  t.is(indices.find(isWrong), undefined);
});
