/**
 * Reads numeric constants, whose spelling decides their type: `1` is an integer, `1!` and `1E0` singles, `1#` a double.
 */
import { Rank } from '../../../../../runtime/abi/microsoft/layouts.js';

export type NumberRank = (typeof Rank)[keyof typeof Rank];

/**
 * A numeric constant. `value` has a double's precision whatever the rank, and is infinite if the constant is too large.
 */
export interface Literal {
  readonly value: number;
  readonly rank: NumberRank;
}

const MAX_INTEGER = 32_767;
const SINGLE_DIGITS = 7;

const RADIX = /&(?:H([\dA-F]*)|O?((?: *[0-7])*))/iy;
/** Blanks do not end a number. An E that starts ELSE or EQV is no exponent. */
const DECIMAL = /(?=[\d.])((?: *\d)*)( *\.(?: *\d)*)?(?: *(D|E(?![LQ]))((?: *[-+])?(?: *\d)*)| *([!#%]))?/iy;
/** A fast path for the commonest constants. */
const SMALL_INTEGER = /\d{1,4}(?! *[\d.DE!#%])/iy;

/** The constant that starts at `at`, if one does, and where it ends. */
export function numberAt(text: string, at: number): (Literal & { end: number }) | undefined {
  RADIX.lastIndex = DECIMAL.lastIndex = SMALL_INTEGER.lastIndex = at;
  const small = SMALL_INTEGER.exec(text);
  if (small) return { value: Number(small[0]), rank: Rank.integer, end: SMALL_INTEGER.lastIndex };
  const radix = RADIX.exec(text);
  if (radix) {
    const word =
      radix[1] === undefined ? parseInt(`0${radix[2].replaceAll(' ', '')}`, 8) : parseInt(`0${radix[1]}`, 16);
    return { value: word > 0xffff ? Infinity : (word << 16) >> 16, rank: Rank.integer, end: RADIX.lastIndex };
  }
  const parts = DECIMAL.exec(text)?.map((part = '') => part.replaceAll(' ', '').toUpperCase());
  if (!parts) return undefined;
  const [, whole, fraction, letter, exponent, suffix] = parts;
  const value = Number(`0${whole}${fraction}e${/\d/.test(exponent) ? exponent : 0}`);
  const digits = (whole + fraction.slice(1, fraction.search(/[1-9]0*$/) + 1)).replace(/^0+/, '').length;
  const isDouble = letter === 'D' || suffix === '#' || (digits > SINGLE_DIGITS && suffix !== '!');
  const isInteger = fraction + letter === '' && suffix !== '!' && value <= MAX_INTEGER;
  return { value, rank: isDouble ? Rank.double : isInteger ? Rank.integer : Rank.single, end: DECIMAL.lastIndex };
}
