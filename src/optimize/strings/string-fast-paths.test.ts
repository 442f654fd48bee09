import test from 'ava';
import { buildSource, runSource } from '../../../conformance/testing/harness.js';
import { MAX_UNUSED_ROOM, STRING } from '../../../runtime/abi/layouts.js';
import { rewriteBlock } from '../../ir/builder.js';
import { instructionsOf, reversePostorder } from '../../ir/graph.js';
import { StaticMemory } from '../../ir/memory.js';
import { applyReplacements } from '../../ir/operands.js';
import { textOf } from '../../ir/strings.js';
import { run } from '../../ir/testing/evaluator.js';
import { functionOf } from '../../ir/testing/operations.js';
import { leftPart, middlePart } from '../../lowering/strings.js';
import { simplify } from '../scalar/simplify.js';
import { changes, loop } from '../testing/hot-loops.js';
import { stringExpander } from './string-fast-paths.js';

const [CELL, BLOCK, OTHERS] = [512, 1024, 2048];
const FIRST = BLOCK + STRING.size;
const ALPHABET = 'abcdefghijklmnopqrstuvwxyz';

/**
 * Runs the expansion of a call, while a variable holds `held` in a block with `room`. An argument that is a string lies
 * elsewhere, and the code does not know its length. One that is a function is given the variable's value. Returns the
 * result, or for a comparison its sign, or the variable's text afterwards, or the routine's name if that was called.
 */
function outcome(routine, args, { held = 'abc', room = 40 } = {}) {
  const bytes = new Uint8Array(2 * OTHERS).fill(33);
  const put = (address, numbers, type = Int32Array) => new type(bytes.buffer, address).set(numbers);
  const putText = (address, text) => put(address, [...Buffer.from(text)], Uint16Array);
  put(CELL, [BLOCK]);
  put(BLOCK, [held.length, room]);
  putText(FIRST, held);
  const func = functionOf([], 'i32', (builder) => {
    const [cell, word] = [builder.i32(CELL), (address) => builder.load('i32', address)];
    const own = textOf(builder, builder.op('add', word(cell), STRING.size), word(BLOCK));
    const operands = args.map((arg, at) => {
      if (typeof arg !== 'string') return typeof arg === 'function' ? arg(builder, own) : arg;
      const address = OTHERS + 128 * at;
      put(address, [arg.length]);
      putText(address + 4, arg);
      return textOf(builder, builder.i32(address + 4), word(address));
    });
    return builder.call(routine, ...operands);
  });
  simplify(func);
  const expand = stringExpander(func, new StaticMemory(), true);
  for (const block of reversePostorder(func))
    rewriteBlock(
      func,
      block,
      (value, builder, keep) => (value.op === 'call' && (value.replacement = expand(value, builder))) || keep(),
    );
  applyReplacements(reversePostorder(func));
  const routines = { [routine]: () => BigInt(BLOCK) };
  const { calls, memory, result } = run(func, [], { routines, segments: [{ address: 0, bytes }] });
  if (calls.length > 0) return routine;
  if (routine === 'position') return Number(result);
  if (!routine.startsWith('set')) return Math.sign(Number(result));
  for (const [address, byte] of memory) bytes[address] = byte;
  return String.fromCharCode(...new Uint16Array(bytes.buffer, FIRST, new Int32Array(bytes.buffer, BLOCK)[0]));
}

const letters = (count) => ALPHABET.slice(0, count);
const own = (_, text) => text;
const left = (count) => (builder, text) => leftPart(builder, text, builder.i32(count));
const after = (count) => (builder, text) => middlePart(builder, text, builder.i32(count));
const x = (builder) => textOf(builder, builder.i32(FIRST + 2 * 23), 1);
const joined = (parts, variable) => outcome('setJoined', [CELL, ...parts, 0, 0, 0].slice(0, 5), variable);

test('up to 16 characters are assigned without a call', (t) => {
  const assigned = [0, 1, 8, 9, 16, 17].map((count) => outcome('setString', [CELL, letters(count)]));
  t.deepEqual(assigned, [...[0, 1, 8, 9, 16].map(letters), 'setString']);
});

test('the routine is called if the block is too small, or far too large', (t) => {
  const rooms = [0, 2, 3, 2 + MAX_UNUSED_ROOM, 3 + MAX_UNUSED_ROOM];
  const assigned = rooms.map((room) => outcome('setString', [CELL, 'xy'], { room }));
  t.deepEqual(assigned, ['setString', 'setString', 'xy', 'xy', 'setString']);
});

