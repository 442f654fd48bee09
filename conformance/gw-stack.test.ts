/**
 * The compiler keeps most loops off the run-time stack. Programs with random jumps must still behave as they would on
 * the original's single stack.
 */
import test from 'ava';
import { Dice } from './testing/dice.js';
import { runSource } from './testing/harness.js';

const COUNT = 150 * Number(process.env.BASJIT_FUZZ_SCALE ?? 1);
const FUEL = 120;

/** A statement a line. Loops nest properly in the text, and jumps go anywhere. */
function tangle(dice) {
  const program = [];
  const line = () => ({ chance: dice.pick([1, 2, 3, 3]), to: dice.fraction() });
  const block = (depth) => {
    for (let count = dice.between(1, 3); count > 0; count--) {
      const name = dice.chance(0.9) ? 'IJKL'[depth] : 'I';
      const around = (start, end) => () => (program.push(start), block(depth + 1), program.push(end));
      const deeper = depth < 3 ? 3 : 0;
      dice.weighted([
        [
          deeper,
          around(
            { kind: 'for', name, isFixed: dice.chance(0.5) },
            { kind: 'next', name: dice.chance(0.7) ? name : '' },
          ),
        ],
        [deeper / 3, around({ kind: 'while' }, { kind: 'wend' })],
        [1, () => program.push({ kind: 'print' })],
        [1, () => program.push({ kind: dice.pick(['goto', 'goto', 'gosub', 'gosub', 'return', 'escape']), ...line() })],
      ]);
    }
  };
  const starts = [];
  for (let part = 0; part < 3; part++) {
    starts.push(program.length);
    block(0);
    program.push({ kind: part === 0 ? 'end' : 'return', chance: 1 });
  }
  for (const each of program.filter(({ to }) => to !== undefined))
    each.to = each.kind === 'gosub' && dice.chance(0.85) ? dice.pick(starts) : Math.floor(each.to * program.length);
  return program;
}

function textOf(program) {
  const statement = ({ kind, name, isFixed, chance, to }) => {
    const fixed = {
      for: `FOR ${name}=1 TO ${isFixed ? 2 : 'F MOD 4'}`,
      next: `NEXT ${name}`,
      while: 'WHILE F MOD 3',
      print: 'PRINT I;J;K',
    };
    const jump = kind === 'escape' ? `RETURN ${to + 1}` : `${kind} ${kind.startsWith('go') ? to + 1 : ''}`;
    return fixed[kind] ?? (chance ? `IF F MOD ${chance}=0 THEN ${jump}` : kind);
  };
  const lines = program.map(
    (each, at) => `${at + 1} F=F+1: PRINT "${at + 1}": ON -(F>${FUEL}) GOTO 999: ${statement(each)}\n`,
  );
  return `${lines.join('')}999 END`;
}

/** What the original would print, by the rules of its stack. */
function interpret(program) {
  const [partners, open, stack, values] = [[], [], [], { I: 0, J: 0, K: 0, L: 0 }];
  program.forEach(({ kind }, at) => {
    if (kind === 'for' || kind === 'while') open.push(at);
    if (kind === 'next' || kind === 'wend') partners[(partners[at] = open.pop())] = at;
  });
  const find = (matches) => {
    const place = stack.findLastIndex((entry) => entry.back !== undefined || matches(entry));
    return stack[place]?.back === undefined ? place : -1;
  };
  let output = '';
  for (let [at, fuel] = [0, 1]; at < program.length; fuel++) {
    const { kind, name, isFixed, chance, to } = program[at];
    const [here, fail] = [at++, (error) => `${output}${error} in ${at}\n`];
    output += `${at}\n`;
    if (fuel > FUEL || kind === 'end') break;
    if (chance && fuel % chance !== 0) continue;
    if (kind === 'print') output += ` ${values.I}  ${values.J}  ${values.K} \n`;
    if (kind === 'gosub') stack.push({ back: at });
    if (kind === 'goto' || kind === 'gosub') at = to;
    if (kind === 'return' || kind === 'escape') {
      const place = stack.findLastIndex(({ back }) => back !== undefined);
      if (place < 0) return fail('RETURN without GOSUB');
      const [{ back }] = stack.splice(place);
      at = kind === 'escape' ? to : back;
    }
    if (kind === 'for' || kind === 'while') {
      const old = find(({ start }) => start === here);
      if (old >= 0) stack.length = old;
      const limit = kind === 'while' ? fuel % 3 : isFixed ? 2 : fuel % 4;
      if (name) values[name] = 1;
      if (limit > 0) stack.push({ start: here, name, limit });
      else at = partners[here] + 1;
    }
    if (kind === 'next' || kind === 'wend') {
      const place = find((entry) => (name === '' ? entry.name : entry.start === partners[here]));
      const loop = stack[place];
      if (loop?.start !== partners[here]) return fail(kind === 'next' ? 'NEXT without FOR' : 'WEND without WHILE');
      const goesOn = kind === 'wend' ? fuel % 3 > 0 : ++values[loop.name] <= loop.limit;
      stack.length = place + Number(goesOn);
      if (goesOn) at = loop.start + 1;
    }
  }
  return output;
}

test('loops and subroutines act as on one stack, whatever the jumps', (t) => {
  for (let seed = 1; seed <= COUNT; seed++) {
    const program = tangle(new Dice(seed));
    const source = textOf(program);
    t.is(
      runSource(source, { dialect: 'gwbasic', optimize: seed % 4 === 0 }).output,
      interpret(program),
      `seed ${seed}`,
    );
  }
});
