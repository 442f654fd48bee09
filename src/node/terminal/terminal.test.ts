import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { runOnScreen } from '../testing/emulator.js';
import { Key } from '../testing/pseudo-terminal.js';

const open = (t, source, options) => runOnScreen(t, { 'p.bas': source }, options);
const WAIT = 'WHILE INKEY$="": WEND';

const ENDINGS = {
  END: ['END', 0, () => {}],
  'an error': ['ERROR 5', 1, () => {}],
  'Ctrl-C in a loop that calls nothing': ['PRINT "on": WHILE 1: WEND', 130, ({ press }) => press(Key.interrupt)],
  'Ctrl-C at a prompt': ['INPUT "on";A', 130, ({ press }) => press(Key.interrupt)],
  SIGTERM: [
    'PRINT "on": WHILE 1: WEND',
    143,
    ({ cwd }) => process.kill(Number(fs.readFileSync(join(cwd, 'pid'), 'utf8'))),
  ],
};

for (const [name, [ending, status, act]] of Object.entries(ENDINGS)) {
  test(`after ${name} the terminal is restored, and the last screen stays`, async (t) => {
    const session = open(t, `10 COLOR 14,1: LOCATE 3,5: PRINT "last": K$=INKEY$\n20 ${ending}`);
    await session.shows(status > 1 ? /^on/m : /last/);
    act(session);
    const rows = await session.ended();
    const end = rows.findIndex((row) => row.endsWith(`restored ${status}`));
    t.is(rows[2], '    last');
    t.true(end > 2);
    t.is(rows.includes('Illegal function call in 20'), status === 1);
    t.deepEqual([session.cellAt(2, 4).getFgColor(), session.cellAt(2, 4).getBgColor()], [11, 4]);
    t.true(session.cellAt(end, 0).isAttributeDefault());
    t.true(session.seen.raw.lastIndexOf('[?25h') > session.seen.raw.lastIndexOf('[?25l'));
  });
}

test("a program's characters never reach the terminal as commands", async (t) => {
  const printing = 'PRINT CHR$(27)+"]0;x";CHR$(7);CHR$(155);"2J"';
  for (const before of ['', 'CLS:', 'SCREEN 2:', 'CLS: L']) {
    const { ended, seen, history } = open(t, `10 ${before}${printing}`);
    await ended();
    t.true(history().includes('←]0;x¢2J'), before);
    t.deepEqual(seen.titles, []);
  }
});

test('a program that only prints and polls scrolls as any command does', async (t) => {
  const { shows, press, ended, seen } = open(t, `10 COLOR 4: PRINT "press": ${WAIT}: INPUT A$: PRINT A$;"!"`);
  await shows(/press/);
  press('x');
  // Until the program has taken a key, the terminal itself may still be correcting what is typed.
  await shows(/\?/);
  press(`ab${Key.backspace}c\r`);
  t.deepEqual((await ended()).slice(0, 2), ['earlier', 'press']);
  await shows(/\? ac\nac!\nrestored/);
  t.false(seen.raw.includes('\x1b'));
});

test('keys come at once, and a reply is corrected where it stands', async (t) => {
  const { shows, press, ended } = open(
    t,
    '10 CLS: PRINT "ready"\n20 K$=INKEY$: IF K$="" THEN 20\n30 PRINT LEN(K$);ASC(RIGHT$(K$,1)): IF K$<>CHR$(27) THEN 20\n' +
      '40 LOCATE 9,75: INPUT;A$: PRINT "<";A$;">"',
  );
  await shows(/ready/);
  press(`${Key.up}\x1bOP\x1b`);
  t.deepEqual((await shows(/\?/)).slice(1, 4), [' 2  72', ' 2  59', ' 1  27']);
  press(`abcdefg${Key.left.repeat(5)}${Key.backspace}XY\x1b[3~\r`);
  t.deepEqual((await ended()).slice(8, 10), [`${' '.repeat(74)}? aXYd`, 'efg<aXYdefg>']);
});

test('rows that scroll away stay in the history, and messages come after the screen', async (t) => {
  const { ended, history } = open(t, '10 CLS: X=1/0: LPRINT "paper": FOR I=1 TO 60: PRINT I: NEXT');
  await ended();
  const counted = Array.from({ length: 60 }, (_, at) => ` ${at + 1}`);
  t.deepEqual(history().filter(Boolean), [
    'earlier',
    'Division by zero',
    ...counted,
    'Division by zero',
    'paper',
    'restored 0',
  ]);
});

test('a terminal of 24 rows does without a blank one', async (t) => {
  const { shows } = open(t, `10 CLS: PRINT "top": LOCATE 25,1: PRINT "bottom";: ${WAIT}`, { rows: 24 });
  const rows = await shows(/bottom/);
  t.deepEqual([rows[0], rows[23]], ['top', 'bottom']);
});

test('the screen lasts from one program to the next', async (t) => {
  const files = {
    'a.bas': '10 PRINT "one": CHAIN "b"',
    'b.bas': '10 LOCATE 3,1: PRINT "two": CHAIN "c"',
    'c.bas': '10 PRINT "three"\n20 END: GOTO 9',
  };
  const rows = await runOnScreen(t, files).ended();
  t.deepEqual(rows.slice(0, 4), ['one', '', 'two', 'three']);
  t.regex(rows[4], /warning: Undefined line/);
});

test('a picture is shown while the program still runs, with its text as text, and is saved after Ctrl-C', async (t) => {
  const source = '10 SCREEN 9: PRINT "title": LINE(0,140)-(319,349),4,BF: LINE(400,200)-(639,200),14\n20 GOTO 20';
  const { shows, cellAt, press, ended, cwd } = open(t, source, { env: { COLORTERM: 'truecolor' } });
  t.is((await shows(/[⠁-⣿]{29}/))[0], 'title');
  t.deepEqual([cellAt(15, 10).getBgColor(), cellAt(14, 60).getFgColor()], [0xaa0000, 0xffff55]);
  press(Key.interrupt);
  await ended();
  t.true(fs.existsSync(join(cwd, 'p.png')));
});

test('NO_COLOR and a dumb terminal are respected', async (t) => {
  const [uncoloured, dumb] = [{ NO_COLOR: '1' }, { TERM: 'dumb' }].map((env) =>
    open(t, '10 COLOR 4: LOCATE 2,3: PRINT "x"', { env }),
  );
  t.is((await uncoloured.ended())[1], '  x');
  t.true(uncoloured.cellAt(1, 2).isFgDefault());
  await dumb.ended();
  t.is(dumb.seen.raw, 'earlier\r\n  x\r\nrestored 0\r\n');
});
