import test from 'ava';
import { Key, openTerminal } from '../testing/pseudo-terminal.js';

const BEYSIK = ['--dialect', 'beysik'];

async function start(t, args, lines = []) {
  const terminal = openTerminal(t, ['repl', ...args]);
  const banner = await terminal.prompt();
  for (const line of lines) t.is(await terminal.enter(line), '');
  return { ...terminal, banner };
}

/** Types `command`, waits until the program has printed GO, and stops it. */
async function interrupt({ press, until, prompt }, command) {
  press(`${command}\r`);
  await until(/\nGO\n/);
  press(Key.interrupt);
  return prompt();
}

test('Ctrl-C stops a loop inside a subroutine inside a loop, and CONTINUE resumes it', async (t) => {
  const program = ['10 F=0', '20 FOR I=1 TO 2', '30 GOSUB 100', '40 NEXT I', "50 PRINT 'END';I", '60 STOP'];
  const terminal = await start(t, BEYSIK, [...program, "100 PRINT 'GO'", '110 IF F<I THEN 110', '120 RETURN']);
  t.regex(terminal.banner, /BEYSIK.*END/);
  t.regex(await interrupt(terminal, 'RUN'), /INTERRUPTED AT 110\n/);
  t.is(await terminal.enter('PRINT I'), ' 1');
  await terminal.enter('F=1');
  t.regex(await interrupt(terminal, 'CONTINUE'), /INTERRUPTED AT 110\n/);
  await terminal.enter('110');
  t.is(await terminal.enter('CONTINUE'), 'END 3\nSTOP AT 60');
  t.is(await terminal.leave('END\r'), 0);
});

test('Ctrl-C is heard by 10 GOTO 10 straight after RUN, and between slow MAT operators', async (t) => {
  const terminal = await start(t, BEYSIK, ['10 GOTO 10']);
  terminal.press(`RUN\r${Key.interrupt}`);
  t.regex(await terminal.prompt(), /INTERRUPTED AT 10\n/);
  const fill = ['10 DIM A(400,400)', '20 FOR I=0 TO 400', '30 FOR J=0 TO 400', '40 A(I,J)=0', '50 NEXT J', '60 NEXT I'];
  for (const line of [...fill, "70 PRINT 'GO'", '80 MAT A=A*A', '90 GOTO 80']) await terminal.enter(line);
  t.regex(await interrupt(terminal, 'RUN'), /INTERRUPTED AT 90\n/);
});

test('Ctrl-C and Ctrl-D in reply to INPUT end the run and keep the session', async (t) => {
  const terminal = await start(t, BEYSIK, ["10 INPUT 'GO',A", '20 PRINT 2*A']);
  t.regex(await interrupt(terminal, 'RUN'), /INTERRUPTED AT 10\n/);
  terminal.press('CONTINUE\r');
  await terminal.until(/\nGO\n/);
  terminal.press(Key.endOfInput);
  t.regex(await terminal.prompt(), /BAS 011D ERROR IN LINE 10/);
  terminal.press('CONTINUE\r');
  await terminal.until(/\nGO\n/);
  t.is(await terminal.enter('21'), ' 42');
  t.is(await terminal.leave(Key.endOfInput), 0);
});

test('lines can be edited and recalled, and Ctrl-C drops a half-typed one', async (t) => {
  const terminal = await start(t, BEYSIK);
  t.is(await terminal.enter(`PRINT 13${Key.left}2`), ' 123');
  t.is(await terminal.enter(`${Key.up}${Key.backspace}9`), ' 129');
  terminal.press(`PRINT 7${Key.interrupt}`);
  await terminal.prompt();
  t.is(await terminal.enter('PRINT 8;'), ' 8 ');
});

test('Ctrl-C stops bas in a call, or in an endless run, and keeps the variables', async (t) => {
  const terminal = await start(t, ['--dialect', 'bas'], ['10 n=5', '20 print "GO"', '30 x=40()', '40 goto 40']);
  t.regex(terminal.banner, /Unix bas.*done/);
  // The call itself listens for Ctrl-C too, just as GO is sent.
  t.regex(await interrupt(terminal, 'run'), /\n(30 x=40\(\)|40 goto 40)\nready\n/);
  t.is(await terminal.enter('n*2'), '10');
  await terminal.enter('30 run');
  t.regex(await interrupt(terminal, 'run'), /ready\n/);
  t.is(await terminal.leave('done\r'), 0);
});

for (const [dialect, title] of Object.entries({ gwbasic: 'GW-BASIC', multics: 'Multics', ecma55: 'Minimal' })) {
  test(`Ctrl-C stops a hot loop of ${dialect}, a variable is changed, and CONT goes on`, async (t) => {
    const program = ['10 FOR I=1 TO 2', '20 GOSUB 100', '30 NEXT I', '40 PRINT "END";I;F', '50 GOTO 999', '999 END'];
    const loop = ['100 PRINT "GO"', '110 LET S=S/2+1', '120 IF F<I THEN 110', '130 RETURN'];
    const terminal = await start(t, ['--dialect', dialect], [...program, ...loop]);
    t.regex(terminal.banner, new RegExp(`${title}.*HELP`));
    t.regex(await interrupt(terminal, 'RUN'), /Break in 1[12]0\n/);
    t.is(await terminal.enter('PRINT I;F'), ' 1  0 ');
    await terminal.enter('LET F=1');
    t.regex(await interrupt(terminal, 'CONT'), /Break in 1[12]0\n/);
    await terminal.enter('LET F=7');
    t.is(await terminal.enter('CONT'), 'END 3  7 ');
    t.is(await terminal.leave('SYSTEM\r'), 0);
  });
}

test('GW-BASIC lends the terminal for keys, hears Ctrl-C while it waits, and offers a line to EDIT', async (t) => {
  const terminal = await start(t, ['--dialect', 'gwbasic'], ['10 PRINT "GO"', '20 K$=INPUT$(1): PRINT "KEY ";K$']);
  t.regex(await interrupt(terminal, 'RUN'), /Break in 20\n/);
  terminal.press('CONT\rx\r');
  t.regex(await terminal.until(/KEY.*\n.*> $/s), /KEY x\n/);
  terminal.press('EDIT 10\r');
  await terminal.until(/> 10 PRINT "GO"$/);
  await terminal.enter(`${Key.left}NE`);
  t.is(await terminal.enter('LIST 10'), '10 PRINT "GONE"');
});
