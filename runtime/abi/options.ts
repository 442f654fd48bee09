/** Small codes that compiled programs pass to library routines. */

/** What an `input` statement does with values beyond its list. */
export const Leftovers = { report: 0, keep: 1, drop: 2 } as const;

/** What a statement is about to do with a file. */
export const Use = {
  any: 0,
  input: 1,
  print: 2,
  readNumbers: 3,
  readStrings: 4,
  writeNumbers: 5,
  writeStrings: 6,
} as const;
