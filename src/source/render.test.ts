import test from 'ava';
import { renderDiagnostics } from './render.js';

/** The line and the underline that are shown for a span. */
const shown = (source, column, endColumn) =>
  renderDiagnostics([{ file: 'f', line: 1, column, endColumn, source, severity: 'error', message: 'm' }])
    .split('\n')
    .slice(1, 3)
    .map((line) => line.slice(2));

test('a span is underlined from its first character to its last', (t) => {
  t.deepEqual(shown('10 goto 250', 9, 12), ['10 goto 250', '        ^^^']);
});

test('an empty span gets one caret, and so does a diagnostic that has no end', (t) => {
  t.is(shown('10 goto', 8, 8)[1], '       ^');
  t.is(shown('10 goto', 4, undefined)[1], '   ^');
});

test('tabs move the underline as they move the line', (t) => {
  t.is(shown('10\tnext\ti', 4, 10)[1], '  \t^^^^\t^');
  t.is(shown('10\tnext', 3, 4)[1], '  ^');
});

test('a character of two units takes one place', (t) => {
  t.is(shown('10 x="😀"+"😀"', 11, 15)[1], '         ^^^');
});

test('the underline of a huge span ends with the excerpt', (t) => {
  const [line, underline] = shown('x'.repeat(1000), 500, 1001);
  t.regex(line, /^…x+…$/);
  t.is(underline.length, line.length);
});
