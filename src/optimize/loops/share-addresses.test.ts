import test from 'ava';
import { changes, loop } from '../testing/hot-loops.js';
import { rewrites, tidied } from '../testing/rewrites.js';
import { shareAddresses } from './share-addresses.js';

test('two neighbours share one address, and differ by their offsets', rewrites, tidied(shareAddresses), {
  before: `
    entry(%n: i32):
      jump head(0)
    head(%i: i32):
      %next: i32 = add %i, 1
      %from: i32 = shl %next, 3
      %element: f64 = load %from +131072 in a
      %beyond: i32 = add %i, 2
      %to: i32 = shl %beyond, 3
      store %to, %element +131072 in a
      %more: i32 = lt %next, %n
      branch %more, head(%next), done
    done:
      return 0`,
  after: `
    entry(%n: i32):
      jump head(0)
    head(%i: i32):
      %next: i32 = add %i, 1
      %scaled: i32 = mul %i, 8
      %address: i32 = add %scaled, 32776
      %element: f64 = load %address +98304 in a
      store %address, %element +98312 in a
      %more: i32 = lt %next, %n
      branch %more, head(%next), done
    done:
      return 0`,
  inputs: [[1], [9]],
});

test('an offset that could exceed the address goes into the sum, which may wrap', rewrites, tidied(shareAddresses), {
  before: `
    entry(%first: i32):
      jump head(%first)
    head(%i: i32):
      %at: i32 = add %i, 20000
      %address: i32 = shl %at, 3
      store %address, 5 +65536 in a
      %next: i32 = add %i, 1
      %more: i32 = lt %next, -19990
      branch %more, head(%next), done
    done:
      return 0`,
  after: `
    entry(%first: i32):
      jump head(%first)
    head(%i: i32):
      %scaled: i32 = mul %i, 8
      %address: i32 = add %scaled, 192768
      store %address, 5 +32768 in a
      %next: i32 = add %i, 1
      %more: i32 = lt %next, -19990
      branch %more, head(%next), done
    done:
      return 0`,
  inputs: [[-20_000]],
});

test(
  'three neighbours in a BASIC loop share one address',
  changes,
  shareAddresses,
  loop('let s=s+a(i)+a(i+1)+a(i+2)'),
  /^(shl|mul) i32/,
  [3, 1],
);
