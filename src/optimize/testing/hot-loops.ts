/** Tests of one pass, on what lowering and the earlier passes make of a BASIC loop. */
import test from 'ava';
import { buildSource } from '../../../conformance/testing/harness.js';
import { Graph } from '../../ir/graph.js';
import { Loops } from '../../ir/loops.js';
import { verify } from '../../ir/verify.js';
import { FIRST_PASSES, LOOP_PASSES, NUMBER_PASSES } from '../pipeline.js';
import { simplify } from '../simplify.js';

/** The lines are numbered from 1, after a line 0 with the arrays and the input. */
export function compiled(lines, optimize) {
  const text = ['dim a(900),b(900),c(900,900) \\ input n,m', ...lines].map((line, at) => `${at} ${line}\n`).join('');
  return buildSource(text, { optimize }).program.functions;
}

/** The innermost loops, without the fallback copies, each as the list of its parameters, instructions and ends. */
export function hotLoops(func) {
  const loops = new Loops(new Graph(func)).all.filter(({ children, header }) => !children.length && !header.isFallback);
  const describe = ({ params, instructions, end }) => [
    ...[...params, ...instructions].map(({ op, type }) => `${op} ${type}`),
    end.kind,
  ];
  return loops.map(({ blocks }) => [...blocks].flatMap(describe));
}

/** How often something matching `pattern` is in the hot loops, before the pass and after it. */
export const changes = test.macro((t, pass, lines, pattern, expected) => {
  const [main] = compiled(lines, false);
  main.runsOnce = false;
  const passes = [...FIRST_PASSES, ...NUMBER_PASSES, ...LOOP_PASSES];
  const count = () =>
    hotLoops(main)
      .flat()
      .filter((item) => pattern.test(item)).length;
  for (const earlier of passes.slice(0, passes.indexOf(pass))) earlier(main);
  const before = count();
  pass(main);
  simplify(main);
  verify(main);
  t.deepEqual([before, count()], expected);
});

export const loop = (...body) => ['for i=1 to n', ...body, 'next i', 'print s'];
