/** Support for testing one pass on what lowering and the earlier passes really make of a BASIC loop. */
import test from 'ava';
import { buildSource } from '../../../conformance/testing/harness.js';
import { Graph } from '../../ir/dominators.js';
import { Loops } from '../../ir/loops.js';
import { StaticMemory } from '../../ir/memory.js';
import { verify } from '../../ir/verify.js';
import { PASSES, STEPS } from '../pipeline.js';
import { rangesWithElements } from '../scalar/fold-ranges.js';
import { simplify } from '../scalar/simplify.js';

/**
 * Compiles lines of Multics BASIC. They are numbered from 1, after a line 0 that declares arrays and reads `n` and `m`.
 */
export function compiled(lines, optimize) {
  const text = ['dim a(900),b(900),c(900,900) \\ input n,m', ...lines].map((line, at) => `${at} ${line}\n`).join('');
  return buildSource(text, { optimize }).program.functions;
}

/** Lists the parameters, instructions and terminators of each innermost loop that is not a fallback copy. */
export function hotLoops(func) {
  const loops = new Loops(new Graph(func)).all.filter(({ children, header }) => !children.length && !header.isFallback);
  const describe = ({ params, instructions, end }) => [
    ...[...params, ...instructions].map(({ op, type }) => `${op} ${type}`),
    end.kind,
  ];
  return loops.map(({ blocks }) => [...blocks].flatMap(describe));
}

/**
 * `expected` is how many items of the hot loops match `pattern`, before the pass and after it. The passes that come
 * earlier in the pipeline are run first, except for `speculate` and those in `without`.
 */
export const changes = test.macro((t, pass, lines, pattern, expected, without = ['nest-checks', 'vectorize']) => {
  const [main] = compiled(lines, false);
  main.runsOnce = false;
  const context = { memory: new StaticMemory(), rangesWithElements: rangesWithElements([main]) };
  const count = () =>
    hotLoops(main)
      .flat()
      .filter((item) => pattern.test(item)).length;
  const index = STEPS.findIndex((step) => PASSES[step] === pass || step === pass);
  for (const step of index < 0 ? [] : ['simplify', ...STEPS.slice(0, index)])
    if (!without.includes(step)) (PASSES[step] ?? simplify)(main, context);
  const before = count();
  (PASSES[pass] ?? pass)(main, context);
  simplify(main);
  verify(main);
  t.deepEqual([before, count()], expected);
});

export const loop = (...body) => ['for i=1 to n', ...body, 'next i', 'print s'];
