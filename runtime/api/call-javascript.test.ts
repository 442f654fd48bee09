import test from 'ava';
import { compile, run } from 'basjit';
import * as runtime from 'basjit/runtime';

const dialect = 'multics';
const numbered = (lines) => lines.map((line, index) => `${10 * (index + 1)} ${line}`).join('\n');
const words = (text) => text.trim().split(/\s+/);

/** Runs the lines from their source and as a built module, which must agree. */
function runBothWays(t, lines, subs) {
  const source = numbered(lines);
  const result = run(source, { dialect, subs });
  t.deepEqual(runtime.run(compile(source, { dialect, externalCalls: true }).module, { subs }), result);
  return result;
}

test('a function sees numbers, strings and arrays, and changes them', (t) => {
  const lines = [
    'dim v(2), m(1,2)',
    'let x = 3',
    'let s$ = "é"',
    'let v(2) = 4',
    'let m(1,2) = 5',
    'call "js": x, s$, v(), m(,), x+1',
    'print x; s$; v(0); m(0,1)',
    'end',
  ];
  const js = (x, s, v, m, sum) => {
    t.deepEqual([x, s, [...v], m.length, [...m[1]], sum], [3, 'é', [0, 0, 4], 2, [0, 0, 5], 4]);
    v[0] = 6;
    m[0][1] = 7;
    return [x * x, s.repeat(3), undefined, undefined, 0];
  };
  t.deepEqual(words(runBothWays(t, lines, { js }).stdout), ['9', 'ééé', '6', '7']);
});

test('the name may be computed, an element is passed by location, and an array passed twice is one', (t) => {
  const lines = ['let n$ = "j"', 'call n$ & "s": v(1), v(), v()', 'print v(1); v(2)', 'end'];
  const js = (_, one, other) => {
    one[2] = Number(one === other);
    return [8];
  };
  t.deepEqual(words(runBothWays(t, lines, { js }).stdout), ['8', '1']);
});

test('what was printed comes out before the function runs', (t) => {
  const events = [];
  const subs = { js: () => void events.push('js') };
  run(numbered(['print "a";', 'call "js"', 'end']), { dialect, subs, onOutput: (text) => events.push(text) });
  t.deepEqual(events.slice(0, 2), ['a', 'js']);
});

for (const [subject, argument] of Object.entries({ 'A string array': 'a$()', 'A function': 'fna', 'A file': '#0' }))
  test(`${subject} cannot be passed`, (t) => {
    const lines = ['dim a$(2)', 'def fna(x) = x', `call "js": ${argument}`, 'end'];
    const { status, stderr } = runBothWays(t, lines, { js: () => t.fail() });
    t.is(status, 1);
    t.is(stderr, `${subject} cannot be passed to non-basic procedure "js".  Called from 30\n`);
  });

test('a refusal inside a subprogram ends only that subprogram', (t) => {
  const lines = ['call "s"', 'print "back"', 'end', 'sub "s"', 'call "js": #0', 'print "not here"', 'subend'];
  t.like(runBothWays(t, lines, { js: () => t.fail() }), { status: 1, stdout: 'back\n' });
});

test('a name that is not registered cannot be called, even if every object has it', (t) => {
  t.regex(runBothWays(t, ['call "toString"', 'end'], {}).stderr, /^Subroutine "toString" cannot be called from 10/);
});

test('an overflow is reported before JavaScript sees it, and a zero has no sign', (t) => {
  const lines = ['let x = -1e300', 'let v(1) = x*x', 'call "js": x*1e300, v(), x*0', 'end'];
  const js = (x, v, zero) => void t.deepEqual([x, v[1], zero], [-Number.MAX_VALUE, Number.MAX_VALUE, 0]);
  t.regex(runBothWays(t, lines, { js }).stderr, /^Overflow in 30/);
});

test("a function's mistakes and exceptions reach the caller of run", (t) => {
  const { module } = compile(numbered(['call "js": x, m(,)', 'end']), { dialect, externalCalls: true });
  const fails = (js, expectation) => t.throws(() => runtime.run(module, { subs: { js } }), expectation);
  fails(() => 1, { instanceOf: TypeError, message: /"js" must return nothing, or a list/ });
  fails(async () => [1], { instanceOf: TypeError, message: /must return nothing/ });
  fails(() => ['1'], { message: 'argument 1 of "js" cannot change its type' });
  fails(() => [NaN], { message: /^argument 1 of "js" holds NaN/ });
  fails((_, m) => void (m[1][1] = Infinity), { message: /^argument 2 of "js" holds NaN or an infinity/ });
  fails((_, m) => void m.push(m[0]), { message: 'argument 2 of "js" cannot change its bounds' });
  const own = new Error('mine');
  const throwOwn = () => {
    throw own;
  };
  fails(throwOwn, { is: own });
});

test('a string that is too long for BASIC is its fault, also in a subprogram', (t) => {
  const lines = [
    'call "s": a$',
    'print "["; a$; "]"',
    'end',
    'sub "s": b$',
    'let b$ = "old"',
    'call "js": b$',
    'subend',
  ];
  const subs = { js: () => ['x'.repeat(2 ** 20)] };
  for (const options of [{ strict: true }, { memoryLimit: 2 ** 21 }]) {
    const result = run(numbered(lines), { dialect, subs, ...options });
    t.like(result, { status: 1, stdout: '[old]\n' });
    t.regex(result.stderr, /^(String too long|Out of room) in 60/);
  }
});
