import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import test from 'ava';
import { ROOT } from '../../conformance/testing/command.js';
import { runSource } from '../../conformance/testing/harness.js';
import { until } from '../node/testing/waiting.js';
import { compile } from '../index.js';
import { launchBrowser, openProgram } from './testing/browser.js';

const downloads = fs.mkdtempSync(join(tmpdir(), 'basjit-'));
const browser = await launchBrowser(downloads);
test.after.always(async () => {
  await browser.close();
  fs.rmSync(downloads, { recursive: true, force: true });
});
const open = (t, ...rest) => openProgram(t, browser, ...rest);

const SQUARE = '10 print "Number";\n20 input n\n30 print "Square:"; n*n\n40 end\n';

test('a typed reply gets its answer, and the program runs again', async (t) => {
  const { page, reply, shows, reaches } = await open(t, 'square.basic', SQUARE);
  await reply('12');
  t.regex(await shows('Square:'), /^Number\? 12\nSquare: 144 ?\n$/);
  await reaches('Finished');
  await page.getByRole('button', { name: 'Run' }).click();
  await reply('twelve');
  await shows('Incorrect numeric input');
  await reply('-3');
  t.regex(await shows('Square:'), /^Number\? twelve\n.*-3\nSquare: 9 ?\n$/s);
});

test('an endless loop is stopped by the button and by the keyboard', async (t) => {
  const { page, shows, reaches, output } = await open(t, 'loop.basic', '10 print "on";\n20 goto 20\n30 end\n');
  await shows('on');
  await page.getByRole('button', { name: 'Stop' }).click();
  await reaches('Stopped');
  await page.keyboard.press('Control+Enter');
  await reaches('Running');
  await shows('on');
  await page.keyboard.press('Escape');
  await reaches('Stopped');
  t.is(await output(), 'on');
});

test('endless printing can be stopped, and only its end is kept', async (t) => {
  const { page, reaches, output } = await open(t, 'flood.basic', '10 let n=n+1\n20 print n\n30 goto 10\n40 end\n');
  await page.locator('#dropped').waitFor();
  await page.getByRole('button', { name: 'Stop' }).click();
  await reaches('Stopped');
  const numbers = (await output()).trim().split(/\s+/).map(Number);
  t.true(numbers.length <= 5000 && numbers[0] > 1);
  t.true(numbers.every((number, index) => number === numbers[0] + index));
});

test('markup in the program, its name, its output and a reply stays text', async (t) => {
  const markup = '</script><img src=x onerror=alert(1)><!--<script>&amp;</pre>';
  const source = `10 print "${markup}"\n20 linput a$\n30 print a$; "!"\n40 end`;
  const { page, reply, shows } = await open(t, '<b>&amp;.basic', source);
  await reply('<i>x</i>');
  t.is(await shows('</i>!'), `${markup}\n? <i>x</i>\n<i>x</i>!\n`);
  t.is(await page.locator('#listing').textContent(), source);
  t.is(await page.title(), '<b>&amp;.basic');
  t.is(await page.locator('img, b, i').count(), 0);
});

test('a reply deep in a recursion leaves every frame, and the heap, as it was', async (t) => {
  const source = `10 call "down": 5000, s
20 print "sum"; s
30 call "fresh"
40 end
50 sub "down": n, s
60 if n > 0 then 90
70 input s
80 goto 110
90 call "down": n-1, s
100 let s = s + n
110 subend
120 sub "fresh"
130 dim a(200000)
140 for i = 0 to 200000
150 if a(i) = 0 then 170
160 let k = k + 1
170 next i
180 print "dirty"; k
190 subend`;
  const { reply, shows } = await open(t, 'deep.basic', source);
  await reply('7');
  t.regex(await shows('dirty'), new RegExp(`sum ${7 + (5000 * 5001) / 2} ?\ndirty 0`));
});

test('lines that are pasted or typed ahead answer one prompt each, and Ctrl-D ends the input', async (t) => {
  const source = '10 input n\n20 let s=s+n\n30 print "total"; s\n40 goto 10\n50 end\n';
  const { page, reaches, shows } = await open(t, 'total.basic', source);
  await reaches('Waiting for input');
  await page.locator('#reply').evaluate((field) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', '1\r\n20\n300\n');
    // Firefox empties the data that is given to a ClipboardEvent.
    field.dispatchEvent(Object.assign(new Event('paste', { cancelable: true }), { clipboardData }));
  });
  await page.keyboard.type('4000\n50000\n');
  await shows('total 54321');
  await reaches('Waiting for input');
  await page.keyboard.press('Control+d');
  await reaches('Ended with an error');
  t.regex(await shows('End-of-file'), /End-of-file in 10/);
});

