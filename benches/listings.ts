/** Long programs in each dialect, as a person might have them in an editor. They are checked, and never run. */

/** The statements of one subroutine. `at` gives the number of its own line, by index, and `name` one of many variables. */
type Subroutine = (at: (index: number) => number, name: (index: number) => string, helper: number) => string[];

interface Style {
  readonly opening: readonly string[];
  readonly call: (line: number) => string;
  readonly stop: string;
  /** An assignment that ends in a digit. */
  readonly filler: string;
  readonly nameOf: (index: number) => string;
  readonly subroutine: Subroutine;
  readonly last: string;
}

const STEP = 3;
const LETTERS = 'CDGHKLMPQRUVWXYZ';
const shortName = (index: number): string => LETTERS[index % 16] + (Math.floor(index / 16) % 10);

/** Each of the Dartmouth dialects gets a statement that only it has, so that the text shows which it is. */
function dartmouth(ownStatement: string, last: string, spell = (text: string): string => text): Style {
  const subroutine: Subroutine = (at, name, helper) => [
    'REM SMOOTH THE TABLE, AND ADD UP ITS ROWS',
    `LET ${name(0)} = 0`,
    `LET ${name(1)} = N / 2`,
    'FOR I = 1 TO N',
    `LET ${name(2)} = 0`,
    'FOR J = 1 TO N STEP 2',
    `LET A(I,J) = (A(I,J) + SIN(I + J) * ${name(1)}) / FNF(J)`,
    `IF A(I,J) < 0 THEN ${at(9)}`,
    `LET ${name(2)} = ${name(2)} + A(I,J) * B(J)`,
    'NEXT J',
    `LET B(I) = 1 + SQR(ABS(${name(2)})) / N`,
    `LET ${name(0)} = ${name(0)} + B(I)`,
    'NEXT I',
    `IF ${name(0)} > 100 THEN ${at(16)}`,
    `GOSUB ${helper}`,
    `PRINT "SUM"; ${name(0)}, T`,
    'RETURN',
  ];
  return {
    opening: ['DIM A(20,20), B(20)', 'DEF FNF(X) = X * X / (1 + ABS(X))', 'INPUT N', ownStatement].map(spell),
    call: (line) => spell(`GOSUB ${line}`),
    stop: spell('STOP'),
    filler: spell('LET T = 1'),
    nameOf: shortName,
    subroutine: (...args) => subroutine(...args).map(spell),
    last: spell(last),
  };
}

const STYLES = {
  multics: dartmouth('MAT B = ZER', 'END', (text) => text.toLowerCase()),
  ecma55: dartmouth('OPTION BASE 1', 'END'),
  beysik: dartmouth("INPUT 'SIZE', N", 'REM'),
  bas: {
    opening: ['n = expr()', 'for i = 1 n b[i] = 0'],
    call: (line) => `t = t + ${line}(n)`,
    stop: 'done',
    filler: 't = 1',
    nameOf: (index) => `v${(index % 46_656).toString(36)}`,
    subroutine: (at, name, helper) => [
      'comment smooth the table, and add up its rows',
      `${name(0)} = 0`,
      `${name(1)} = arg(1) / 2`,
      'for i = 1 n',
      `${name(2)} = 0`,
      'for j = 1 n',
      `a[i,j] = (b[j] + sin(i + j) * ${name(1)}) / (1 + j)`,
      `if a[i,j] > 0 ${name(2)} = ${name(2)} + a[i,j] * b[j]`,
      'next',
      `b[i] = 1 + sqr(abs(${name(2)})) / n`,
      `${name(0)} = ${name(0)} + b[i]`,
      'next',
      `if ${name(0)} > 100 goto ${at(15)}`,
      `t = ${helper}(${name(0)})`,
      `print "sum " ${name(0)} " " t`,
      `return ${name(0)}`,
    ],
    last: 'comment',
  },
  gwbasic: {
    opening: ['DEFINT I-N: DIM A(20,20), B(20)', 'DEF FNF(X) = X * X / (1 + ABS(X))', 'CLS: INPUT "Size"; N'],
    call: (line) => `GOSUB ${line}`,
    stop: 'END',
    filler: 'T = 1',
    nameOf: (index) => ['SUM', 'SCALE', 'ROW'][index % 3] + Math.floor(index / 3),
    subroutine: (at, name, helper) => [
      "' Smooth the table, and add up its rows",
      `${name(0)} = 0: ${name(1)} = N / 2`,
      `FOR I = 1 TO N: ${name(2)} = 0`,
      'FOR J = 1 TO N STEP 2',
      `A(I,J) = (A(I,J) + SIN(I + J) * ${name(1)}) / FNF(J)`,
      `IF A(I,J) > 0 THEN ${name(2)} = ${name(2)} + A(I,J) * B(J) ELSE A(I,J) = 0`,
      'NEXT J',
      `B(I) = 1 + SQR(ABS(${name(2)})) / N: ${name(0)} = ${name(0)} + B(I)`,
      'NEXT I',
      `WHILE ${name(0)} > 1000: ${name(0)} = ${name(0)} / 2: WEND`,
      `IF ${name(0)} > 100 THEN ${at(14)}`,
      `GOSUB ${helper}`,
      `TITLE$ = LEFT$("Sum" + STR$(${name(0)}), 12)`,
      'LOCATE 5, 10: PRINT TITLE$; TAB(30); T',
      'RETURN',
    ],
    last: 'REM',
  },
} satisfies Record<string, Style>;

export type ListingDialect = keyof typeof STYLES;
export const LISTING_DIALECTS = Object.keys(STYLES) as ListingDialect[];

/**
 * A main program that calls many subroutines, each of which also calls an earlier one. `editable` is the index of a
 * line that ends in a digit, and that has an error if the digit is followed by "+".
 */
export function listing(dialect: ListingDialect, length: number): { text: string; editable: number } {
  const { opening, call, stop, filler, nameOf, subroutine, last }: Style = STYLES[dialect];
  const numberAt = (index: number): number => STEP * (index + 1);
  const size = subroutine(numberAt, nameOf, 0).length;
  const count = Math.floor((length - opening.length - 3) / (size + 1));
  const startOf = (index: number): number => length - 1 - (count - index) * size;
  const lines = [...opening, filler, ...Array.from({ length: count }, (_, index) => call(numberAt(startOf(index))))];
  while (lines.length < startOf(0) - 1) lines.push(filler);
  lines.push(stop);
  for (let index = 0; index < count; index++) {
    const at = (offset: number): number => numberAt(startOf(index) + offset);
    lines.push(...subroutine(at, (offset) => nameOf(3 * index + offset), numberAt(startOf(index >> 1))));
  }
  const text = [...lines, last].map((line, index) => `${numberAt(index)} ${line}\n`).join('');
  return { text, editable: opening.length };
}
