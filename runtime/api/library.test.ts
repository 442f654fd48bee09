import test from 'ava';
import { BasicError, compile, load } from 'basjit';
import * as runtime from 'basjit/runtime';

const SUBS = `100 sub "invert": a(,), d
110 mat a = inv(a)
120 let d = det
130 subend
200 sub "multiply": a(,), b(,), c(,)
210 mat c = a * b
220 subend
300 sub "greet": n$, k
310 print "hello "; n$
320 let n$ = n$ & "!"
330 let k = k + 1
340 subend
400 sub "shift": u(), v()
410 let u(1) = 5
420 let v(2) = v(1)
430 subend
500 sub "poke": v(), i
510 let v(0) = 1
515 print "poking"
520 let v(i) = 1
530 subend
600 sub "scale": v(), x, y
610 let v(0) = v(0) * x
620 let y = y * x
630 subend
700 sub "spin": n
710 if n = 1 then 710
720 let n = 7
730 subend
800 sub "note": t$
810 file #1: "notes"
820 scratch #1
830 print #1: t$
840 subend
900 sub "ask": x
910 call "outside": x
920 subend`;
const { module } = compile(SUBS, { dialect: 'multics', externalCalls: true });
const library = runtime.load(module);

/** With row 0 and column 0 added. */
const matrix = (...rows) => [rows[0].map(() => 0), ...rows].map((row) => Float64Array.of(0, ...row));

test('a matrix routine changes its matrix in place', (t) => {
  const a = matrix([4, 6], [2, 4]);
  const { values } = library.call('invert', a, 0);
  t.deepEqual(a, matrix([1, -1.5], [-0.5, 1]));
  t.is(values[0], a);
  t.is(values[1], 4);
});

test('a large inverse, times its matrix, is the identity', (t) => {
  const n = 100;
  const make = (cell) =>
    matrix(...Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => cell(i, j))));
  const cell = (i, j) => Math.sin(i * j + i) + (i === j ? n : 0);
  const [a, inverse, product] = [make(cell), make(cell), make(() => 0)];
  library.call('invert', inverse, 0);
  library.call('multiply', a, inverse, product);
  t.true(product.every((row, i) => row.every((value, j) => Math.abs(value - Number(i === j && i > 0)) < 1e-13)));
});

test('an array whose bounds change comes back as a new one, and the old one has the elements that fit', (t) => {
  const c = matrix([9, 9], [9, 9]);
  const { values } = library.call('multiply', matrix([1, 2]), matrix([3], [4]), c);
  t.deepEqual([values[2].length, values[2][0].length, values[2][1][1], c[1][1]], [2, 2, 11, 11]);
});

test('numbers and strings come back as values, with the output', (t) => {
  t.deepEqual(library.call('greet', 'wörld', 41), { values: ['wörld!', 42], stdout: 'hello wörld\n', stderr: '' });
  t.deepEqual(library.call('greet', '', 0).values, ['!', 1]);
});

test('an array passed twice is one array', (t) => {
  const v = new Float64Array(3);
  library.call('shift', v, v);
  t.deepEqual([...v], [0, 5, 5]);
});

test('a fatal error throws, changes nothing, and leaves the library working', (t) => {
  const v = new Float64Array(3);
  const error = t.throws(() => library.call('poke', v, 3), { instanceOf: BasicError });
  t.like(error, {
    message: 'Subscript out of bounds in 520 of subprogram "poke": the subscript of v is 3, and its bounds are 0 to 2',
    stdout: 'poking\n',
  });
  t.deepEqual([...v], [0, 0, 0]);
  library.call('poke', v, 2);
  t.deepEqual([...v], [1, 0, 1]);
});

test('no negative zero, infinity or NaN comes back', (t) => {
  t.deepEqual(library.call('scale', Float64Array.of(0), -1, 0).values, [Float64Array.of(0), -1, 0]);
  const v = Float64Array.of(1e300);
  t.throws(() => library.call('scale', v, 1e300, 0), { message: 'Overflow in argument 1 of "scale"' });
  t.throws(() => library.call('scale', Float64Array.of(1), 1e300, 1e300), { message: /^Overflow in argument 3/ });
  t.is(v[0], 1e300);
});

test('a wrong name or wrong arguments are named', (t) => {
  const fails = (instanceOf, message, ...args) => t.throws(() => library.call(...args), { instanceOf, message });
  fails(BasicError, 'there is no subprogram "absent"', 'absent');
  fails(BasicError, 'Subroutine "greet" called with wrong number of parameters', 'greet', 'x');
  fails(BasicError, 'Subroutine "greet" called with wrong parameter type', 'greet', 1, 1);
  fails(TypeError, 'A function cannot be received by subroutine "greet"', 'greet', Math.sin);
  fails(TypeError, 'A string array cannot be received by subroutine "greet"', 'greet', ['a']);
  for (const value of [[1, 2], new Float32Array(2), null, undefined, 1n])
    fails(TypeError, /^argument 2 of "greet" must be/, 'greet', '', value);
  for (const value of [NaN, Float64Array.of(Infinity)]) fails(RangeError, /NaN or an infinity/, 'spin', value);
  for (const value of [[], new Float64Array(0)]) fails(RangeError, /is empty/, 'invert', value);
  fails(RangeError, /different lengths/, 'invert', [new Float64Array(2), new Float64Array(1)]);
});

test('each call has the limits, and calls do not use up memory', (t) => {
  const timed = runtime.load(module, { timeLimit: 0.5 });
  t.throws(() => timed.call('spin', 1), { instanceOf: BasicError, message: /^Time up/ });
  t.deepEqual(timed.call('spin', 0).values, [7]);
  const small = runtime.load(module, { memoryLimit: 2 ** 20 });
  t.throws(() => small.call('poke', new Float64Array(2 ** 18), 1), { message: /^Out of room/ });
  const [name, vector] = ['x'.repeat(1000), new Float64Array(1000)];
  for (let count = 0; count < 1500; count++) {
    small.call('greet', name, 0);
    small.call('poke', vector, 1);
  }
  t.is(vector[1], 1);
});

test("a library's files last from call to call", (t) => {
  const own = load(SUBS, { dialect: 'multics' });
  own.call('note', 'first');
  const before = own.files;
  own.call('note', 'later');
  t.deepEqual(
    [before, own.files].map(({ notes }) => Buffer.from(notes).toString()),
    ['first\n', 'later\n'],
  );
});

test('JavaScript that BASIC calls may call BASIC again', (t) => {
  const both = runtime.load(module, {
    subs: { outside: (x) => (x === 0 ? [1] : [x * both.call('ask', x - 1).values[0]]) },
  });
  t.deepEqual(both.call('ask', 5).values, [120]);
});

test('what is not a library is refused', (t) => {
  t.throws(() => load('10 print 1\n20 end'), { instanceOf: BasicError, message: /no subprograms/ });
  t.throws(() => load('10 sub "a"\n20 next i\n30 subend'), {
    instanceOf: BasicError,
    message: /^program:2:\d+: error/,
  });
  t.throws(() => runtime.run(module), { instanceOf: BasicError, message: /no main program/ });
});
