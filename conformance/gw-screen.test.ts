/** GW-BASIC's screen, apart from what `screens/` holds against PC-BASIC: hosts, sizes, pictures and wild input. */
import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { decode } from 'fast-png';
import { keyNamed, Modifier } from '../runtime/abi/microsoft/keys.js';
import { MAX_MACRO_COMMANDS, MAX_MACRO_DEPTH } from '../runtime/abi/limits.js';
import { Offer } from '../runtime/abi/microsoft/screen.js';
import { Errno } from '../runtime/abi/wasi.js';
import { hasScreen } from '../runtime/host/module-file.js';
import { SystemError } from '../runtime/host/system.js';
import { printProgram } from '../src/ir/print.js';
import { Dice } from './testing/dice.js';
import { ROOT, runCli, scratchFolder, startCli } from './testing/command.js';
import { buildSource, runSource } from './testing/harness.js';

const numbered = (...lines) => lines.map((line, at) => `${10 * (at + 1)} ${line}\n`).join('');
const run = (source, options) => runSource(source, { dialect: 'gwbasic', ...options });
const build = (source) => buildSource(source, { dialect: 'gwbasic' });

/** A host that presses the next of `keys` whenever the program waits, and records what it is asked to do. */
function hostWith(keys, offers = Offer.keys) {
  const seen = { frames: [], tones: [], waits: 0 };
  const viewer = {
    offers,
    show: ({ picture }) => seen.frames.push(picture?.pixels.filter(Boolean).length),
    play: (frequency, seconds) => seen.tones.push([Math.round(frequency), Math.round(seconds * 1000)]),
    takeKeys(count, milliseconds) {
      if (milliseconds === 0) return [];
      seen.waits++;
      if (count > 0 && keys.length === 0) throw new SystemError(Errno.io);
      return keys.splice(0, Math.min(count, 1)).map((key) => keyNamed(...[key].flat()));
    },
  };
  return { viewer, seen };
}

test('only a program that uses the screen has one, and only one that sets a trap polls for it', (t) => {
  t.false(hasScreen(build('10 INPUT A: WIDTH "LPT1:",132: LPRINT A;POS(0): OPEN "f" FOR INPUT AS 1').bytes));
  const [untrapped, trapping] = ['KEY(1) ON', 'ON KEY(1) GOSUB 20'].map((first) =>
    build(`10 ${first}: FOR I=1 TO 1000: PSET(I,1): NEXT\n20 RETURN`),
  );
  t.true(hasScreen(untrapped.bytes));
  t.notRegex(printProgram(untrapped.program), /gwIsEventDue/);
  t.regex(printProgram(trapping.program), /gwIsEventDue/);
});

test('keys come in their one-byte and two-byte forms, and a function key types the text it was given', (t) => {
  const keys = [
    'a',
    'É',
    'Enter',
    'ArrowUp',
    'F1',
    ['F1', Modifier.shift],
    'F2',
    ['x', Modifier.alt],
    ['a', Modifier.control],
  ];
  const source = numbered(
    'KEY 2,"hi"',
    'K$=INKEY$: IF K$="" THEN 20',
    'FOR I=1 TO LEN(K$): PRINT STR$(ASC(MID$(K$,I)));: NEXT: PRINT ",";: GOTO 20',
  );
  t.is(run(source, hostWith(keys)).stdout, ' 97, 144, 13, 0 72, 0 59, 0 84, 104, 105, 0 45, 1,\n');
});

test('a trapped key runs its subroutine and stays out of the buffer', (t) => {
  const source = numbered(
    'KEY 15,CHR$(4)+CHR$(16): ON KEY(1) GOSUB 40: ON KEY(11) GOSUB 50: ON KEY(15) GOSUB 60',
    'KEY(1) ON: KEY(11) ON: KEY(11) STOP: KEY(15) ON',
    'K$=INKEY$: PRINT K$;: IF K$="!" THEN KEY(11) ON: KEY(1) OFF: GOTO 30 ELSE 30',
    'PRINT "[F1]";: RETURN',
    'PRINT "[up]";: RETURN',
    'PRINT "[quit]": END',
  );
  const keys = ['F1', 'q', 'ArrowUp', 'F1', '!', 'F1', ['q', Modifier.control]];
  for (const optimize of [true, false])
    t.is(run(source, { ...hostWith([...keys]), optimize }).stdout, '[F1]q[F1]![up] ;[quit]\n');
});

