import test from 'ava';
import { changes, loop } from '../testing/hot-loops.js';
import { leavesAlone, rewrites, tidied } from '../testing/rewrites.js';
import { ifConvert } from './if-conversion.js';

test('a conditional increment adds 1 or 0', rewrites, tidied(ifConvert), {
  before: `
    entry(%n: i32):
      jump head(0, 0)
    head(%i: i32, %s: f64):
      %element: f64 = load %i +1024 in a
      %less: i32 = lt %element, 3
      branch %less, counting, latch(%s)
    counting:
      %counted: f64 = add %s, 1
      jump latch(%counted)
    latch(%t: f64):
      %next: i32 = add %i, 8
      %more: i32 = lt %next, %n
      branch %more, head(%next, %t), done
    done:
      return %t`,
  after: `
    entry(%n: i32):
      jump head(0, 0)
    head(%i: i32, %s: f64):
      %element: f64 = load %i +1024 in a
      %less: i32 = lt %element, 3
      %real: f64 = convert %less
      %t: f64 = add %s, %real
      %next: i32 = add %i, 8
      %more: i32 = lt %next, %n
      branch %more, head(%next, %t), done
    done:
      return %t`,
  inputs: [[8], [80]],
});

test('choosing the lesser of two floats becomes a minimum', rewrites, tidied(ifConvert), {
  before: `
    entry(%n: i32):
      jump head(0, 9)
    head(%i: i32, %s: f64):
      %element: f64 = load %i +1024 in a
      %less: i32 = lt %element, %s
      branch %less, latch(%element), latch(%s)
    latch(%t: f64):
      %next: i32 = add %i, 8
      %more: i32 = lt %next, %n
      branch %more, head(%next, %t), done
    done:
      return %t`,
  after: `
    entry(%n: i32):
      jump head(0, 9)
    head(%i: i32, %s: f64):
      %element: f64 = load %i +1024 in a
      %t: f64 = min %s, %element
      %next: i32 = add %i, 8
      %more: i32 = lt %next, %n
      branch %more, head(%next, %t), done
    done:
      return %t`,
  inputs: [[8], [80]],
});

test(
  'a store keeps its branch',
  leavesAlone,
  tidied(ifConvert),
  `
    entry(%n: i32):
      jump head(0, 0)
    head(%i: i32, %s: f64):
      %element: f64 = load %i +1024 in a
      %less: i32 = lt %element, 3
      branch %less, storing, latch(%s)
    storing:
      store %i, 3 +1024 in a
      jump latch(%element)
    latch(%t: f64):
      %next: i32 = add %i, 8
      %more: i32 = lt %next, %n
      branch %more, head(%next, %t), done
    done:
      return %t`,
);

test('a step of a shift register becomes a select', rewrites, tidied(ifConvert), {
  before: `
    entry(%n: i32):
      jump head(0, %n)
    head(%i: i32, %c: i32):
      %odd: i32 = and %c, 1
      %next: i32 = add %i, 1
      branch %odd, feeding, shifting
    feeding:
      %half: i32 = quotient %c, 2
      %fed: i32 = xor %half, 19665
      jump latch(%fed)
    shifting:
      %shifted: i32 = quotient %c, 2
      jump latch(%shifted)
    latch(%d: i32):
      %more: i32 = lt %next, 8
      branch %more, head(%next, %d), done
    done:
      %real: f64 = convert %d
      return %real`,
  after: `
    entry(%n: i32):
      jump head(0, %n)
    head(%i: i32, %c: i32):
      %odd: i32 = and %c, 1
      %next: i32 = add %i, 1
      %half: i32 = quotient %c, 2
      %fed: i32 = xor %half, 19665
      %d: i32 = select %odd, %fed, %half
      %more: i32 = lt %next, 8
      branch %more, head(%next, %d), done
    done:
      %real: f64 = convert %d
      return %real`,
  inputs: [[0], [77], [-77], [-32768]],
});

test('a count needs no branch', changes, ifConvert, loop('if a(i)<0 then 4', 'let s=s+1'), /^branch/, [2, 1]);
test(
  'a search for the index of the greatest element keeps its branch',
  changes,
  ifConvert,
  loop('if a(i)<a(s) then 4', 'let s=i'),
  /^branch/,
  [2, 2],
);

const sifting = (size) => [
  ...[`dim h(${size})`, 'let i=1', 'let j=2*i', 'if h(j)>=h(j+1) then 6', 'let j=j+1', 'let h(i)=h(j)', 'let i=j'],
  'if i<n then 3',
];
test('the choice of a child in a small heap needs no branch', changes, ifConvert, sifting(9000), /^branch/, [2, 1]);
test('the choice of a child in a large heap keeps its branch', changes, ifConvert, sifting(900_000), /^branch/, [2, 2]);