test('files outlast a run, and can be added and saved', async (t) => {
  const source = `10 file #1: "log"
20 if end #1 then 60
30 linput #1: a$
40 let n = n + 1
50 goto 20
60 print #1: "line"; n
70 print "had"; n
80 end`;
  const { page, shows, reaches } = await open(t, 'files.basic', source);
  await reaches('Finished');
  await page.keyboard.press('Control+Enter');
  await shows('had 1');
  await reaches('Finished');
  await page.getByText('Files (1)').click();
  await page.locator('#add-files').setInputFiles([
    { name: 'log', mimeType: 'text/plain', buffer: Buffer.from('a\nb\nc\n') },
    { name: 'other', mimeType: 'text/plain', buffer: Buffer.from('') },
  ]);
  await page.getByText('Files (2)').waitFor();
  await page.keyboard.press('Control+Enter');
  await shows('had 3');
  await reaches('Finished');
  await page.getByRole('button', { name: 'log' }).click();
  // Playwright hears of no download in Firefox, so the folder is watched.
  const saved = () =>
    fs
      .readdirSync(downloads)
      .filter((name) => !/\.(part|crdownload)$/.test(name))
      .map((name) => fs.readFileSync(join(downloads, name), 'utf8'))
      .join('');
  await until(saved);
  t.regex(saved(), /^a\nb\nc\nline 3 ?\n$/);
});

test('GW-BASIC asks inside a handler, goes on with its variables, and renames and removes files', async (t) => {
  const source = `10 ON ERROR GOTO 40: X=1.5: OPEN "O",1,"A": OPEN "O",2,"B": CLOSE
20 FOR I=1 TO 2: PRINT X/D;: NEXT: NAME "a" AS "C": KILL "b": PRINT "╔done": END
40 INPUT "Divisor";D: RESUME`;
  const { page, reply, shows, reaches } = await open(t, 'ask.bas', source);
  await reply('2');
  t.is(await shows('done'), 'Divisor? 2\n .75  .75 ╔done\n');
  await reaches('Finished');
  await page.waitForFunction(() => document.getElementById('file-list').textContent === 'C 1 byte');
});

test("bas's picture is drawn and erased, and fits a narrow screen", async (t) => {
  const source = `10 draw 0 .5 0
20 draw 1 .5 1
30 display "</text><script>"
40 x = expr()
50 erase
60 draw .5 0 0
70 draw .5 1 1
80 print "${'wide '.repeat(30)}"`;
  const viewport = { width: 360, height: 640 };
  const { page, reply, shows } = await open(t, 'cross.bas', source, { viewport, options: ['--dialect', 'bas'] });
  const inked = (across, down) =>
    page.waitForFunction(
      (wanted) => {
        const canvas = document.getElementById('picture');
        const isDark = ([x, y]) => {
          const { data } = canvas.getContext('2d').getImageData(x * canvas.width - 2, y * canvas.height - 2, 5, 5);
          return data[3] > 0 && data.some((level) => level < 220);
        };
        return isDark([0.25, 0.5]) === wanted.across && isDark([0.5, 0.25]) === wanted.down;
      },
      { across, down },
    );
  await inked(true, false);
  await reply('1');
  await inked(false, true);
  await shows('wide');
  t.true(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
});

test('the examples that read nothing print in the page what they print at the command line', async (t) => {
  for (const file of ['multics/hilbert.basic', 'beysik/sieve.beysik', 'ecma55/pi.bas']) {
    const source = fs.readFileSync(join(ROOT, 'docs/examples', file), 'utf8');
    const name = file.split('/')[1];
    const { output, reaches } = await open(t, name, source);
    await reaches('Finished');
    t.is(await output(), runSource(source, { file: name }).output);
  }
});

test('basjit/runtime works in a browser', async (t) => {
  const { module } = compile(`${SQUARE}50 sub "twice": v()\n60 mat v = (2)*v\n70 subend\n`, { dialect: 'multics' });
  const runtime = fs.readFileSync(join(ROOT, 'dist/api/runtime.js'), 'utf8');
  const page = await browser.newPage();
  const results = await page.evaluate(
    async ([runtime, bytes]) => {
      const { run, load } = await import(URL.createObjectURL(new Blob([runtime], { type: 'text/javascript' })));
      const module = Uint8Array.from(bytes);
      const vector = Float64Array.of(0, 1, 2);
      load(module).call('twice', vector);
      try {
        run(module, { timeLimit: 1 });
      } catch (error) {
        return { stdout: run(module, { input: '5' }).stdout, vector: [...vector], refusal: error.message };
      }
    },
    [runtime, [...module]],
  );
  t.regex(results.stdout, /Square: 25/);
  t.deepEqual(results.vector, [0, 2, 4]);
  t.regex(results.refusal, /"timeLimit" needs Node/);
});