test('a loop that works while it polls is never made to wait', (t) => {
  const { viewer, seen } = hostWith([]);
  t.is(run('10 N=N+1: IF INKEY$="" AND N<20000 THEN 10\n20 PRINT N', { viewer }).stdout, ' 20000 \n');
  t.is(seen.waits, 0);
});

test('a loop that waits is not taken for work because it repeats a setting or a sound', (t) => {
  const settings = ['ON ERROR GOTO 0', 'ON KEY(1) GOSUB 0', 'RESTORE', 'DEFINT I', 'DEF FNA=1', 'KEY OFF', 'KEY 1,""'];
  const others = ['CLS', 'SCREEN 0', 'WIDTH 80', 'VIEW PRINT', 'PALETTE', 'BEEP', 'SOUND 440,1', 'PLAY "CDE"'];
  for (const statement of [...settings, ...others])
    t.is(run(`10 WHILE INKEY$="": ${statement}: WEND`).output, 'Input past end in 10\n', statement);
});

test('a long tune that polls after each bar is played to its end', (t) => {
  const bars = new Array(150).fill('PLAY "CDE": SOUND 440,1: GOSUB 9000');
  const poll = '9000 IF INKEY$<>"" THEN END\n9010 RETURN\n';
  t.is(run(numbered(...bars, 'PRINT "done": END') + poll).output, 'done\n');
  const twice = numbered('GOSUB 30: N=N+1: IF N<2 THEN 10', 'PRINT N: END', ...bars, 'RETURN');
  t.is(run(twice + poll).output, ' 2 \n');
});

test('the last strokes are shown before a loop that draws nothing', (t) => {
  const { viewer, seen } = hostWith([], Offer.display);
  run(numbered('SCREEN 1: FOR I=0 TO 99: PSET(I,5): NEXT', 'N=N+1: IF N<9 THEN 20', 'PSET(0,0)'), { viewer });
  t.true(seen.frames.includes(100));
  // Here it lies inside a loop that draws only through two subroutines.
  const nested = numbered(
    'SCREEN 1',
    'GOSUB 50: FOR J=1 TO 9: NEXT',
    'IF J THEN 70',
    'GOTO 20',
    'GOSUB 60: RETURN',
    'FOR I=0 TO 76: PSET(I,5): NEXT: RETURN',
    'PSET(0,0)',
  );
  run(nested, { viewer });
  t.true(seen.frames.includes(77));
});

test('a point that is set in place is the one that the library sets', (t) => {
  const edges =
    '-1.5,-.51,-.5,.5,1.5,2.5,9.5,10.5,49.5,50.5,99.5,100.5,199.49,199.5,319.49,319.5,32767.4,32767.5,-32769,4.3E9,1E30';
  const plotting = (view, plot) =>
    numbered(
      `SCREEN 7,0,1,1: COLOR 5: ${view}: DIM V(20): FOR I=0 TO 20: READ V(I): NEXT: DATA ${edges}`,
      'ON ERROR GOTO 50: FOR I=0 TO 20: FOR J=0 TO 20: X=V(I): Y=V(J): C=(I+J*3) MOD 19-1',
      `IF J MOD 2 THEN ${plot},C ELSE ${plot}`,
      'NEXT J,I: END',
      'LPRINT I;J: RESUME 40',
    );
  for (const view of ['VIEW', 'VIEW(10,10)-(60,110)', 'VIEW SCREEN(10,2)-(100,50)', 'WINDOW(-1,-1)-(320,200)']) {
    // A circle of no size is its centre.
    const [inPlace, byLibrary] = ['PSET(X,Y)', 'CIRCLE(X,Y),0'].map((plot) => run(plotting(view, plot)));
    t.deepEqual(inPlace.screen.lastPicture().pixels, byLibrary.screen.lastPicture().pixels, view);
    t.is(inPlace.stdout, byLibrary.stdout);
    t.true(inPlace.screen.lastPicture().pixels.includes(5));
  }
});

