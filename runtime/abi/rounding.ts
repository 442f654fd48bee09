/**
 * Adding this to a double pushes its fraction out, with halves going to even, and leaves the integer in the low bits.
 */
export const ROUNDER = 1.5 * 2 ** 52;
