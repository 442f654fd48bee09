import { Dice } from './dice.js';

const INTEGERS = ['A%', 'B%', 'C%'];
const FLOATS = ['A', 'B', 'C', 'X#', 'Y#'];
const VECTORS = ['V', 'W%', 'D#'];
const EDGES = [
  '32767',
  '32768',
  '181',
  '182',
  '4096',
  '4097',
  '16777215!',
  '16777216!',
  '1E19',
  '3E38',
  '1D300',
  '.5',
  '2.5',
];

/**
 * A GW-BASIC program that always ends, with the options to run it under. Its sizes come from INPUT, so that its loops are
 * not provably brief. The same seed gives the same program.
 */
export function randomGwProgram(seed) {
  const dice = new Dice(seed);
  const source = new Writer(dice).program();
  const input = `${dice.pick([7, 9, 12, 12, 12, 13, 8.5])},${dice.pick([1, 2, 3, 4001, 16_777_210, 32_760, -3, 0.5])}`;
  return { source, options: { dialect: 'gwbasic', strict: dice.chance(0.1), extended: dice.chance(0.1), input } };
}

class Writer {
  lines = [];
  labels = 0;
  counters = [];
  subroutines = [];
  /** Each routine has its own counters, so that no call can keep a loop from ending. */
  prefix = 'I';

  constructor(dice) {
    this.dice = dice;
    this.handling = dice.pick(['none', 'skip', 'skip', 'retry', 'jump']);
    // Without a handler the first error ends the run, so they are made rare.
    this.risk = this.handling === 'none' ? 0.01 : 0.1;
  }

  add = (...lines) => this.lines.push(...lines);
  newLabel = () => `{${this.labels++}}`;
  place = (label) => this.add({ label });

  program() {
    const { dice, handling } = this;
    const [handler, ending] = [this.newLabel(), this.newLabel()];
    if (dice.chance(0.3)) this.add('DEFINT I-K');
    if (dice.chance(0.15)) this.add('OPTION BASE 1');
    const bound = dice.pick(['13', '13', 'N+1']);
    this.add('INPUT N,M: N%=N', `DIM V(${bound}),W%(${bound}),D#(13),G(13,${bound}),L(200)`);
    this.add('DEF FNF(A)=A*B+1: DEF FNG%(P%,Q)=P% MOD 7+SGN(FNF(Q))');
    this.add('FOR H=1 TO N: V(H)=H/4: W%(H)=(H*5) MOD 7+1: D#(H)=1/H: NEXT: A=1: B=2: A%=3: B%=-2');
    if (handling !== 'none') this.add(`ON ERROR GOTO ${handler}`);
    for (let count = dice.between(2, 4); count > 0; count--) this.statement(3);
    if (handling === 'jump') this.add('GOTO ' + ending);
    this.place(ending);
    this.add('ON ERROR GOTO 0', `PRINT ${[...INTEGERS, ...FLOATS, 'S$', 'E', 'Z'].join(';')}`);
    this.add('FOR H=1 TO 7: PRINT V(H);W%(H);D#(H);G(H,2);G(3,H);L(H): NEXT', 'END');
    this.place(handler);
    this.add(`E=E+1: Z=Z+ERR*ERL: IF E<6 THEN PRINT ERR;ERL;${[...INTEGERS, ...FLOATS, 'I0', 'I1%'].join(';')}`);
    if (handling === 'retry') this.add('IF E-3*INT(E/3)=1 THEN A=1: A%=1: B=2: RESUME');
    this.add(handling === 'jump' ? `IF E>2 THEN RESUME ${ending} ELSE RESUME NEXT` : 'RESUME NEXT');
    for (const [index, label] of this.subroutines.entries()) {
      Object.assign(this, { prefix: `K${index}`, isInSubroutine: true });
      this.place(label);
      for (let count = dice.between(1, 2); count > 0; count--) this.statement(1);
      this.add('RETURN');
    }
    return this.numbered();
  }

