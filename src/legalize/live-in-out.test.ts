import test from 'ava';
import { Dice } from '../../conformance/testing/dice.js';
import { buildSource, runModule } from '../../conformance/testing/harness.js';
import { instructionsOf } from '../ir/graph.js';
import { parseProgram } from '../ir/testing/parse.js';
import { splitHugeFunctions } from './function-splitting.js';

const work = 'call rewindRandom\n'.repeat(4100);

test('only live-out variables are stored, and only live-in ones are loaded', (t) => {
  const program = parseProgram(`
    function main
    entry:
      jump first
    first:
      set passing 1
      set overwritten 2
      set unread 3
      ${work}
      jump second
    second:
      set overwritten 4
      ${work}
      jump third
    third:
      %passing: i32 = get passing
      %overwritten: i32 = get overwritten
      set unread 5
      %unread: i32 = get unread
      ${work}
      return`);
  splitHugeFunctions(program);
  const traffic = program.functions
    .slice(1)
    .map((part) =>
      instructionsOf(part).flatMap(({ op, args }) => (op === 'store' ? args[1].number : op === 'load' ? op : [])),
    );
  t.deepEqual(traffic, [[1], [4], ['load', 'load']]);
});

/**
 * Makes a long program of far jumps and calls, and works out the sum that it must print. Each line comes with a model
 * of itself, which returns the line to jump to, if any.
 */
function modelled(seed, length = 2200) {
  const dice = new Dice(seed);
  const below = (count) => dice.between(0, count - 1);
  const name = () => 'uvwxyz'[below(6)] + below(10);
  const values = new Proxy({}, { get: (all, key) => all[key] ?? 0 });
  const returns = [];
  const lines = Array.from({ length }, (_, at) => {
    const [a, b, c, line, kind, number] = [name(), name(), name(), at + 1, below(20), below(50)];
    const [onward, back, subroutine] = [line + 1 + below(40), 1 + below(line), length + 3 + below(9)];
    const target = Math.min(onward, length + 1);
    if (kind === 0) return [`if ${a}>${b} then ${target}`, () => values[a] > values[b] && target];
    if (kind === 1) return [`gosub ${subroutine}`, () => returns.push(line + 1) && subroutine];
    // Some of the hundred lines between add to `f`, so a jump back is not taken for ever.
    if (kind === 2 && back < line - 100) return [`if f<${3 * line} then ${back}`, () => values.f < 3 * line && back];
    if (kind < 9) return ['let f=f+1', () => void values.f++];
    if (kind < 11) return [`let s=int(s/2)+${a}`, () => void (values.s = (values.s >> 1) + values[a])];
    return [`let ${a}=int((${b}+${c})/2)+${number}`, () => void (values[a] = ((values[b] + values[c]) >> 1) + number)];
  });
  lines.push(['print s'], ['stop']);
  for (const a of Array.from({ length: 9 }, name))
    lines.push([`let f=f+1`, () => void values.f++], [`let ${a}=${a}+1`, () => void values[a]++]);
  lines.push(['return', () => returns.pop()]);
  for (let line = 1; line <= length || line > length + 2;) line = lines[line - 1][1]() || line + 1;
  return { source: lines.map(([text], at) => `${at + 1} ${text}\n`).join(''), sum: values.s };
}

for (const [seed, dialect] of ['multics', 'gwbasic', 'multics', 'gwbasic'].entries()) {
  test(`a long ${dialect} program of seed ${seed + 1} prints what its model works out`, (t) => {
    const { source, sum } = modelled(seed + 1);
    const { program, bytes } = buildSource(source, { dialect, optimize: seed < 2 });
    t.true(program.functions.some(({ name }) => name.endsWith('.part3')));
    t.is(parseFloat(runModule(bytes).output), sum);
  });
}

for (const optimize of [true, false]) {
  test(`a long module that runs itself starts again from zeros${optimize ? '' : ', unoptimized'}`, (t) => {
    const middle = Array.from({ length: 1500 }, (_, at) => `${at + 10} IF RND>2 THEN PRINT "never";${at}\n`).join('');
    const source = `1 PRINT N;K%;D#;\n${middle}2000 N=N+1: K%=K%+2: D#=D#+3: INPUT A\n2010 IF A=1 THEN 1\n2020 IF A=2 THEN RUN "TEST"\n`;
    const { program, bytes } = buildSource(source, { dialect: 'gwbasic', optimize });
    t.true(program.functions.some(({ name }) => name.endsWith('.part1')));
    t.is(runModule(bytes, { input: '1\n2\n0\n' }).output.trim(), '0  0  0 ?  1  2  3 ?  0  0  0 ?');
  });
}
