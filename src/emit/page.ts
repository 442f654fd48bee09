/** Adapts a module to run in a browser's worker: reads can suspend it, and its functions can be warmed up. */
import binaryen from '#binaryen';
import { WARM_UP_PREFIX } from '../../runtime/abi/module-format.js';
import { WASI_MODULE } from '../../runtime/abi/wasi.js';
import { Graph } from '../ir/dominators.js';
import type { Program } from '../ir/ir.js';
import { Loops } from '../ir/loops.js';
import { emitConstant, wasmType } from './operators.js';
import { nameOf, openModule } from './open-module.js';

const SPINS = 'spins';
/** Enough that an iteration of the warm-up loop is many times slower in a baseline tier. */
const ROOTS_PER_SPIN = 24;

/** `bytes` is the module of `program`, and must have been emitted with its names. */
export function adaptForPage(bytes: Uint8Array, program: Program): Uint8Array {
  const module = openModule(bytes);
  try {
    if (reads(module)) makeReadsSuspend(module);
    module.addGlobal(SPINS, binaryen.i32, true, module.i32.const(0));
    program.functions.forEach((func, index) => {
      if (new Loops(new Graph(func)).all.length > 0) addWarmUp(module, nameOf(func, index), WARM_UP_PREFIX + index);
    });
    binaryen.setDebugInfo(false);
    return module.emitBinary();
  } finally {
    module.dispose();
  }
}

function reads(module: binaryen.Module): boolean {
  const functions = Array.from({ length: module.getNumFunctions() }, (_, index) => module.getFunctionByIndex(index));
  return functions.some((func) => binaryen.getFunctionInfo(func).base === 'fd_read');
}

/**
 * A page from `file://` has no shared memory to wait on, so to get a reply the program must unwind its stack, and
 * rewind it later. Binaryen's Asyncify pass adds the code for that.
 */
function makeReadsSuspend(module: binaryen.Module): void {
  const level = binaryen.getOptimizeLevel();
  // Above level 0 the pass tidies up the functions that it changes.
  binaryen.setOptimizeLevel(1);
  binaryen.setPassArgument('asyncify-imports', `${WASI_MODULE}.fd_read`);
  try {
    module.runPasses(['asyncify']);
  } finally {
    binaryen.clearPassArguments();
    binaryen.setOptimizeLevel(level);
  }
}

/**
 * A browser optimizes a function once it has run for a while, but only for its next call, and a BASIC program is one
 * long call. So this exports a way to make a function spin, with no effect, instead of doing its work. The loop's
 * square roots are unused, and only the optimizing tier removes them, so its speed shows when that code has arrived.
 */
function addWarmUp(module: binaryen.Module, name: string, exported: string): void {
  const { i32, f64, global } = module;
  const func = module.getFunction(name);
  if (!func) return;
  const { params, results, body } = binaryen.getFunctionInfo(func);
  const spins = (): binaryen.ExpressionRef => global.get(SPINS, binaryen.i32);
  const zero = (type: binaryen.Type): binaryen.ExpressionRef =>
    emitConstant(module, (['i64', 'f32', 'f64'] as const).find((each) => wasmType(each) === type) ?? 'i32', 0);
  const hasResult = results !== binaryen.none;

  let roots = f64.convert_s.i32(spins());
  for (let count = 0; count < ROOTS_PER_SPIN; count++) roots = f64.sqrt(roots);
  const turn = [module.drop(roots), global.set(SPINS, i32.sub(spins(), i32.const(1))), module.br('spin', spins())];
  const spin = [module.loop('spin', module.block(null, turn)), module.return(hasResult ? zero(results) : undefined)];
  functions.setBody(func, module.block(null, [module.if(spins(), module.block(null, spin)), body], results));

  const call = module.call(name, binaryen.expandType(params).map(zero), results);
  const steps = [global.set(SPINS, module.local.get(0, binaryen.i32)), hasResult ? module.drop(call) : call];
  module.addFunction(exported, binaryen.i32, binaryen.none, [], module.block(null, steps));
  module.addFunctionExport(exported, exported);
}

/** Binaryen's typings leave this out. */
const { Function: functions } = binaryen as unknown as {
  Function: { setBody(func: binaryen.FunctionRef, body: binaryen.ExpressionRef): void };
};
