import test from 'ava';
import { runSource } from '../../../conformance/testing/harness.js';

const PASSES = 300_000;
/** The smallest block has 64 bytes, so a loop that lost one in each iteration would need ten times this. */
const memoryLimit = 2 * 2 ** 20;

const BODIES = {
  concatenation: 'a$ = seg$("x" & a$ & str$(i), 1, 50)',
  'a string that grows and is emptied': 'a$ = a$ & "abc" \\ if len(a$) < 3000 then 30 \\ a$ = ""',
  'a comparison': 'if a$ & "x" = str$(i) then 30',
  'a function of one line': 'x = fnl("a" & a$) + len(fnj$("b"))',
  'a function with string locals': 'a$ = fnm$(str$(i))',
  'a subprogram with strings of its own': 'call "own": "a" & a$, a$',
  'a subprogram that fails': 'call "fail": "a" & a$',
  'string arrays': 'mat m$ = nul$(2, 2) \\ m$(1, 1) = str$(i) \\ mat n$ = m$',
  change: 'change "ab" & "c" to v \\ change v to a$',
  'a temporary file': 'file #1: "*" \\ print #1: using "-######", i \\ reset #1 \\ linput #1: a$',
  'a matrix that is its own operand': 'mat a = idn(2, 2) \\ mat a = a * a \\ mat a = trn(a) \\ mat a = inv(a)',
};

const program = (body) => `10 for i = 1 to ${PASSES}
20 ${body}
30 next i
40 print "done"
50 def fnl(p$) = len(p$ & p$)
60 def fnj$(p$) = p$ & p$
70 def fnm$(p$) q$ \\ q$ = p$ & "!" \\ fnm$ = q$ & p$ \\ fnend
80 end
90 sub "own": p$, q$ \\ l$ = w$(3) = p$ & p$ \\ q$ = seg$(l$, 1, 3) \\ subend
100 sub "fail": p$ \\ l$ = p$ \\ print val(p$ & "x") \\ subend
`;

for (const [name, body] of Object.entries(BODIES)) {
  test(`a loop runs in constant memory: ${name}`, (t) => {
    const { stdout, stderr } = runSource(program(body), { memoryLimit });
    t.is(stdout, 'done\n');
    t.notRegex(stderr, /Out of room/);
  });
}

test('strings that are kept do reach the limit', (t) => {
  const { output } = runSource(`10 dim k$(${PASSES / 10})\n20 k$(i) = "kept" \\ i = i + 1 \\ goto 20`, { memoryLimit });
  t.is(output, 'Out of room in 20\n');
});
