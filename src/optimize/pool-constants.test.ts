import test from 'ava';
import { poolConstants } from './pool-constants.js';
import { keepsOutcome } from './testing/rewrites.js';

for (const type of ['f32', 'f64']) {
  test(
    `a constant ${type} keeps its value when it is loaded`,
    keepsOutcome,
    ({ functions, memory }) => poolConstants(functions[0], memory),
    {
      text: `function f: ${type}
    entry(%x: ${type}):
      jump head(%x)
    head(%y: ${type}):
      %next: ${type} = mul %y, 0.1
      %more: i32 = lt 1e-5, %next
      branch %more, head(%next), done
    done:
      return %next`,
      inputs: [[1], [1024]],
    },
  );
}
