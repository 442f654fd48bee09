import type { Unit } from '../dartmouth/check/unit.js';
import type { Statement } from '../dartmouth/syntax/tree.js';

/** A numeric and a string READ this near each other take a mixed list of data in its own order. */
const NEAR = 3;

/**
 * Whether the data were written for a BASIC that has one pool of them, and keeps an unquoted one as it is. Multics has a
 * pool for each type, and folds and squeezes what is not quoted.
 */
export function misreadsData({ all }: Unit): boolean {
  const data = all.filter((each) => each.kind === 'data');
  const readers = (ofStrings: boolean): number[] =>
    [...all.keys()].filter((index) => namesReadBy(all[index]).some((name) => name.endsWith('$') === ofStrings));
  const [strings, numbers] = [readers(true), readers(false)];
  if (strings.length === 0) return false;
  const holds = (wanted: 'number' | 'text') => (each: Statement<'data'>) =>
    each.items.some((item) => item[wanted] !== undefined);
  if (data.some(isAltered) || (numbers.length === 0 && data.some(holds('number')))) return true;
  const mixed = data.filter(holds('number')).filter(holds('text'));
  const readsBoth = strings.some((one) => numbers.some((other) => Math.abs(one - other) <= NEAR));
  return !readsBoth && mixed.some(({ source, at }) => source.text[at] === 'D');
}

function namesReadBy(statement: Statement): string[] {
  if (statement.kind === 'read') return statement.file ? [] : statement.targets.map(({ name }) => name);
  return statement.kind === 'matRead' ? statement.arrays.map(({ name }) => name) : [];
}

function isAltered({ items, source }: Statement<'data'>): boolean {
  const written = new Set(
    source.text
      .replace(/^[\s\d]*data/i, '')
      .split(',')
      .map((item) => item.trim()),
  );
  return items.some(
    ({ text }) => text && !written.has(text) && !source.text.includes(`"${text.replaceAll('"', '""')}"`),
  );
}
