import test from 'ava';
import { parseProgram } from '../../ir/testing/parse.js';
import { leavesAlone, rewrites } from '../testing/rewrites.js';
import { propagateCalls } from './propagate-calls.js';

const twoCalls = (second, sum) => `
    function main: f64
    entry(%x: f64):
      %a: f64 = invoke f 3, %x
      %b: f64 = invoke f ${second}, %a
      return %b
    function f: f64
    entry(%p: f64, %q: f64):
      %s: f64 = add ${sum}, %q
      return %s`;

test('a parameter is the constant that every call passes', rewrites, propagateCalls, {
  before: twoCalls(3, '%p'),
  after: twoCalls(3, 3),
});

test('two different constants are not one', leavesAlone, propagateCalls, twoCalls(4, '%p'));

test('a function in the table may be called with anything', (t) => {
  const program = parseProgram(twoCalls(3, '%p'));
  const [, func] = program.functions;
  program.table.set(0, func);
  propagateCalls(program);
  t.is(func.entry.instructions[0].args[0], func.entry.params[0]);
});

test('a function runs once only if its one call is outside all loops', (t) => {
  const program = parseProgram(`
    function main: f64
    entry(%x: f64):
      %a: f64 = invoke once %x
      jump loop(%a)
    loop(%y: f64):
      %b: f64 = invoke often %y
      %c: i32 = lt %b, 9
      branch %c, loop(%b), done
    done:
      return %b
    function once: f64
    entry(%p: f64):
      return %p
    function often: f64
    entry(%p: f64):
      return %p`);
  program.functions[0].runsOnce = true;
  propagateCalls(program);
  t.deepEqual(
    program.functions.map(({ runsOnce }) => runsOnce),
    [true, true, false],
  );
});
