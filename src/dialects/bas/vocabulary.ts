/** The syntax and a one-line description of each keyword and built-in function. */
import type { Entries, Vocabulary } from '../../source/vocabulary.js';

const keywords: Entries = {
  print: ['print item …', 'Writes strings and values side by side, and a newline.'],
  prompt: ['prompt item …', 'Writes strings and values side by side, with no newline.'],
  if: ['if x [statement]', 'Runs the statement if x is not 0. Without one, it opens a block that fi closes.'],
  else: ['else', 'Starts the part of an if block that runs when its value is 0.'],
  fi: ['fi', 'Closes an if block.'],
  for: ['for v = a b [statement]', 'Counts by 1 while v <= b. Without a statement, it opens a block that next closes.'],
  next: ['next', 'Closes a for block.'],
  goto: ['goto x', 'Goes to the line whose number is x, truncated.'],
  return: ['return [x]', 'Ends a call, with the value x or else 0.'],
  done: ['done', 'Leaves bas.'],
  comment: ['comment text', 'A remark.'],
  draw: ['draw x y [pen]', 'Draws a line to (x, y) in the unit square, or only moves there if pen is 0.'],
  display: ['display item …', 'Writes text in the picture, at the pen.'],
  erase: ['erase', 'Clears the picture.'],
  dump: ['dump', 'Shows each variable and element that has a value.'],
};

const commands: Entries = {
  run: ['run', 'Forgets all values and calls, rewinds rnd and goes to the first line.'],
  list: ['list [a [b]]', 'Shows all stored lines, one, or those from a to b.'],
  save: ['save [a [b]]', 'Writes stored lines over the file that was named, or else to b.out.'],
  q: ['q', 'Leaves bas, as done does.'],
};

const lacking: Entries = {
  edit: ['edit', 'Started the editor. basjit leaves it out.'],
  octal: ['octal', 'Printed in octal. basjit leaves it out.'],
};

const builtins: Entries = {
  arg: ['arg(i)', "The current call's ith argument. arg(0) is the value that was called."],
  exp: ['exp(x)', 'e to the power x.'],
  log: ['log(x)', 'The natural logarithm.'],
  sin: ['sin(x)', 'The sine of x radians.'],
  cos: ['cos(x)', 'The cosine of x radians.'],
  atn: ['atn(x)', 'The arctangent, in radians.'],
  rnd: ['rnd()', 'A random fraction from 0 to 1. Each run has the same ones.'],
  expr: ['expr()', 'Reads a line, with no prompt, and gives its value as an expression.'],
  int: ['int(x)', 'x truncated towards 0.'],
  abs: ['abs(x)', 'The size of x, without its sign.'],
  sqr: ['sqr(x)', 'The square root.'],
};

/** Only the first four characters of a word count. */
const stemOf = (word: string): string => word.slice(0, 4);
const WORDS = Object.keys({ ...keywords, ...commands, ...lacking, ...builtins });

export const vocabulary: Vocabulary = {
  keywords,
  builtins,
  commands,
  lacking,
  wordFor: (written) => WORDS.find((word) => stemOf(word) === stemOf(written)) ?? written,
};
