/**
 * Lays out the digits of `decimal` in the scratch text, for the number formats of the Dartmouth family and Unix bas.
 */
import { forRange, give, type I32, i32, none, routine, when } from '../../builder/index.js';
import { put, putDigit, putZeros } from '../text/scratch.js';
import { decimal, digitAt } from './decimal.js';

export const putDigits = routine({ from: i32, to: i32 }, none, ({ from, to }) => {
  forRange(from, to, (index) => putDigit(digitAt(index)));
});

/** Puts `decimal` without an exponent, and without a point if it is whole. */
export const putFixedPoint = routine({ leadingZero: i32 }, none, ({ leadingZero }) => {
  when(decimal.point.le(0).and(leadingZero.or(decimal.count.not())), () => put('0'));
  putDigits({ from: 0, to: decimal.point });
  when(decimal.count.le(decimal.point), give);
  put('.');
  putZeros(decimal.point.neg());
  putDigits({ from: decimal.point.max(0), to: decimal.count });
});

/** Puts the first `count` digits, with a point after the first. */
export function putMantissa(count: I32 | number): void {
  putDigits({ from: 0, to: 1 });
  put('.');
  putDigits({ from: 1, to: count });
}
