import test from 'ava';
import '../../conformance/testing/harness.js';
import { bytesOf } from '../../runtime/abi/text.js';
import { canRunAnywhere, PURE_OPS } from '../ir/ir.js';
import { apply, ARBITRARY, isFloating, isSame, Trap } from '../ir/testing/evaluator.js';
import {
  append,
  BOUNDARIES,
  combinations,
  CONSTANTS,
  DATA,
  functionOf,
  OPERATIONS,
  titleOf,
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
  t.deepEqual([...new Set(OPERATIONS.map(({ op }) => op))].sort(), PURE_OPS.toSorted());
});

for (const operation of OPERATIONS) {
  const { op, type, operands: types } = operation;
  test(`${titleOf(operation)} is emitted as the evaluator has it`, (t) => {
    const func = functionOf(types, type, (builder, ...params) => append(builder, operation, params));
    const [emitted] = instantiate([func]);
    const lists = types.map((each, at) => (op === 'select' && at === 0 ? [0n, 1n, -(2n ** 31n)] : BOUNDARIES[each]));
    const faults = combinations(lists).flatMap((args) => faultOf(instructionOf(func), args, () => emitted(...args)));
    t.deepEqual(faults.slice(0, 3), []);
  });

  // Binaryen and the engine each have rules of their own for constants.
  if (types.length !== 2) continue;
  test(`${titleOf(operation)} is emitted rightly with a constant`, (t) => {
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

test('each lane of a vector operation has the result of the plain one', (t) => {
  for (const [op, arity] of Object.entries({ add: 2, sub: 2, mul: 2, div: 2, neg: 1, abs: 1, sqrt: 1 })) {
    const types = new Array(arity).fill('f64');
    const lanes = [0, 8].map((offset) =>
      functionOf(types, 'f64', (builder, ...params) => {
        builder.store(0, builder.op(op, ...params.map((param) => builder.convert(param, 'v128'))));
        return builder.load('f64', offset);
      }),
    );
    for (const emitted of instantiate(lanes)) {
      const isWrong = (args) => !isSame(emitted(...args), apply({ op, type: 'f64' }, args));
      t.is(combinations(types.map(() => BOUNDARIES.f64)).find(isWrong), undefined, op);
    }
  }
});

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
