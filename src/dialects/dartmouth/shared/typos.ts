import { codeOf } from '../../../source/code-of.js';
import type { Diagnostic } from '../../../source/diagnostic.js';

/** Habits from other languages and from mathematics, each with what to write instead. */
const TYPOS: [RegExp, string][] = [
  [/\bsqrt\b/i, 'the square root is sqr(x)'],
  [/\bln\s*\(/i, 'the natural logarithm is log(x)'],
  [/\b(atan|arctan)\b/i, 'the arctangent is atn(x)'],
  [/\b(rand|random)\s*\(/i, 'rnd is a random number between 0 and 1'],
  [/\bpi\b/i, 'there is no constant for pi: write 4*atn(1)'],
  [/(?<=[\w)]\s?)%\s*[\w(]|\bmod\s+\w/i, 'the remainder of x divided by y is x-y*int(x/y)'],
  [/!=|≠/, '"not equal" is written <>'],
  [/[≤≥]/, 'write <= or >='],
  [/[×·÷]/, 'multiply with * and divide with /'],
  [/[²³]/, 'a power is written with ^, as in x^2'],
  [/[\ufb00-\ufb04]/, 'this is a ligature from a typeset page: type its letters again'],
  [/(?<=^\s{0,9}\d{1,9}\s{0,9})(\/\/|\/\*|[#!'])/, 'a remark starts with rem'],
  [/(?<=^\s{0,9}\d{1,9}\s{0,9})\?/, 'write "print" in full'],
  [/(?<=using\s?"\s{0,99}"\s?);/i, 'a comma follows the format, as in: print using "-##.##", x'],
  [/(?<=print\s)[a-z]{3,}(?=[a-z ,.!]*$)/i, 'text goes in quotes; a name is one letter, or a letter and a digit'],
  [/(?<=[=+\-*/(]\s?\d{1,9})[a-df-z(](?![a-z])/i, 'a product needs its *, as in 2*x'],
];

/** Gives an error a better hint if it points at a well-known typo. */
export function withAdvice(diagnostic: Diagnostic): Diagnostic {
  // What only --strict refuses is not a typo.
  if (diagnostic.severity !== 'error' || diagnostic.code === 'not-in-manual') return diagnostic;
  const [code, at] = [codeOf(diagnostic.source), diagnostic.column - 1];
  const typo = TYPOS.find(([pattern]) => {
    const match = pattern.exec(code);
    return match && match.index <= at + 1 && at <= match.index + match[0].length;
  });
  return typo ? { ...diagnostic, hint: typo[1] } : diagnostic;
}