  numbered() {
    const numbers = new Map();
    const texts = [];
    for (const line of this.lines) {
      if (line.label) numbers.set(line.label, 10 * (texts.length + 1));
      else texts.push(line);
    }
    return texts
      .map((text, row) => `${10 * (row + 1)} ${text.replace(/\{\d+}/g, (label) => numbers.get(label))}\n`)
      .join('');
  }

  statement(depth) {
    const { dice } = this;
    dice.weighted([
      [6, () => this.add(this.simple())],
      [2, () => this.add(`${this.simple()}: ${this.simple()}`)],
      [
        2,
        () =>
          this.add(`IF ${this.condition()} THEN ${this.simple()}${dice.chance(0.5) ? ` ELSE ${this.simple()}` : ''}`),
      ],
      [depth > 0 ? 2 + 3 * depth : 0, () => this.loop(depth - 1)],
      [depth > 0 ? 1 : 0, () => this.whileLoop(depth - 1)],
      [this.isInSubroutine ? 0 : 1.5, () => this.add(`GOSUB ${this.subroutine()}`)],
      [
        this.isInSubroutine ? 0 : 0.5,
        () => this.add(`ON ${this.counter()} AND 3 GOSUB ${this.subroutine()},${this.subroutine()}`),
      ],
      [0.3, () => this.add('ERASE V: DIM V(N+1): V(2)=N')],
    ]);
  }

  subroutine() {
    if (this.subroutines.length < 3 && this.dice.chance(0.7)) this.subroutines.push(this.newLabel());
    return this.subroutines.length > 0 ? this.dice.pick(this.subroutines) : this.subroutine();
  }

  simple() {
    const { dice, risk } = this;
    const integer = () => (dice.chance(3 * risk) ? this.value(2) : `${this.whole(2)} MOD 100`);
    return dice.weighted([
      [4, () => `${dice.pick(FLOATS)}=${this.value(dice.between(1, 3))}`],
      [2, () => `${dice.pick(INTEGERS)}=${integer()}`],
      [3 * risk, () => `A%=A%*${dice.between(2, 9)}+${this.counter()}`],
      [4, () => `${dice.pick(['V', 'D#'])}(${this.subscript()})=${this.value(dice.between(1, 2))}`],
      [1, () => `W%(${this.subscript()})=ABS(${integer()}) MOD 12+1`],
      [2, () => `G(${this.subscript()},${this.subscript()})=${this.value(2)}`],
      [1, () => `L(${this.counter()}*N+${this.counter()})=${this.value(1)}`],
      [0.5, () => `SWAP V(${this.subscript()}),${dice.pick(['A', `V(${this.subscript()})`])}`],
      [0.5, () => `S$=RIGHT$(S$+STR$(${this.value(1)}),20)`],
    ]);
  }

  loop(depth) {
    const { dice } = this;
    const counter = `${this.prefix}${this.counters.length}${dice.pick(['', '', '%'])}`;
    const [range, isSubscript] = dice.weighted([
      [8, () => [`${dice.pick(['1', '2', this.counter()])} TO ${dice.pick(['N', 'N%', 'N-1', '3', '12'])}`, true]],
      [2, () => [`N TO 1 STEP ${dice.pick(['-1', '-2', 'B%*0-1'])}`, true]],
      [1, () => [`1 TO N STEP ${dice.pick(['2', 'ABS(M)+1', '1.5'])}`, true]],
      [counter.endsWith('%') && this.risk < 0.1 ? 0 : 1, () => ['M TO M+4', false]],
      [10 * this.risk, () => ['32764 TO 32767', false]],
    ]);
    const exit = this.newLabel();
    this.add(`FOR ${counter}=${range}`);
    this.counters.push(isSubscript ? counter : '2');
    if (!isSubscript) this.add(`C=C+${counter}-M`);
    for (let count = dice.between(1, 3); count > 0; count--) this.statement(depth);
    const leaves = dice.chance(0.15);
    if (leaves) this.add(`IF ${this.condition()} THEN ${exit}`);
    this.counters.pop();
    this.add(`NEXT ${dice.chance(0.95) ? counter : ''}`);
    this.place(exit);
    if (leaves) this.add(`C=C+${counter}`);
  }

