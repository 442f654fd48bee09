import test from 'ava';
import { leavesAlone, rewrites } from '../testing/rewrites.js';
import { inlineFunctions } from './inline.js';

const ONE_CALL = `
    function main: f64
    entry(%x: f64):
      %y: f64 = invoke tally %x
      %z: f64 = add %y, 1
      return %z
    function tally: f64
    entry(%p: f64):
      %old: f64 = get count
      %new: f64 = add %old, %p
      set count %new
      return %new`;

test('a call is replaced by the body, whose variables start as zero each time', rewrites, inlineFunctions, {
  before: ONE_CALL,
  after: `
    function main: f64
    entry(%x: f64):
      set count 0
      set v0 %x
      jump body
    body:
      %old: f64 = get count
      %p: f64 = get v0
      %new: f64 = add %old, %p
      set count %new
      set tally %new
      jump after
    after:
      %y: f64 = get tally
      %z: f64 = add %y, 1
      return %z`,
});

const withOwnAliasClasses = (program) => {
  program.functions[1].hasOwnAliasClasses = true;
  inlineFunctions(program);
};

test('a function that has its own alias classes is not inlined', leavesAlone, withOwnAliasClasses, ONE_CALL);
