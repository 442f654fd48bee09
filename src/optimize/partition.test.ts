import test from 'ava';
import { tangledProgram } from '../../benches/large-programs.js';
import { buildSource, runModule } from '../../conformance/testing/harness.js';
import { reversePostorder, sizeOf } from '../ir/graph.js';
import { verify } from '../ir/verify.js';

test('a huge program is cut into parts, across which variables and subroutines carry on', (t) => {
  const steps = Array.from({ length: 3000 }, (_, step) => (step % 100 ? `let s=s+${step}*i` : 'gosub 9000'));
  const lines = ['for i=1 to 2', ...steps, 'next i', 'print s;c', 'stop'].map((line, at) => `${at + 1} ${line}\n`);
  const sum = steps.reduce((total, _, step) => total + (step % 100 ? 3 * step : 0), 0);
  for (const optimize of [true, false]) {
    const { program, bytes } = buildSource(`${lines.join('')}9000 let c=c+1\n9010 return\n`, { optimize });
    t.true(program.functions.length > 2);
    t.true(program.functions.every((func) => sizeOf(reversePostorder(func)) < 12_000));
    t.is(runModule(bytes).output, ` ${sum}  60 \n`);
  }
});

test('a long tangle of jumps gives the same with and without the optimizer', (t) => {
  const [optimized, plain] = [true, false].map((optimize) => {
    const { program, bytes } = buildSource(tangledProgram(1500), { optimize });
    program.functions.forEach(verify);
    return runModule(bytes);
  });
  t.is(optimized.status, 0);
  t.is(optimized.output, plain.output);
});
