import test from 'ava';
import { as } from 'typanion';
import { isChoice, isQuantity, isWholeNumber } from './validators.js';

const valuesOf = (validator, texts) => texts.map((text) => as(text, validator, { coerce: true }).value);
const refusesAll = (validator, texts) => valuesOf(validator, texts).every((value) => value === undefined);

test('a choice may be in any case', (t) => {
  const isFormat = isChoice(['text', 'json']);
  t.deepEqual(valuesOf(isFormat, ['text', 'JSON']), ['text', 'json']);
  t.true(refusesAll(isFormat, ['', 'xml', 'text ']));
});

test('a whole number is only digits, and may have leading zeros', (t) => {
  t.deepEqual(valuesOf(isWholeNumber(1), ['1', '010']), [1, 10]);
  t.true(refusesAll(isWholeNumber(1), ['', '0', '-1', '1.0', '1e3', '0x10', ' 1']));
});

test('a quantity is a positive decimal number, perhaps with a unit', (t) => {
  const isTime = isQuantity('seconds', { '': 1, s: 1, ms: 1e-3 });
  t.deepEqual(valuesOf(isTime, ['2', '.5', '2.50', '3.', '2 S', '500ms']), [2, 0.5, 2.5, 3, 2, 0.5]);
  t.true(refusesAll(isTime, ['', '0', '-1', '.', '1.2.3', '1,5', '1e3', 's', '2h']));
});
