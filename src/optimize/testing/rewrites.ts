/** Support for testing one pass on IR that is given as text. */
import test from 'ava';
import { printProgram } from '../../ir/print.js';
import { parseProgram } from '../../ir/testing/parse.js';
import { verify } from '../../ir/verify.js';
import { simplify } from '../scalar/simplify.js';
import { outcomeOf } from './outcome.js';

/** Turns a pass over one function into a pass over a program. */
export const onEach = (pass) => (program) => program.functions.forEach((func) => pass(func));

/** Like `onEach`, and runs `simplify` afterwards, for a pass that relies on it to clean up. */
export const tidied = (pass) =>
  onEach((func) => {
    pass(func);
    simplify(func);
  });

/**
 * Asserts that the pass turns the program `before` into `after`. With `inputs`, a list of arguments for each run, the
 * result must also be valid SSA, and have the same outcomes in the reference interpreter.
 */
export const rewrites = test.macro((t, pass, { before, after, inputs }) => {
  const program = parseProgram(before);
  pass(program);
  t.is(textOf(program), textOf(parseProgram(after)));
  if (!inputs) return;
  program.functions.forEach(verify);
  for (const args of inputs)
    t.deepEqual(outcomeOfFirst(program, args), outcomeOfFirst(parseProgram(before), args), `on ${args}`);
});

/** Asserts that the pass changes the program, and not its outcome on any of the `inputs`. */
export const keepsOutcome = test.macro((t, pass, { text, inputs }) => {
  const program = parseProgram(text);
  pass(program);
  program.functions.forEach(verify);
  t.not(textOf(program), textOf(parseProgram(text)));
  for (const args of inputs)
    t.deepEqual(outcomeOfFirst(program, args), outcomeOfFirst(parseProgram(text), args), `on ${args}`);
});

export const leavesAlone = test.macro((t, pass, text) => rewrites.exec(t, pass, { before: text, after: text }));

/** Prints a program with the operands of commutative operations sorted, since their order does not matter. */
const textOf = (program) =>
  printProgram(program).replace(
    /(= (?:add|mul|and|or|eq|ne)) (\S+), (\S+)$/gm,
    (_, head, ...operands) => `${head} ${operands.slice(0, 2).sort().join(', ')}`,
  );

function outcomeOfFirst({ functions: [func], memory }, args) {
  const typed = args.map((arg, at) => (func.entry.params[at].type[0] === 'f' ? arg : BigInt(arg)));
  return outcomeOf(func, typed, memory);
}
