/** Generated programs for measuring the compiler. Each prints one number, after little work. */

const numbered = (lines: string[]): string => lines.map((line, at) => `${at + 1} ${line}\n`).join('');

/** Sections of nested loops, tests, subroutine calls and printing, as in a textbook program. */
export function ordinaryProgram(length: number): string {
  const lines = ['dim a(20,20), b(20), c(20)', 'def fnf(x) = x * x / (1 + abs(x))', 'input n', 'goto 9'];
  lines.push('for k = 1 to n', 'let c(k) = (c(k) + b(k)) / 2', 'next k', 'return');
  for (let section = 1; lines.length + 17 <= length; section++) {
    const at = lines.length + 1;
    lines.push(
      `rem Step ${section}`,
      'for i = 1 to n',
      'let s = 0',
      'for j = 1 to n',
      `let a(i,j) = (a(i,j) + ${['sin(i + j)', 'fnf(c(j))', 'sqr(i * j)'][section % 3]}) / ${section + 1}`,
      `if a(i,j) < 0 then ${at + 7}`,
      'let s = s + a(i,j) * c(j)',
      'next j',
      'let b(i) = 1 + s / n',
      'next i',
      'gosub 5',
      `let t = t + b(1 + int(n / ${section + 1}))`,
      `if t > ${section} then ${at + 14}`,
      'let t = t + 1',
      `print "step ${section}", t`,
    );
  }
  while (lines.length < length - 2) lines.push('let t = t + 1');
  return numbered([...lines, 'print t', 'end']);
}

const REACH = 60;

/** Jumps every few lines, mostly near and sometimes anywhere, with calls of subroutines among them. */
export function tangledProgram(length: number): string {
  let state = 1;
  const below = (count: number): number => (state = (state * 48_271) % 2_147_483_647) % count;
  const variable = (): string => 'uvwxyz'[below(6)] + below(4);
  const lines = [
    'dim a(100)',
    'goto 9',
    'let s = s + 1',
    'return',
    'let s = s + x1',
    'return',
    'let s = s / 2',
    'return',
  ];
  const last = length - 1;
  while (lines.length < last - 3) {
    const here = lines.length + 1;
    const target = Math.max(9, Math.min(last, below(10) === 0 ? below(length) : here - REACH / 2 + below(REACH)));
    const choice = below(10);
    if (choice < 4) lines.push(`let ${variable()} = (${variable()} + ${variable()}) / 2 + ${below(9)}`);
    else if (choice < 6) lines.push(`let a(${below(100)}) = a(int(mod(abs(${variable()}), 100))) + 1`);
    else if (choice < 7) lines.push(`gosub ${3 + 2 * below(3)}`);
    else if (target > here + 1) lines.push(`if ${variable()} > ${variable()} then ${target}`);
    else lines.push('let f = f + 1', `if f < ${below(2000)} then ${Math.min(target, here)}`);
  }
  while (lines.length < last - 1) lines.push('rem');
  return numbered([...lines, 'print s + f + x1 + a(7)', 'end']);
}
