import test from 'ava';
import { SHARED, SHARED_ADDRESS } from '../../runtime/abi/layouts.js';
import { CALL_WEIGHT } from '../../runtime/abi/limits.js';
import { StaticMemory } from '../ir/memory.js';
import { verify } from '../ir/verify.js';
import { simplify } from '../optimize/scalar/simplify.js';
import { leavesAlone, onEach, rewrites } from '../optimize/testing/rewrites.js';
import { supportDeepCalls } from './deep-calls.js';

/** The pass keeps a result, the sizes of frames, the first frame and its flag in the program's first free bytes. */
const RESULT = new StaticMemory().reserve(8);
const [FRAME_SIZES, FIRST, IS_TAKEN] = [8, 16, 40].map((offset) => RESULT + offset);
/**
 * The function has one local, so a native frame counts as 96 + 32 bytes of 400 KiB, or on Node as 56 + 8 of 640 KiB.
 */
const [ANYWHERE, ON_NODE] = [3200, 10_240].map((calls) => calls * CALL_WEIGHT);

const pass = (program) => {
  supportDeepCalls(program);
  program.functions.forEach(verify);
  onEach(simplify)(program);
};

test('past a safe depth, a recursion goes on in step functions whose frames are on the heap', rewrites, pass, {
  before: `
    function down
    entry(%depth: i32):
      invoke down %depth
      return`,
  after: `
    function down
    entry(%depth: i32):
      %shallow: i32 = le %depth, ${ANYWHERE}
      branch %shallow, native, deep
    deep:  ; fallback
      %isOnNode: i32 = load ${SHARED_ADDRESS + SHARED.offsets.hasNodeStack}
      %limit: i32 = mul %isOnNode, ${ON_NODE}
      %fits: i32 = le %depth, %limit
      branch %fits, native, handOver
    handOver:  ; fallback
      %wasTaken: i32 = load ${IS_TAKEN}
      %size: i32 = load ${FRAME_SIZES}
      %frame: i32 = slowPath allocateZeroed %wasTaken, ${FIRST}, %size
      store %frame, 0
      store %frame, 0 +4
      store %frame, 0 +8
      store %frame, %depth +16
      store ${IS_TAKEN}, 1
      invoke down.steps %frame
      store ${IS_TAKEN}, %wasTaken
      %block: i32 = select %wasTaken, %frame, 0
      call free %block
      return
    native:
      invoke down %depth
      return

    function down.step: i32
    entry(%frame: i32):
      %resumePoint: i32 = load %frame +8
      switch %resumePoint, start, resumed, never
    start:
      %depth: i32 = load %frame +16
      store %frame, 1 +8
      %size: i32 = load ${FRAME_SIZES}
      %callee: i32 = call allocateZeroed %size
      store %callee, %frame
      store %callee, 0 +4
      store %callee, 0 +8
      store %callee, %depth +16
      return %callee
    resumed:
      return 0
    never:
      unreachable

    function down.steps
    entry(%first: i32):
      jump head(%first)
    head(%frame: i32):
      %member: i32 = load %frame +4
      switch %member, step, never
    step:
      %callee: i32 = invoke down.step %frame
      branch %callee, head(%callee), returned
    returned:
      %caller: i32 = load %frame
      branch %caller, pop, done
    pop:
      call free %frame
      jump head(%caller)
    done:
      return
    never:
      unreachable`,
});

test(
  'functions that are not recursive are left alone',
  leavesAlone,
  pass,
  `
    function main
    entry(%depth: i32):
      invoke leaf %depth
      return
    function leaf
    entry(%depth: i32):
      return`,
);