test('POINT reads in place what the library reads beyond the viewport', (t) => {
  const edges = [
    -9, -0.51, -0.5, 0.5, 1.5, 9.5, 10.49, 10.5, 59.5, 60.5, 110.5, 199.49, 199.5, 319.49, 319.5, 32_767.4,
  ];
  const toEven = (x) => (Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x));
  const origins = {
    VIEW: 0,
    'VIEW(10,10)-(70,120)': 10,
    'VIEW SCREEN(10,10)-(60,110)': 0,
    'WINDOW SCREEN(0,0)-(319,199)': 0,
  };
  for (const [view, origin] of Object.entries(origins)) {
    const source = numbered(
      `DIM V(15): FOR I=0 TO 15: READ V(I): NEXT: DATA ${edges}`,
      `SCREEN 7: FOR Y=0 TO 199: FOR X=0 TO 319: PSET(X,Y),(X+3*Y) MOD 16: NEXT X,Y: ${view}`,
      'FOR I=0 TO 15: FOR J=0 TO 15: LPRINT POINT(V(I),V(J)): NEXT J,I: LPRINT POINT(32767.5,0)',
    );
    const expected = edges.flatMap((across) =>
      edges.map((down) => {
        const [x, y] = [across, down].map((each) => toEven(each) + origin);
        return Math.min(x, y) >= origin && x < 320 && y < 200 ? (x + 3 * y) % 16 : -1;
      }),
    );
    for (const optimize of [true, false]) {
      const { stdout, stderr } = run(source, { optimize });
      t.deepEqual(stdout.trim().split('\n').map(Number), expected, view);
      t.is(stderr, 'Overflow in 30\n');
    }
  }
});

test('notes have their pitches and lengths, and take their time', (t) => {
  const { viewer, seen } = hostWith([], Offer.display);
  const source = numbered(
    'BEEP: SOUND 1000,1.82: PLAY "MB T240 O2 A8 ML >C#16. P32 MS N1"',
    'PRINT PLAY(0)>0: PLAY "MF N0": PRINT PLAY(0)',
  );
  const { screen } = run(source, { viewer });
  // At 240 quarters a minute, a whole note is a second.
  const notes = [
    [440, 109],
    [0, 16],
    [554, 94],
    [0, 31],
    [65, 188],
    [0, 63],
    [0, 250],
  ];
  t.deepEqual(seen.tones, [[800, 250], [1000, 100], ...notes]);
  const { cells } = screen.frame();
  t.deepEqual(
    [0, 2, 162].map((at) => String.fromCharCode(cells[at])),
    ['-', '1', '0'],
  );
});

test('polling does not wait for a pipe that has nothing yet', async (t) => {
  const cwd = scratchFolder(t, { 'p.bas': '10 FOR I=1 TO 9999: K$=K$+INKEY$: NEXT: PRINT "done"' });
  t.like(await startCli(['run', 'p.bas'], { cwd }).ended, { status: 0, stdout: 'done\n' });
});

test('run writes the last picture, even after CLS and text, a fault or the time limit', async (t) => {
  const drawing = 'SCREEN 9: PALETTE 1,36: PSET(3,2),1';
  const endings = { back: 'CLS: SCREEN 0: PRINT "x"', fault: 'ERROR 5', endless: 'WHILE 1: WEND' };
  for (const [name, ending] of Object.entries(endings)) {
    const cwd = scratchFolder(t, { [`${name}.bas`]: numbered(drawing, ending) });
    const options = name === 'fault' ? ['--display', 'chosen.png'] : ['--time-limit', name === 'endless' ? '1' : '60'];
    await runCli(['run', ...options, `${name}.bas`], { cwd });
    const { width, height, data } = decode(fs.readFileSync(join(cwd, name === 'fault' ? 'chosen.png' : `${name}.png`)));
    t.deepEqual([width, height, data.indexOf(255), data.filter(Boolean).length], [640, 350, 3 * (2 * 640 + 3), 1]);
  }
});

