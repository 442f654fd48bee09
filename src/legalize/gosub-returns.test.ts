import test from 'ava';
import { inlineSubroutines, resolveReturns } from './gosub-returns.js';
import { onEach, rewrites } from '../optimize/testing/rewrites.js';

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

test('each call of a small subroutine gets a copy, whose return is a jump', rewrites, onEach(inlineSubroutines), {
  before: TWO_CALLS,
  after: `
    entry:
      jump firstCopy
    firstCopy:
      call rewindRandom
      jump between
    between:
      jump secondCopy
    secondCopy:
      call rewindRandom
      jump done
    done:
      return 0`,
});

test('a subroutine that calls itself is copied once, for its own call', rewrites, onEach(inlineSubroutines), {
  before: `
    entry:
      gosub 64, subroutine, done
    done:
      return 0
    subroutine:
      %deeper: i32 = call argumentCount
      branch %deeper, recur, leave
    recur:
      gosub 68, subroutine, leave
    leave:
      gosubReturn 64`,
  after: `
    entry:
      gosub 64, subroutine, done
    done:
      return 0
    subroutine:
      %deeper: i32 = call argumentCount
      branch %deeper, recur, leave
    recur:
      jump copy
    copy:
      %deeperStill: i32 = call argumentCount
      branch %deeperStill, recurAgain, leaveCopy
    recurAgain:
      gosub 68, subroutine, leaveCopy
    leaveCopy:
      jump leave
    leave:
      gosubReturn 64`,
});

test('any other call leaves its number, and the return switches on it', rewrites, onEach(resolveReturns), {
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
      set site %left
      jump dispatch
    dispatch:
      %site: i32 = get site
      %index: i32 = sub %site, 0
      switch %index, between, done`,
});
