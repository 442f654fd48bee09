/** Every capacity limit of basjit. `docs/limits.md` describes them for users. */

/** The size of one source file. */
export const MAX_SOURCE_BYTES = 8 * 2 ** 20;
export const MAX_SOURCE_LINE_LENGTH = 65_536;
/** Parentheses, signs and calls inside one another. */
export const MAX_EXPRESSION_NESTING = 200;
/** Operators on the longest path through one expression, as in `a+b+c+…`. */
export const MAX_EXPRESSION_HEIGHT = 1_000;
export const MAX_LINE_NUMBER = 999_999_999;

/** The different settings that GW-BASIC's DEFINT and its kin may leave in one program. */
export const MAX_TYPE_TABLES = 256;

export const PAGE_BYTES = 65_536;
/** One page short of 2 GiB, so that every address is a positive i32 and no sum of two wraps. */
export const MAX_MEMORY_BYTES = 2 ** 31 - PAGE_BYTES;
/** The arrays of one program unit together. */
export const MAX_ARRAY_BYTES = 1.5 * 2 ** 30;
/** The arrays of subprograms get their memory when the run starts, up to this much. The rest get it at each call. */
export const MAX_STATIC_LOCAL_BYTES = 2 ** 27;
export const MAX_STRING_LENGTH = 2 ** 24;
export const MAX_INPUT_LINE_LENGTH = 2 ** 20;
export const MAX_FILE_BYTES = 2 ** 31 - 2 ** 20;
export const MAX_FILE_NUMBER = 16;
export const MAX_MARGIN = 4095;
export const MAX_SPARSE_SUBSCRIPT = 2 ** 31 - 1;

/** Pending `GOSUB`s and calls draw on one allowance, in which a call weighs `CALL_WEIGHT` `GOSUB`s. */
export const MAX_GOSUB_DEPTH = 100_000;
export const MAX_CALL_DEPTH = 10_000;
export const CALL_WEIGHT = MAX_GOSUB_DEPTH / MAX_CALL_DEPTH;

/** GW-BASIC's active loops, of those that are kept on a stack. */
export const MAX_STACKED_LOOPS = 65_536;

/** The strings that one DRAW or PLAY may have open through X, and the commands that it may carry out in all. */
export const MAX_MACRO_DEPTH = 64;
export const MAX_MACRO_COMMANDS = 100_000;

/** How often one message is shown for one line before it is only counted. */
export const MAX_REPEATED_MESSAGES = 3;

/**
 * A singular matrix cancels by about 2^53 over its order. `INV` tests only the columns whose cancellation is above
 * this.
 */
export const SUSPECT_CANCELLATION = 2 ** 26;

/** Within these limits a running product of pivots is far from overflow and underflow, and so needs no scaling. */
export const ORDINARY_DETERMINANTS = { least: 2 ** -1000, greatest: 2 ** 1000 };