  whileLoop(depth) {
    const counter = `${this.prefix}${this.counters.length}${this.dice.pick(['', '%', '#'])}`;
    this.add(`${counter}=0: WHILE ${counter}<N-1: ${counter}=${counter}+1`);
    this.counters.push(counter);
    this.statement(depth);
    this.counters.pop();
    this.add('WEND');
  }

  counter = () => (this.counters.length > 0 ? this.dice.pick(this.counters) : String(this.dice.between(1, 7)));

  subscript() {
    const { dice, risk } = this;
    return dice.weighted([
      [6, this.counter],
      [1, () => `${this.counter()}+1`],
      [1, () => `W%(${this.counter()})`],
      [1, () => `(${this.counter()}+1)/2`],
      [0.5, () => `INT(${this.counter()}/2)+1`],
      [10 * risk, () => `${this.counter()}${dice.pick(['-2', '*2', '+M', '+A%'])}`],
    ]);
  }

  condition() {
    const { dice } = this;
    const comparison = () => `${this.value(1)}${dice.pick(['<', '<=', '>', '>=', '=', '<>'])}${this.value(0)}`;
    return dice.chance(0.8)
      ? comparison()
      : `${comparison()} ${dice.pick(['AND', 'OR', 'XOR', 'AND NOT'])} ${comparison()}`;
  }

  /** Of integers, and mostly small. */
  whole(depth) {
    const { dice } = this;
    if (depth <= 0)
      return dice.pick([...INTEGERS, this.counter(), `W%(${this.subscript()})`, String(dice.between(1, 9))]);
    const operator = dice.pick(['+', '-', '+', ' AND ', ' OR ', ' XOR ', ' EQV ', ' IMP ', '\\', ' MOD ']);
    const right =
      /\\|MOD/.test(operator) && !dice.chance(3 * this.risk) ? dice.pick([2, 3, 7, -5]) : this.whole(depth - 2);
    return `(${this.whole(depth - 1)}${operator}${right})`;
  }

  value(depth) {
    const { dice, risk } = this;
    const inner = () => this.value(depth - dice.between(1, 2));
    if (depth <= 0) {
      return dice.weighted([
        [4, () => dice.pick([...FLOATS, ...INTEGERS, 'M'])],
        [3, this.counter],
        [3, () => `${dice.pick(VECTORS)}(${this.subscript()})`],
        [1, () => `G(${this.subscript()},${this.subscript()})`],
        [2, () => String(dice.between(0, 9))],
        [0.3 + 5 * risk, () => dice.pick(EDGES)],
      ]);
    }
    const remainder = (x, y) => `(${x}-${y}*INT(${x}/${y}))`;
    return dice.weighted([
      [8, () => `(${inner()}${dice.pick('++--**/')}${inner()})`],
      [
        1,
        () =>
          `(${dice.pick(INTEGERS)}*${dice.pick(['32767', 'N%', '4097'])}*${dice.pick(['513', 'B%'])}+${this.counter()})`,
      ],
      [1, () => this.whole(depth)],
      [1, () => remainder(this.value(0), dice.pick(['3', '8', 'N']))],
      [
        2,
        () => `${dice.pick(['INT', 'FIX', 'ABS', 'SGN', 'CSNG', 'CDBL', '-', 'SIN', 'COS', 'ATN', 'FNF'])}(${inner()})`,
      ],
      [
        0.3 + 5 * risk,
        () => `${dice.pick(['SQR', 'LOG', 'EXP', 'CINT'])}(${dice.chance(5 * risk) ? inner() : this.counter()})`,
      ],
      [0.5, () => `(${inner()})^${dice.pick(['2', '3', this.counter()])}`],
      [0.5, () => `(${this.condition()})`],
      [0.3, () => dice.pick(['RND', 'LEN(S$)', 'VAL(S$)', `FNG%(${this.counter()},A)`])],
    ]);
  }
}
