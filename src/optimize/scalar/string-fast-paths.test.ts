import test from 'ava';
import { buildSource, runSource } from '../../../conformance/testing/harness.js';
import { STRING } from '../../../runtime/abi/layouts.js';
import { STRING_CELL } from '../../../runtime/abi/microsoft/layouts.js';
import { rewriteBlock } from '../../ir/builder.js';
import { instructionsOf, reversePostorder } from '../../ir/graph.js';
import { applyReplacements } from '../../ir/operands.js';
import { run } from '../../ir/testing/evaluator.js';
import { functionOf } from '../../ir/testing/operations.js';
import { changes, loop } from '../testing/hot-loops.js';
import { expandStringCall } from './string-fast-paths.js';

/** A variable of each family holds "abc" and has room for `room` characters. "xy" lies at `OTHER`. */
const [BLOCK, CELL, OTHER] = [1024, 2048, 4096];
const FIRST = BLOCK + STRING.size;
const view = (address, length) => BigInt(address) + (BigInt(length) << 32n);
const [NONE, X, XY] = [0, 1, 2].map((length) => view(OTHER, length));

/** Runs the expansion of a call. Returns the variable's text afterwards, or the routine's name if that was called. */
function outcome(routine, args, room = 4) {
  const isGw = routine.startsWith('gw');
  const bytes = new Uint8Array(2 * OTHER);
  const put = (address, numbers, type = Int32Array) => new type(bytes.buffer, address).set(numbers);
  put(BLOCK, [3, room]);
  put(CELL, [FIRST, 3, FIRST, room]);
  put(FIRST, [97, 98, 99], Uint16Array);
  put(OTHER, [120, 121], Uint16Array);
  const types = args.map((arg) => (typeof arg === 'bigint' ? 'i64' : 'i32'));
  const func = functionOf(types, 'i32', (builder, ...params) => {
    const call = builder.call(routine, ...params);
    return call.type === 'none' ? builder.i32(0) : call;
  });
  for (const block of reversePostorder(func))
    rewriteBlock(
      func,
      block,
      (value, builder, keep) =>
        (value.op === 'call' && (value.replacement = expandStringCall(value, builder, []))) || keep(),
    );
  applyReplacements(reversePostorder(func));
  const routines = { [routine]: () => BigInt(isGw ? FIRST : BLOCK) };
  const { calls, memory, result } = run(func, args.map(BigInt), { routines, segments: [{ address: 0, bytes }] });
  if (calls.length > 0) return routine;
  if (routine === 'compareStrings') return Math.sign(Number(result));
  for (const [address, byte] of memory) bytes[address] = byte;
  const [length] = new Int32Array(bytes.buffer, isGw ? CELL + STRING_CELL.offsets.text + 4 : BLOCK);
  return String.fromCharCode(...new Uint16Array(bytes.buffer, FIRST, length));
}

for (const [variable, assign, append, splice] of [
  [BLOCK, 'assignString', 'appendString', 'spliceString'],
  [CELL, 'gwAssign', 'gwAppend', 'gwSplice'],
]) {
  test(`${assign} is not called for one character, or none`, (t) => {
    t.deepEqual(
      [NONE, X, XY].map((text) => outcome(assign, [variable, text])),
      ['', 'x', assign],
    );
  });

  test(`${append} is not called for one character that there is room for`, (t) => {
    t.deepEqual(
      [NONE, X, XY].map((text) => outcome(append, [variable, text])),
      [append, 'abcx', append],
    );
    t.is(outcome(append, [variable, X], 3), append);
  });

  test(`${splice} is not called to replace one character`, (t) => {
    const [a, c, bc] = [view(FIRST, 1), view(FIRST + 4, 1), view(FIRST + 2, 2)];
    const spliced = [
      [a, X, c],
      [view(FIRST, 0), X, bc],
      [a, XY, c],
      [a, X, bc],
      [c, X, c],
      [a, X, a],
    ];
    t.deepEqual(
      spliced.map((parts) => outcome(splice, [variable, ...parts])),
      ['axc', 'xbc', splice, splice, splice, splice],
    );
  });
}

test('a comparison is decided by first characters that differ, or are all that there is', (t) => {
  const pairs = [
    [view(FIRST, 3), XY],
    [X, view(FIRST, 1)],
    [X, X],
    [X, XY],
    [NONE, view(FIRST, 1)],
  ];
  t.deepEqual(
    pairs.map((pair) => outcome('compareStrings', [...pair, 1])),
    [-1, 1, 0, 'compareStrings', 'compareStrings'],
  );
});

test('a comparison with the empty string is one of lengths, unless blanks are to be ignored', (t) => {
  const source = '10 input a$\n20 for i=1 to 1e6\n30 if a$="" then 50\n40 let a$=a$&a$\n50 next i\n60 end\n';
  const compares = (dialect) =>
    buildSource(source.replace('&', dialect === 'gwbasic' ? '+' : '&'), { dialect })
      .program.functions.flatMap(instructionsOf)
      .some(({ routine }) => routine === 'compareStrings');
  t.deepEqual(['gwbasic', 'multics'].map(compares), [false, true]);
  const program =
    '10 FOR J=1 TO 300:FOR I=0 TO 999:A$=LEFT$(" x",I MOD 3)\n20 S=S+(A$="")+2*(A$>"")+4*(""<A$)+8*(A$<""):NEXT I,J:PRINT S';
  t.is(Number(runSource(program, { dialect: 'gwbasic' }).output), 300 * (-334 - 6 * 666));
});

const body = ['let c$=seg$(a$,i,i)', 'if c$="e" then 6', 'let b$=b$&c$', 'let a$=seg$(a$,1,i-1)&"e"&seg$(a$,i+1,m)'];
test('a loop over characters calls nothing', changes, 'string-fast-paths', loop(...body), /^call/, [4, 0]);