test('parts of up to 16 characters are joined without a call, even if they are of the variable itself', (t) => {
  t.is(joined(['x', '', letters(16), 'yz']), `x${letters(16)}yz`);
  t.is(joined(['x', letters(17)]), 'setJoined');
  t.is(joined(['xy', own, own]), 'xyabcabc');
  t.is(joined([after(1), left(1)]), 'bca');
});

test('a string of any length is appended to, while there is room', (t) => {
  const appended = [29, 28].map((room) => joined([own, 'xy'], { held: ALPHABET, room }));
  t.deepEqual(appended, [`${ALPHABET}xy`, 'setJoined']);
  t.is(joined([left(20), 'xy'], { held: ALPHABET }), `${letters(20)}xy`);
});

test('one character of a string of any length is replaced without a call', (t) => {
  const spliced = [
    [left(1), x, after(2)],
    [left(0), x, after(1)],
    [left(1), x, after(1)],
    [after(1), x, after(2)],
    [left(1), x, left(1)],
  ].map((parts) => joined(parts, { held: ALPHABET }));
  t.deepEqual(spliced, [ALPHABET.replace('b', 'x'), ALPHABET.replace('a', 'x'), ...Array(3).fill('setJoined')]);
});

test('strings are ordered without a call, unless their first 16 characters leave that open', (t) => {
  const pairs = [
    ['abc', 'xy'],
    ['ab', 'a'],
    ['', ''],
    [`${letters(15)}z`, letters(20)],
    [letters(16), letters(20)],
    [letters(17), letters(17)],
  ];
  const orders = pairs.map((pair) => outcome('compareStrings', [...pair, 0]));
  t.deepEqual(orders, [-1, 1, 0, 1, -1, 'compareStrings']);
});

test('a string that is padded ends in blanks', (t) => {
  const orders = ['a ', 'a	', 'a!', 'a  ', 'a b'].map((text) => outcome('compareStrings', ['a', text, 1]));
  t.deepEqual(orders, [0, 1, -1, 'compareStrings', 'compareStrings']);
});

test('strings are tested for equality without a call, unless they are long and start alike', (t) => {
  const pairs = [
    ['', ''],
    ['a', 'ab'],
    [letters(16), letters(16)],
    [`x${letters(19)}`, letters(20)],
    [letters(17), letters(17)],
  ];
  t.deepEqual(
    pairs.map((pair) => outcome('sameText', pair)),
    [1, 0, 1, 0, 'sameText'],
  );
});

test('a comparison with the empty string is one of lengths, unless blanks are to be ignored', (t) => {
  const source = '10 input a$\n20 for i=1 to 1e6\n30 if a$="" then 50\n40 let a$=a$&a$\n50 next i\n60 end\n';
  const compares = (dialect) =>
    buildSource(source.replace('&', dialect === 'gwbasic' ? '+' : '&'), { dialect })
      .program.functions.flatMap(instructionsOf)
      .some(({ routine }) => routine === 'compareStrings' || routine === 'sameText');
  t.deepEqual(['gwbasic', 'multics'].map(compares), [false, true]);
  const program =
    '10 FOR J=1 TO 300:FOR I=0 TO 999:A$=LEFT$(" x",I MOD 3)\n20 S=S+(A$="")+2*(A$>"")+4*(""<A$)+8*(A$<""):NEXT I,J:PRINT S';
  t.is(Number(runSource(program, { dialect: 'gwbasic' }).output), 300 * (-334 - 6 * 666));
});

const body = ['let c$=seg$(a$,i,i)', 'if c$="e" then 6', 'let b$=b$&c$', 'let a$=seg$(a$,1,i-1)&"e"&seg$(a$,i+1,m)'];
test('a loop over characters calls nothing', changes, 'character-fast-paths', loop(...body), /^call/, [4, 0]);

const words = ['let c$=a$&b$&"s"', 'if c$&b$<a$ then 5', 'let a$=seg$(c$,2,i)'];
test('a loop over short strings calls nothing', changes, 'string-fast-paths', loop(...words), /^call/, [5, 0]);

test('a character is found without a call, unless it is not among the next 16 and the string goes on', (t) => {
  const found = [
    ['xy', 1],
    ['ab', 1],
    [`${letters(15)}x`, 1],
    [`${letters(16)}x`, 1],
    [`${letters(16)}x`, 2],
    ['x', 2],
    ['x', 3],
    ['x', 0],
  ].map(([text, from]) => outcome('position', [text, x, from], { held: ALPHABET }));
  t.deepEqual(found, [1, 0, 16, 'position', 17, 0, 'position', 'position']);
});
