import { tmpdir } from 'node:os';
import test from 'ava';
import { launchBrowser, openProgram } from './testing/browser.js';

const browser = await launchBrowser(tmpdir());
test.after.always(() => browser.close());

async function open(t, source) {
  const opened = await openProgram(t, browser, 'p.bas', source, { options: ['--dialect', 'gwbasic'] });
  const { page } = opened;
  return {
    ...opened,
    /** Waits for a text on the screen, and gives all its rows. */
    async showsOnScreen(text) {
      await page.locator('#grid', { hasText: text }).waitFor();
      return (await page.locator('#grid').textContent()).split('\n').map((row) => row.trimEnd());
    },
    showsPixel: (x, y, colour) =>
      page.waitForFunction(
        (wanted) =>
          document.getElementById('pixels').getContext('2d').getImageData(wanted.x, wanted.y, 1, 1).data.join() ===
          wanted.colour,
        { x, y, colour: `${colour},255` },
      ),
  };
}

test('keys reach INKEY$, a trap and INPUT, and the text keeps its place and colours', async (t) => {
  const { page, showsOnScreen, reaches } = await open(
    t,
    '10 PRINT "<b>ready</b>": ON KEY(2) GOSUB 50: KEY(2) ON\n20 K$=INKEY$: IF K$="" THEN 20\n' +
      '30 PRINT LEN(K$);ASC(RIGHT$(K$,1)): IF K$<>CHR$(27) THEN 20\n' +
      '40 LOCATE 9,5: INPUT A: COLOR 14,1: PRINT "twice";2*A: ERROR 5\n50 PRINT "trapped": RETURN',
  );
  await showsOnScreen('ready');
  for (const key of ['q', 'ArrowLeft', 'F1']) await page.keyboard.press(key);
  await showsOnScreen('59');
  await page.keyboard.press('F2');
  await showsOnScreen('trapped');
  for (const key of ['Escape', '2', '9', 'Backspace', '1', 'Enter']) await page.keyboard.press(key);
  await reaches('Ended with an error');
  const rows = await showsOnScreen('twice');
  t.deepEqual(rows.slice(0, 10), [
    '<b>ready</b>',
    ' 1  113',
    ' 2  75',
    ' 2  59',
    'trapped',
    ' 1  27',
    '',
    '',
    '    ? 21',
    'twice 42',
  ]);
  const colours = await page
    .locator('#grid span', { hasText: 'twice' })
    .evaluate(({ style }) => [style.color, style.backgroundColor]);
  t.deepEqual(colours, ['rgb(255, 255, 85)', 'rgb(0, 0, 170)']);
  t.is(await page.locator('#output').innerText(), 'Illegal function call in 40\n');
});

test('a picture is whole on the canvas while the program holds it', async (t) => {
  const { page, showsPixel, reaches } = await open(
    t,
    '10 SCREEN 1: FOR I=0 TO 199: LINE(0,I)-(319,I),I MOD 4: NEXT\n20 GOTO 20',
  );
  await showsPixel(319, 198, [255, 85, 255]);
  t.deepEqual(await page.locator('#pixels').evaluate(({ width, height }) => [width, height]), [320, 200]);
  await page.keyboard.press('Control+c');
  await reaches('Stopped');
});

test('a drawing loop is seen live, hears a key, and is stopped by the button', async (t) => {
  const { page, showsPixel, reaches } = await open(
    t,
    '10 SCREEN 9: C=2\n20 PSET(RND*99,RND*99),C: IF INKEY$="r" THEN C=4\n30 GOTO 20',
  );
  await showsPixel(50, 50, [0, 170, 0]);
  await page.keyboard.press('r');
  await showsPixel(50, 50, [170, 0, 0]);
  await page.getByRole('button', { name: 'Stop' }).click();
  await reaches('Stopped');
  t.true(await page.locator('#pixels').isVisible());
});

test('PLAY reaches the speaker, and takes its time', async (t) => {
  const { page, showsOnScreen } = await open(
    t,
    '10 PRINT "ready": K$=INPUT$(1): T=TIMER: PLAY "ML T120 O2 A8 >A8 P8": PRINT "took";TIMER-T>.45',
  );
  await showsOnScreen('ready');
  await page.evaluate(() => {
    const { setValueAtTime } = AudioParam.prototype;
    window.heard = [];
    AudioParam.prototype.setValueAtTime = function (value, time) {
      window.heard.push(value);
      return setValueAtTime.call(this, value, time);
    };
  });
  await page.locator('#screen').click();
  await page.keyboard.press('x');
  t.is((await showsOnScreen('took'))[1], 'took-1');
  t.deepEqual(await page.evaluate(() => window.heard.filter(Boolean)), [440, 880]);
});
