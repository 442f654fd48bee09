import test from 'ava';
import { tangledProgram } from '../../benches/large-programs.js';
import { buildSource, runModule } from '../../conformance/testing/harness.js';
import { reversePostorder, sizeOf } from '../ir/graph.js';
import { verify } from '../ir/verify.js';
import { leavesAlone, rewrites } from '../optimize/testing/rewrites.js';
import { splitHugeFunctions } from './function-splitting.js';

const work = (size) => 'call rewindRandom\n'.repeat(size);
/** A function's size is that of its instructions, and 1 for the end of each block. */
const ofSize = (size) => `
    function main
    entry:
      jump first
    first:
      ${work(6000)}
      jump second
    second:
      ${work(size - 6003)}
      return`;

test('a function of the largest size is left whole', leavesAlone, splitHugeFunctions, ofSize(12_000));

test('a larger function is split into parts, which return the next entry', rewrites, splitHugeFunctions, {
  before: ofSize(12_001),
  after: `
    function main
    entry:
      jump start
    start:
      set next 0
      jump dispatch
    dispatch:
      %next: i32 = get next
      switch %next, first, second, done
    first:
      %firstEntry: i32 = get next
      %afterFirst: i32 = invoke main.part0 %firstEntry
      set next %afterFirst
      jump dispatch
    second:
      %secondEntry: i32 = get next
      %afterSecond: i32 = invoke main.part1 %secondEntry
      set next %afterSecond
      jump dispatch
    done:
      return
    function main.part0: i32
    entry(%entry: i32):
      %index: i32 = sub %entry, 0
      switch %index, first, never
    first:
      ${work(6000)}
      jump leave
    leave:
      return 1
    never:
      unreachable
    function main.part1: i32
    entry(%entry: i32):
      %index: i32 = sub %entry, 1
      switch %index, second, never
    second:
      ${work(5998)}
      return -1
    never:
      unreachable`,
});

test('a huge program is split, and its variables and subroutines work across the parts', (t) => {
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
  const [optimized, unoptimized] = [true, false].map((optimize) => {
    const { program, bytes } = buildSource(tangledProgram(1500), { optimize });
    program.functions.forEach(verify);
    return runModule(bytes);
  });
  t.is(optimized.status, 0);
  t.is(optimized.output, unoptimized.output);
});
