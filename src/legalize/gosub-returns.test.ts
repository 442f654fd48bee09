import test from 'ava';
import { onEach, rewrites } from '../optimize/testing/rewrites.js';
import { resolveReturns } from './gosub-returns.js';

const TWO_CALLS = `
    entry:
      gosub 64, subroutine, between
    between:
      gosub 64, subroutine, done
    done:
      return 0
    subroutine:
      call rewindRandom
      gosubReturn 64`;

test('each call stores its number, and the return switches on it', rewrites, onEach(resolveReturns), {
  before: TWO_CALLS,
  after: `
    entry:
      store 64, 0
      jump subroutine
    between:
      store 64, 1
      jump subroutine
    done:
      return 0
    subroutine:
      call rewindRandom
      %left: i32 = load 64
      set callSite %left
      jump dispatch
    dispatch:
      %site: i32 = get callSite
      %index: i32 = sub %site, 0
      switch %index, between, done`,
});
