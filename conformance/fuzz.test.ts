/** Seeded bad input. `BASJIT_FUZZ_SCALE=20` makes every batch twenty times as large. */
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { checkModule, ModuleError } from '../runtime/host/module-file.js';
import { stoppably } from '../runtime/host/node-engine.js';
import { convertNumericFile } from '../src/cli/numeric-file.js';
import { UsageError } from '../src/node/report.js';
import { analyzeSource } from '../src/driver/analyze.js';
import { DIALECT_NAMES } from '../src/driver/dialects.js';
import { CODES } from '../src/source/codes.js';
import { renderDiagnostics } from '../src/source/render.js';
import { Dice } from './testing/dice.js';
import { ROOT } from './testing/command.js';
import { buildSource, runModule, runSource } from './testing/harness.js';

const SCALE = Number(process.env.BASJIT_FUZZ_SCALE ?? 1);

/** Runs `check` on `count` inputs, and fails with the first that makes it throw or complain. */
function fuzz(t, count, make, check) {
  const dice = new Dice(SCALE);
  for (let done = 0; done < count * SCALE; done++) {
    const input = make(dice);
    let complaint;
    try {
      complaint = check(input);
    } catch (error) {
      complaint = error.stack;
    }
    if (complaint) return t.fail(`${complaint}\n${JSON.stringify(input)}`);
  }
  t.pass();
}

/** An endless program is no fault, so a run is given only a moment. */
function complaintAbout(run, { mayLoop = false } = {}) {
  const result = stoppably(run, { seconds: mayLoop ? 0.05 : 60, onInterrupt: false });
  if (result === 'timeUp') return !mayLoop && 'it did not end';
  if (/internal error|NaN|Infinity/.test(result.output)) return result.output;
  return result.status !== 0 && result.stderr === '' && 'it failed without a message';
}

const many = (dice, most, make) => Array.from({ length: dice.between(0, most) }, make);
const randomBytes = (dice, most) => Buffer.from(many(dice, most, () => dice.between(0, 255)));
const soup = (dice, pieces, most) => many(dice, most, () => dice.pick(pieces)).join('');
const tokensOf = (text) => text.match(/[a-z]+\$?|\d+\.?\d*|"[^"\n]*"|[^]/gi) ?? [];
const ODD_NUMBERS = ['0', '-1', '.5', '1e308', '1e-320', '32768', '2147483648', '4294967296', '(1e308*10)', '(0/0)'];

function programsOf(dialect) {
  const folder = join(ROOT, 'conformance', dialect);
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => /\.(bas|basic|beysik)$/.test(name));
  return names.sort().map((name) => fs.readFileSync(join(folder, name), 'utf8').split(/^--- /m)[0]);
}

function mutate(dice, programs) {
  const lines = dice.pick(programs).split('\n');
  for (let left = dice.between(1, 3); left > 0; left--) {
    const row = dice.between(0, lines.length - 1);
    const tokens = tokensOf(lines[row]);
    const [at, other] = [dice.between(1, tokens.length), dice.pick(dice.pick(programs).split('\n'))];
    lines[row] = dice
      .pick([
        [],
        [tokens[0], ...tokensOf(other).slice(1)],
        [tokens[0], ` goto ${parseInt(dice.pick(lines)) || 1}`],
        tokens.slice(0, at),
        tokens.toSpliced(at, 1),
        tokens.toSpliced(at, dice.between(0, 1), dice.pick(tokensOf(other))),
        tokens.map((token, index) =>
          index > 0 && /^\d/.test(token) && dice.chance(0.5) ? dice.pick(ODD_NUMBERS) : token,
        ),
        tokens.map((token) => (/^[a-z]$/i.test(token) && dice.chance(0.5) ? dice.pick([...'abix']) : token)),
      ])
      .join('');
  }
  return lines.join('\n');
}

function analyze(contents, options) {
  const { analysis, diagnostics } = analyzeSource({ file: 'fuzz', contents }, { lints: true, ...options });
  renderDiagnostics(diagnostics);
  const isOnItsLine = ({ line, column, endColumn, source }) =>
    line >= 1 && column >= 1 && column <= endColumn && endColumn <= source.length + 1;
  if (!diagnostics.flatMap((each) => [each, each.related ?? each]).every(isOnItsLine))
    return 'a span is not on its line';
  if (!diagnostics.every(({ code }) => CODES.includes(code))) return 'a diagnostic has no code';
  return !analysis && !diagnostics.some(({ severity }) => severity === 'error') && 'refused without an error';
}

