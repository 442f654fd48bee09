import test from 'ava';
import { onEach, rewrites } from '../testing/rewrites.js';
import { inlineSubroutines } from './inline-subroutines.js';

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
