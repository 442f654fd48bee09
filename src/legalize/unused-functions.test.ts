import test from 'ava';
import { rewrites } from '../optimize/testing/rewrites.js';
import { dropUnusedFunctions } from './unused-functions.js';

test('a function that nothing reaches is dropped, even if it calls itself', rewrites, dropUnusedFunctions, {
  before: `
    function main
    entry:
      return
    function alone
    entry:
      invoke alone
      return`,
  after: `
    function main
    entry:
      return`,
});
