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

/** Makes a source of pseudo-random whole numbers, each below the count that it is asked with. */
function randomBelow(): (count: number) => number {
  let state = 1;
  return (count) => (state = (state * 48_271) % 2_147_483_647) % count;
}

const REACH = 60;

/** Jumps every few lines, mostly near and sometimes anywhere, with calls of subroutines among them. */
export function tangledProgram(length: number): string {
  const below = randomBelow();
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

const MENU = { tasks: 30, variables: 400, strings: 40, vectors: 30, matrices: 12, subroutines: 24 };

/** Replies that take `menuProgram` through each of its tasks, and then end it. */
export const MENU_INPUT = `${Array.from({ length: MENU.tasks }, (_, task) => `${task + 1}\n6\n`).join('')}0\n`;

/**
 * A menu-driven engineering program in GW-BASIC. Each task starts with CLEAR, and sets the error handler again. The
 * tasks share their variables, arrays and subroutines, and some of them make errors.
 */
export function menuProgram(length: number): string {
  const { tasks, variables, strings, vectors, matrices, subroutines } = MENU;
  const below = randomBelow();
  const each = (count: number, make: (at: number) => string): string[] =>
    Array.from({ length: count }, (_, at) => make(at));
  // A task works mostly on a few dozen variables of its own.
  let firstOwn = 0;
  const x = (): string => {
    const number = (below(4) > 0 ? firstOwn + below(30) : below(variables)) % variables;
    return 'PQRSTUXYZ'[number % 9] + Math.floor(number / 9);
  };
  const [text, vector, matrix] = [
    (): string => `L${below(strings)}$`,
    (): string => `V${below(vectors)}`,
    (): string => `M${below(matrices)}`,
  ];
  const formulas = [
    (): string[] => [`${x()} = (${x()} + ${x()}) / 2 + ${below(90) / 10}`],
    (): string[] => [`${x()} = SQR(ABS(${x()} * ${x()})) + .5`],
    (): string[] => [`${x()} = ${x()} * COS(${x()}) / (1 + ABS(${x()}))`],
    (): string[] => [`IF ${x()} > ${x()} THEN ${x()} = ${x()} - 1 ELSE ${x()} = ${vector()}(N)`],
    (): string[] => ['FOR I = 1 TO N', `${vector()}(I) = ${vector()}(I - 1) / 2 + ${x()}`, 'NEXT I'],
  ];
  const steps = [
    ...formulas,
    ...formulas.slice(0, 4),
    (): string[] => [`PRINT "Load case ${below(99)}: "; ${x()}; TAB(40); ${text()}`],
    (): string[] => [`PRINT USING "Stress ####.## at ###.#"; ${x()}; ${x()}`],
    (): string[] => [`${text()} = LEFT$(${text()}, 8) + STR$(N)`],
    (): string[] => [`IF N > 20 THEN INPUT "Factor"; ${x()}`],
    (): string[] => [`GOSUB @sub${below(subroutines)}`],
    (): string[] => [`REM Step ${below(99)}`],
    (at: number): string[] => [`IF ${x()} < ${below(5)} THEN @skip${at}`, `${x()} = ${x()} / 3`, `skip${at}@PRINT`],
    (at: number): string[] =>
      below(2) === 0
        ? ['S = 0: FOR K = 1 TO 10 * N', `S = S + ${x()} / (K * K + ABS(${x()}))`, `NEXT K: ${x()} = S`]
        : [
            `R = 1: W = 1 + ABS(${x()})`,
            `root${at}@R = (R + W / R) / 2`,
            `IF ABS(R * R / W - 1) > .001 THEN @root${at}`,
          ],
    (): string[] => {
      const [sum, m] = [x(), matrix()];
      return [
        `FOR I = 1 TO N: ${sum} = 0`,
        'FOR J = 1 TO N',
        `${m}(I, J) = ${matrix()}(J, I) / 2 + ${vector()}(J): ${sum} = ${sum} + ${m}(I, J) / N`,
        'NEXT J',
        `${vector()}(I) = ${sum} / 2: NEXT I`,
      ];
    },
  ];
  // `name@` labels a line, and `@name` stands for its number.
  const lines = [
    'ON ERROR GOTO @handler',
    'menu@PRINT "Structural analysis": INPUT "Task"; K',
    'IF K = 0 THEN PRINT TOTAL: END',
    `ON K GOTO ${each(tasks, (task) => `@task${task}`).join(',')}`,
    'GOTO @menu',
    'handler@IF ERR = 9 THEN N = 5: RESUME',
    'IF ERR = 5 THEN RESUME NEXT',
    'PRINT "Error"; ERR; "in"; ERL: RESUME @menu',
    'arrays@REM Arrays',
    ...each(vectors, (at) => `DIM V${at}(50)`),
    ...each(matrices, (at) => `DIM M${at}(20, 20)`),
    'RETURN',
  ];
  for (let at = 0; at < subroutines; at++) {
    lines.push(`sub${at}@REM Subroutine ${at}`);
    for (const end = lines.length + length / 500; lines.length < end;) lines.push(...formulas[below(5)]());
    lines.push('RETURN');
  }
  for (let task = 0; task < tasks; task++) {
    firstOwn = below(variables);
    const end = lines.length + Math.floor((length - lines.length) / (tasks - task)) - 1;
    lines.push(`task${task}@CLEAR: ON ERROR GOTO @handler: GOSUB @arrays`, 'INPUT "Members"; N');
    if (task % 10 === 3) lines.push(`${x()} = ${['SQR(-N)', 'V0(N * 10)', 'CINT(N * 9999)'][(task - 3) / 10]}`);
    while (lines.length < end - 5) lines.push(...steps[below(steps.length)](lines.length));
    while (lines.length < end) lines.push(`TOTAL = TOTAL + ${x()}`);
    lines.push('GOTO @menu');
  }
  const numbers = new Map(lines.map((line, at) => [/^(\w+)@/.exec(line)?.[1], at + 1]));
  return numbered(
    lines.map((line) => line.replace(/^\w+@/, '').replace(/@(\w+)/g, (_, name: string) => String(numbers.get(name)))),
  );
}