test('random bytes give a diagnostic', (t) => {
  const prefixes = ['', '10 ', '10 print "', '\xff\xfe', '\xfe\xff', '\xef\xbb\xbf'].map((text) =>
    Buffer.from(text, 'latin1'),
  );
  const make = (dice) => Buffer.concat([dice.pick(prefixes), randomBytes(dice, dice.pick([4, 20, 300]))]);
  fuzz(t, 1000, make, (bytes) => analyze(bytes, {}));
});

for (const dialect of DIALECT_NAMES) {
  test(`soups of ${dialect} tokens are parsed or refused`, (t) => {
    const tokens = [...new Set(programsOf(dialect).flatMap(tokensOf))].filter((token) => !/^".+"$|^\d\d/.test(token));
    const pieces = [...tokens, ...'    (((())))===,,""11xx'.repeat(6), '“', '−', '\u00a0', '😀'];
    const make = (dice) => ({
      text: many(dice, 4, (_, row) => `${row + 1} ${soup(dice, pieces, 10)}`).join('\n'),
      strict: dice.chance(0.2),
    });
    fuzz(t, 1500, make, ({ text, strict }) => analyze(text, { dialect, strict }));
  });

  test(`damaged ${dialect} programs run or are refused`, (t) => {
    const programs = programsOf(dialect).filter((text) => !/NaN|Infinity/i.test(text));
    const make = (dice) => ({
      text: mutate(dice, programs),
      dialect,
      strict: dice.chance(0.1),
      optimize: dice.chance(0.7),
    });
    fuzz(t, 40, make, ({ text, ...options }) => {
      const { bytes, analysis } = buildSource(text, options);
      if (!bytes || !analysis.hasMainProgram) return analyze(text, options);
      return complaintAbout(() => runModule(bytes, { input: '1,2\n3\nabc\n', memoryLimit: 2 ** 31 }), {
        mayLoop: true,
      });
    });
  });
}

for (const dialect of ['bas', 'beysik']) {
  test(`damaged ${dialect} scripts are read as if typed`, (t) => {
    // A run that compiles cannot be stopped safely in this process, so none may be able to loop.
    const scripts = programsOf(dialect).filter((text) => /^[a-z]/im.test(text) && !/NaN|Infinity/i.test(text));
    const make = (dice) => mutate(dice, scripts).replace(/^.*(go\s*to|then|for|fetch).*$|^\d.*run.*$/gim, '');
    fuzz(t, 20, make, (text) => {
      const { output } = runSource(text, { dialect, input: '1\n2\n' });
      return /internal error|NaN|Infinity/.test(output) && output;
    });
  });
}

test('lines of one repeated piece are parsed or refused, without running out of stack', (t) => {
  const pieces = [
    '(',
    'a(',
    'a=',
    '-',
    '_',
    '2^',
    '1+',
    '1<',
    '"',
    '\\',
    '1;',
    '[1]',
    '(1)',
    'if 1 ',
    'for i=1 2 ',
    'sin(',
  ];
  const lines = pieces.flatMap((piece) => ['10 ', '10 x=', '10 print a'].map((start) => start.padEnd(20_000, piece)));
  t.deepEqual(
    lines.filter((line) => analyze(line, {})),
    [],
  );
});

test('any print using format prints or is refused', (t) => {
  const { bytes } = buildSource('10 linput f$\n20 input x\n30 print using f$, x, -x\n40 print using f$, "text", x\n');
  const pieces = [...'---++$<>####..,^ aé', '^^^^^', '#'.repeat(400), '.' + '#'.repeat(900)];
  const make = (dice) => `${soup(dice, pieces, 9)}\n${dice.pick(['0', '.5', '999.9996', '1e308', '5e-324', '1e-7'])}\n`;
  fuzz(t, 1500, make, (input) => complaintAbout(() => runModule(bytes, { input })));
});

test('any format of GW-BASIC prints or is refused, as does any reply or file of data', (t) => {
  const source = `10 ON ERROR GOTO 40: LINE INPUT F$: INPUT X#: PRINT USING F$;X#;-X#;CSNG(X#): PRINT USING F$;"text";X#
20 PRINT VAL(F$): DATE$=F$: TIME$=F$: FILES F$: OPEN "I",1,"D": INPUT #1,A,B$,C%: LINE INPUT #1,L$: OPEN "O",2,F$: INPUT A,B$,C%
30 END
40 RESUME NEXT`;
  const { bytes } = buildSource(source, { dialect: 'gwbasic' });
  const pieces = [...'-++$$**####..,^ \\\\&!_aé1/:?', '^^^^', '#'.repeat(12)];
  const number = (dice) => dice.pick(['0', '.5', '999.9996', '1d308', '5d-324', '1e-7', '1e999']);
  const make = (dice) => ({
    input: `${soup(dice, pieces, 9)}\n${number(dice)}\n${makeReplies(dice)}`,
    files: { d: makeReplies(dice) },
  });
  fuzz(t, 1500, make, (options) => complaintAbout(() => runModule(bytes, options)));
});

