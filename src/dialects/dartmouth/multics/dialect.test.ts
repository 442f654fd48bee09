import test from 'ava';
import { buildSource } from '../../../../conformance/testing/harness.js';

/** Conformance cases leave out warnings, so the ones that the dialect gives are tested here. */
const warningsFor = (source, options) =>
  buildSource(source, options)
    .diagnostics.filter(({ severity }) => severity === 'warning')
    .map(({ message, hint }) => `${message}: ${hint}`);

const WARNED = {
  '10 print -x^2': /\(-x\)\^2/,
  '10 setdigits 10': /--extended/,
  '10 print\n10 print': /Line 10 is given twice/,
  '20 print\n10 print': /out of order/,
  '10 goto 5': /Undefined line number 5/,
  '10 def fnf(x) = x\n20 print fnf(1, 2)': /arguments do not match/,
  "10 print 'hello'": /apostrophe starts a remark/,
};

for (const [source, warning] of Object.entries(WARNED)) {
  test(`a warning for ${JSON.stringify(source)}`, (t) => {
    const warnings = warningsFor(source);
    t.is(warnings.length, 1);
    t.regex(warnings[0], warning);
  });
}

test('no warning where the meaning is clear', (t) => {
  t.deepEqual(warningsFor('10 print (-x)^2; -(x^2); 1 - x^2; 2^-x'), []);
  t.deepEqual(warningsFor('10 setdigits 10', { extended: true }), []);
});
