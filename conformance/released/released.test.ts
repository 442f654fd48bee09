import fs from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { load } from 'basjit/runtime';
import { ROOT, runCli, scratchFolder } from '../testing/command.js';

function storedBy(release) {
  const folder = join(ROOT, 'conformance/released', release);
  return Object.fromEntries(fs.readdirSync(folder).map((name) => [name, fs.readFileSync(join(folder, name))]));
}
const [stored, ofGwBasic] = ['5cffe83', '13bbac8'].map(storedBy);

for (const program of ['ledger.wasm', 'ledger.basic']) {
  test(`${program} reads the stored random files whole, and adds to them`, async (t) => {
    const cwd = scratchFolder(t, { ...stored, log: 'earlier\n' });
    t.like(await runCli(['run', program], { cwd, input: 'Babbage, 7.5\n' }), {
      status: 0,
      stdout: '? Lovelace 12.5 \nЛяпунов-4000000 \nBabbage 7.5 \ntotal-3999980 \n',
      stderr: '',
    });
    t.is(fs.readFileSync(join(cwd, 'log'), 'utf8'), 'earlier\nBabbage 7.5 \n');
  });
}

test('a stored module reports its faults, and obeys the limits', async (t) => {
  const cwd = scratchFolder(t, stored);
  t.like(await runCli(['run', '--time-limit', '60', '--memory-limit', '16', 'ledger.wasm'], { cwd }), {
    status: 1,
    stderr: 'End-of-file in 30\n',
  });
});

test("JavaScript calls a stored module's subprogram", (t) => {
  const vector = Float64Array.from({ length: 11 }, (_, at) => at);
  t.is(load(stored['ledger.wasm']).call('total', vector, 100).values[1], 155);
});

test('a stored file of extended precision has every bit', async (t) => {
  const source = '10 file #1: "precise" \\ read #1: a, b\n20 print a - 1/3; b; lof(#1)\n';
  const cwd = scratchFolder(t, { ...stored, 'p.basic': source });
  t.like(await runCli(['run', '--extended', 'p.basic'], { cwd }), { status: 0, stdout: ' 0  9007199254740991  2 \n' });
});

test('a stored book loads, runs, and is saved as it was', async (t) => {
  const cwd = scratchFolder(t, stored);
  const { stdout, stderr } = await runCli(['repl', '--dialect', 'beysik'], {
    cwd,
    input: "LOAD 'SQUARES'\nRUN\nSAVE 'AGAIN'\n",
  });
  t.deepEqual([stdout, stderr], ['СУММА 14\n', '']);
  t.deepEqual(fs.readFileSync(join(cwd, 'AGAIN.beysik')), stored['SQUARES.beysik']);
});

for (const program of ['chained.wasm', 'FIRST.BAS'])
  for (const table of ['PARTS.DAT', 'PARTS.CSV'])
    test(`${program} chains, reads ${table} and the stored random and BSAVE files whole, and appends`, async (t) => {
      const cwd = scratchFolder(t, ofGwBasic);
      const products = Array.from({ length: 256 }, (_, at) => at * (255 - at)).reduce((a, b) => a + b);
      const rows = '? Mühle, 2 mm 12  1D+20 \nbolt;nut-4  .0000000015 \n';
      t.like(await runCli(['run', program], { cwd, input: `${table}\n` }), {
        status: 0,
        stdout: `${rows}bolt;nut 8 \nwasher-300  2.5  .3333333333333333  60 \n ${products} \n`,
        stderr: '',
      });
      const source = `10 OPEN "I",1,"${table}": PRINT "? ";\n20 WHILE NOT EOF(1): INPUT #1,N$,C,W#: PRINT N$;C;W#: WEND\n`;
      fs.writeFileSync(join(cwd, 'AGAIN.BAS'), source);
      t.like(await runCli(['run', 'AGAIN.BAS'], { cwd }), { status: 0, stdout: `${rows}pin 1  2 \n`, stderr: '' });
    });

test('a stored GW-BASIC program loads, runs, and is saved as it was', async (t) => {
  const cwd = scratchFolder(t, ofGwBasic);
  const { stdout, stderr } = await runCli(['repl'], { cwd, input: 'LOAD "SAVED"\nRUN\nSAVE "AGAIN"\n' });
  t.deepEqual([stdout, stderr], ['Größe 14 \n', '']);
  t.deepEqual(fs.readFileSync(join(cwd, 'AGAIN.BAS')), ofGwBasic['SAVED.BAS']);
});