const REPLY_PIECES = [...'0123456789,,,,  ..eE+-""\'&_\n\n\n\r\t\0\x1as(é−“”\ufeff😀', '1e999', '9'.repeat(900)];
const makeReplies = (dice) => {
  const text = soup(dice, REPLY_PIECES, 40);
  return dice.pick([
    Buffer.from(text),
    Buffer.from(text),
    Buffer.from(text, 'utf16le').subarray(dice.between(0, 1)),
    randomBytes(dice, 60),
  ]);
};
const READERS = {
  multics:
    '10 input x, a$,\n20 mat input v\n30 linput b$\n40 mat input s$(2)\n50 print x; a$; b$; num; tst(b$)\n60 goto 10\n',
  ecma55: '10 INPUT X, A$\n20 PRINT X; A$\n30 GOTO 10\n',
  beysik: '10 INPUT X, Y\n20 PRINT X; Y\n30 GOTO 10\n',
  bas: '10 print expr()\n20 goto 10\n',
};
for (const [dialect, source] of Object.entries(READERS)) {
  test(`any reply is read or refused in ${dialect}`, (t) => {
    const { bytes } = buildSource(source, { dialect });
    fuzz(t, 500, makeReplies, (input) => complaintAbout(() => runModule(bytes, { input })));
  });
}

test('any text file is read or refused', (t) => {
  const { bytes } = buildSource(
    '10 file #1: "d"\n20 if end #1 then 70\n30 input #1: x, a$\n40 linput #1: b$\n50 print x; a$; b$\n60 goto 20\n70 end\n',
  );
  fuzz(t, 500, makeReplies, (d) => complaintAbout(() => runModule(bytes, { files: { d } })));
});

function damage(dice, bytes, reach = bytes.length) {
  const copy = Buffer.from(bytes);
  for (let left = dice.between(1, 3); left > 0; left--)
    copy[dice.between(0, reach - 1)] = dice.pick([0, 1, 2, 3, 127, 128, 255, dice.between(0, 255)]);
  return dice.chance(0.3) ? copy.subarray(0, dice.between(1, copy.length)) : copy;
}

for (const [kind, values, name] of [
  ['numeric', '1, 2, 3', 'x'],
  ['string', '"a", "bc", ""', 'x$'],
]) {
  test(`a damaged random ${kind} file is read or refused, and is left as it was`, (t) => {
    const sound = runSource(`10 file #1: "d"\n20 write #1: ${values}\n`).files.get('d');
    const { bytes } = buildSource(
      `10 file #1: "d"\n20 print lof(#1); mar(#1)\n30 read #1: ${name}\n40 print ${name}\n50 goto 30\n`,
    );
    fuzz(
      t,
      600,
      (dice) => damage(dice, sound, dice.pick([16, sound.length])),
      (d) => {
        try {
          convertNumericFile('d', d, 'extended');
        } catch (error) {
          if (!(error instanceof UsageError)) throw error;
        }
        const result = runModule(bytes, { files: { d: Buffer.from(d) } });
        return d.equals(result.files.get('d')) ? complaintAbout(() => result) : 'the file changed';
      },
    );
  });
}

test('a damaged module is always refused', (t) => {
  const { bytes } = buildSource('10 print 1\n');
  const make = (dice) =>
    dice.pick([
      () => damage(dice, bytes),
      () => damage(dice, bytes, 40),
      () => Buffer.concat([bytes.subarray(0, -14), damage(dice, bytes.subarray(-14))]),
      () => Buffer.concat([bytes, Buffer.from([dice.between(0, 12)]), randomBytes(dice, 2)]),
      () => Buffer.concat([bytes.subarray(0, 8), randomBytes(dice, 8)]),
    ])();
  fuzz(t, 2000, make, (damaged) => {
    try {
      checkModule(damaged);
      return !damaged.equals(bytes) && 'it was accepted';
    } catch (error) {
      return !(error instanceof ModuleError) && error.stack;
    }
  });
});