test('a program that draws nothing leaves no picture, and one that cannot be written is reported', async (t) => {
  const cwd = scratchFolder(t, { 'p.bas': '10 SCREEN 2: SCREEN 0: CLS', 'q.bas': '10 SCREEN 1: PSET(1,1)' });
  await runCli(['run', 'p.bas'], { cwd });
  t.deepEqual(fs.readdirSync(cwd).sort(), ['p.bas', 'q.bas']);
  const { status, stderr } = await runCli(['run', '--display', 'none/q.png', 'q.bas'], { cwd });
  t.is(status, 2);
  t.regex(stderr, /cannot write "none\/q.png"/);
});

test("the manual's picture is what its command makes", async (t) => {
  const cwd = scratchFolder(t);
  await runCli(['run', join(ROOT, 'docs/examples/gwbasic/epicycles.bas')], { cwd });
  const [made, kept] = [cwd, join(ROOT, 'docs/images')].map((folder) =>
    decode(fs.readFileSync(join(folder, 'epicycles.png'))),
  );
  t.true(Buffer.from(made.data).equals(kept.data));
});

test('strings that call one another end at their limits', (t) => {
  const nested = (depth) =>
    run(
      numbered(
        `SCREEN 1: DIM A$(${depth}): FOR I=1 TO ${depth}-1: A$(I)="XA$("+STR$(I+1)+");": NEXT`,
        'DRAW "XA$(1);"',
      ),
    );
  t.is(nested(MAX_MACRO_DEPTH).output, '');
  t.is(nested(MAX_MACRO_DEPTH + 1).output, 'Out of memory in 20\n');
  const long = (more) =>
    run(
      numbered(
        'A$=STRING$(99,"<"): FOR I=1 TO 25: B$=B$+"XA$;": NEXT',
        `FOR I=1 TO 39: C$=C$+"XB$;": NEXT: D$=LEFT$(B$,96)+STRING$(${more},"<"): PLAY C$+"XD$;"`,
      ),
    );
  const others = 39 * (1 + 25 * 100) + 24 * 100 + 1;
  t.is(long(MAX_MACRO_COMMANDS - others).output, '');
  t.is(long(MAX_MACRO_COMMANDS - others + 1).output, 'Out of memory in 20\n');
});

test('a damaged memory file is refused, and changes nothing', (t) => {
  const header = (length) => [0xfd, 0, 0xb8, 0, 0, length & 255, length >> 8];
  const files = {
    empty: [],
    text: [49, 48, 32, 69, 78, 68, 13, 10],
    short: [0xfd, 0],
    cut: [...header(9), 65],
    big: [...header(30), ...new Array(30).fill(65)],
  };
  const loads = Object.keys(files).map((name) => `BLOAD "${name}."${name === 'big' ? ',VARPTR(A%(0))' : ''}`);
  const source = numbered(
    'ON ERROR GOTO 30: A%(0)=7',
    `${loads.join(': ')}: PRINT A%(0);PEEK(0): END`,
    'PRINT ERR;: RESUME NEXT',
  );
  const given = Object.fromEntries(Object.entries(files).map(([name, bytes]) => [name, Uint8Array.from(bytes)]));
  t.is(run(source, { files: given }).output, ' 54  54  54  62  5  7  0 \n');
});

const WILD = [
  '0',
  '1',
  '-1',
  '7',
  '99',
  '199',
  '200',
  '319',
  '639',
  '640',
  '255',
  '256',
  '32767',
  '-32768',
  '65535',
  '1E38',
  '-1E38',
  '.5',
  'HUGE',
  'HUGE-HUGE',
];
const PIECES = [...'UDLREFGHMBNACSPXT+-=;,()9 ', 'TA', '99999', '9999', 'A$;', 'N;', 'S%(', 'XA$;', 'P1,2', 'S255'];

