import test from 'ava';
import { buildSource } from '../../../conformance/testing/harness.js';
import { printProgram } from '../../ir/print.js';
import { keepsOutcome } from '../testing/rewrites.js';
import { poolConstants } from './pool-constants.js';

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

test('a loop that plots, and has more constants than registers, loads only those that every iteration uses', (t) => {
  const isLoaded = (count, last) => {
    const terms = Array.from({ length: count }, (_, at) => `+Y*${at + 2}.25`).join('');
    const source = `10 SCREEN 1: INPUT X,Y,N%\n20 FOR I%=1 TO N%: IF X<Y THEN Y=X${terms}\n30 ${last}: NEXT: PRINT Y`;
    return !printProgram(buildSource(source, { dialect: 'gwbasic' }).program).includes('2.25');
  };
  // PSET has a constant of its own, for rounding.
  t.deepEqual([isLoaded(14, 'PSET(X,Y)'), isLoaded(15, 'PSET(X,Y)'), isLoaded(30, 'X=X+Y')], [true, false, true]);
});
