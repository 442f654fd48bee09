import test from 'ava';
import { runSource } from '../../../conformance/testing/harness.js';

const COUNT = 3000;
/** The same formulas of `i` serve in bas and, with `Math.trunc` for `int`, in JavaScript. */
const SUBSCRIPTS = {
  ascending: ['i'],
  descending: [`${COUNT}-i`],
  strided: ['17*i'],
  squares: ['i*i'],
  'scattered, with repeats': ['i*i*7919-int(i*i*7919/4099)*4099'],
  'from both ends': [`(i-int(i/2)*2)*(2000000000-i)+int(i/2)`],
  'rows of a matrix': ['int(i/55)', 'i-int(i/55)*55'],
  'scattered in two dimensions': ['i*611-int(i*611/997)*997', 'i*1000'],
};

for (const [pattern, formulas] of Object.entries(SUBSCRIPTS)) {
  test(`cells keep their values and their order of creation: ${pattern}`, (t) => {
    const subscripts = new Function('i', 'int', `return [${formulas.join()}]`);
    const cells = new Map();
    for (let i = 0; i <= COUNT; i++) cells.set(`a[${subscripts(i, Math.trunc).join('][')}]`, i);
    const { output } = runSource(`10 for i=0 ${COUNT} a[${formulas.join()}]=i\n20 dump\n`, { dialect: 'bas' });
    t.is(output, [['i', COUNT + 1], ...cells].map(([name, value]) => `${name}=${value}\n`).join(''));
  });
}
