import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { runsOf } from '../../runtime/host/screen.js';
import { ROOT } from '../testing/command.js';
import { runSource } from '../testing/harness.js';

// Each case is a program and the screen that PC-BASIC 2.0.5 is left with, as `record.py` writes it.
const folder = join(ROOT, 'conformance/screens');

for (const name of readdirSync(folder).filter((each) => each.endsWith('.screen'))) {
  test(name, (t) => {
    const [source, ...parts] = readFileSync(join(folder, name), 'utf8').split(/^--- (.*)\n/m);
    const pairs = parts.flatMap((part, at) => (at % 2 ? [[parts[at - 1], part]] : []));
    const { input, ...expected } = Object.fromEntries(pairs);
    for (const optimize of [true, false]) {
      const { screen, status } = runSource(source, { dialect: 'gwbasic', input, optimize });
      t.is(status, 0);
      t.deepEqual(sectionsOf(screen.frame(), expected), expected);
    }
  });
}

const hex = (number, digits) => number.toString(16).padStart(digits, '0');

function sectionsOf(frame, expected) {
  const { rows, cells, picture } = frame;
  const text = Array.from({ length: rows }, (_, row) => runsOf(frame, row).reduce((line, run) => line + run.text, ''));
  const colours = [...frame.colours].slice(0, expected.colours.split(' ').length);
  const sections = {
    text: `${text
      .map((row) => row.trimEnd())
      .join('\n')
      .trimEnd()}\n`,
    colours: `${colours.map((rgb) => hex(rgb, 6)).join(' ')}\n`,
  };
  if (!picture) {
    const runs = runsOf({ cells, columns: cells.length / 2 }, 0);
    return {
      ...sections,
      attributes: `${runs.map((run) => `${hex(run.attribute, 2)}*${run.text.length}`).join(' ')}\n`,
    };
  }
  const { width, height } = picture;
  const isUnderText = (at) => text[Math.floor((at * rows) / (width * height))][(at % width) >> 3] !== ' ';
  const pixels = picture.pixels.map((pixel, at) => (isUnderText(at) ? 0 : pixel));
  const counts = [...new Set(pixels)]
    .sort((a, b) => a - b)
    .map((attribute) => `${attribute}*${pixels.filter((pixel) => pixel === attribute).length}`);
  const digest = createHash('sha256').update(pixels).digest('hex').slice(0, 32);
  return { ...sections, pixels: `${width}x${height} ${digest}\n${counts.join(' ')}\n` };
}