/** A statement with wild arguments. */
function wildStatement({ pick, between }) {
  const upTo = (highest) => between(0, highest);
  const n = () => (upTo(2) ? pick(WILD) : String(upTo(190)));
  const point = () => `${pick(['', '', 'STEP'])}(${n()},${n()})`;
  const bytes = () => Array.from({ length: upTo(5) + 1 }, () => `CHR$(${pick([0, 0, 85, 255, upTo(255)])})`).join('+');
  const macro = () => `"${Array.from({ length: upTo(6) }, () => pick(PIECES)).join('')}"`;
  const array = () => pick(['S%', 'F', `S%(${n()})`, `G#(${upTo(3)},${upTo(3)})`]);
  return pick([
    () => `PAINT ${point()},${pick([n, bytes])()},${n()}${pick(['', `,${bytes()}`])}`,
    () => `CIRCLE(99,99),${upTo(60)},1: PAINT(${upTo(190)},${upTo(190)}),${bytes()},1,${bytes()}`,
    () => `A$=${macro()}: DRAW ${macro()}`,
    () => `PLAY ${macro()}`,
    () => `GET ${point()}-${pick([point(), `STEP(${upTo(30)},${upTo(30)})`])},${array()}`,
    () => `S%(0)=${n()}: S%(1)=${n()}: PUT ${point()},${array()}`,
    () =>
      `DEF SEG=${pick([n(), '&HB800', '&HA000', '&HFFFF'])}: BLOAD "junk."${pick(['', `,${n()}`, ',VARPTR(S%(3))'])}`,
    () => `CIRCLE ${point()},${n()},1,${pick(['', '-1', n()])},${pick(['', '-6.28', n()])},${n()}`,
    () => `LINE ${point()}-${point()},${n()},${pick(['', 'B', 'BF'])},${n()}`,
    () => `${pick(['VIEW', 'VIEW SCREEN', 'WINDOW'])}(${n()},${n()})-(${n()},${n()})`,
    () =>
      `SCREEN ${pick([0, 1, 2, 7, 8, 9, 12])},,${pick([0, 0, 7, n()])}: LOCATE ${n()},${n()}: PRINT ${bytes()};: PCOPY ${n()},0`,
  ])();
}

for (let seed = 1; seed <= 6 * Number(process.env.BASJIT_FUZZ_SCALE ?? 1); seed++) {
  test(`wild arguments give BASIC's own errors, and touch nothing else (${seed})`, (t) => {
    const dice = new Dice(seed);
    const source = numbered(
      'DIM B%(999),S%(99),C%(999),F(40),G#(3,3),D%(999): Z$=STRING$(200,"z"): N=3: HUGE=1E38: HUGE=HUGE*HUGE',
      `SCREEN ${[1, 2, 7, 8, 9, 12][seed % 6]}: Y$=Z$+"y": ON ERROR GOTO 9000`,
      ...Array.from({ length: 120 }, () => wildStatement(dice)),
      'FOR I=0 TO 999: T=T+ABS(B%(I))+ABS(C%(I))+ABS(D%(I)): NEXT: LPRINT: LPRINT T;Y$=STRING$(200,"z")+"y";N;ODD: END',
    ).concat('9000 IF INSTR("5,6,7,9,13,",MID$(STR$(ERR),2)+",")=0 THEN ODD=ERR\n9010 RESUME NEXT');
    const junk = Uint8Array.from({ length: 7 + 65_535 }, (_, at) => (at === 0 ? 0xfd : dice.between(0, 255)));
    const [fast, unoptimized] = [true, false].map((optimize) => run(source, { optimize, files: { junk } }));
    t.like(fast, { status: 0, stderr: '' });
    t.regex(fast.stdout, /\n 0 -1 {2}3 {2}0 \n$/);
    t.true(Buffer.from(fast.screen.lastPicture().pixels).equals(unoptimized.screen.lastPicture().pixels));
  });
}
