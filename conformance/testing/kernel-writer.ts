/** What every program of `random-kernels.ts` is made of: its set-up and report, loops, branches and formulas. */
const [LONG, SIDE] = [70, 21];

const MULTICS = {
  start: ['setdigits 17', `dim a(${LONG}),b(${LONG}),d(${LONG}),p(${LONG}),q(${LONG}),f(${LONG})`],
  tables: `dim g(${SIDE},${SIDE}),h(${SIDE},${SIDE}),w(${SIDE},${SIDE}),v(${SIDE},${SIDE})`,
  shown: (value) => value,
  join: '&',
  take: (text, at) => `seg$(${text},${at},${at})`,
  before: (text, at) => `seg$(${text},1,${at}-1)`,
  after: (text, at) => `seg$(${text},${at}+1,len(${text}))`,
};
const GW = {
  start: [],
  shown: (value) => `cdbl(${value})`,
  join: '+',
  take: (text, at) => `mid$(${text},${at},1)`,
  before: (text, at) => `left$(${text},${at}-1)`,
  after: (text, at) => `mid$(${text},${at}+1)`,
};

/** A subclass supplies `kernel`, which writes one piece of work. */
export class KernelWriter {
  lines = [];
  labels = 0;
  subprograms = [];

  constructor(dice, isGw) {
    Object.assign(this, { dice, isGw, syntax: isGw ? GW : MULTICS, risk: dice.pick([0, 0.02, 0.1]) });
    this.traps = isGw && dice.chance(0.4);
  }

  add = (...lines) => this.lines.push(...lines);
  newLabel = () => `{${this.labels++}}`;
  place = (label) => this.add({ label }, 'rem');
  isRisky = () => this.dice.chance(this.risk);

  program() {
    const { dice, isGw, syntax } = this;
    const [handler, again] = [this.newLabel(), this.newLabel()];
    this.stop = this.newLabel();
    this.add(...syntax.start, 'input n,m');
    if (isGw) {
      this.add(...['defdbl d,h,y', 'defint f', 'defint q', 'defint i-k'].filter(() => dice.chance(0.5)));
      const [long, side] = dice.chance(0.5) ? [LONG, SIDE] : [`${LONG}+0*n`, `${SIDE}+0*n`];
      this.add(
        `dim ${[...'abdpqf', 'w$'].map((name) => `${name}(${long})`)}`,
        `dim ${[...'ghwv'].map((name) => `${name}(${side},${side})`)}`,
      );
    } else this.add(syntax.tables);
    this.initialize();
    if (this.traps) this.add(`on error goto ${handler}`);
    this.place(again);
    for (let count = dice.between(1, 4); count > 0; count--) this.kernel();
    this.add('e=e+1', `if e*e<n-10 then ${again}`);
    this.place(this.stop);
    if (this.traps) this.add('on error goto 0');
    this.report();
    this.add('end');
    if (this.traps) {
      this.add(
        { label: handler },
        `o=o+1: if o<5 then print err;erl;i;j;k;${this.shown('s', 'x', 'y', 'a(9)', 'g(3,9)', 'c')}`,
      );
      this.add('if o>300 then end else resume next');
    }
    for (const write of this.subprograms) write();
    const numbers = new Map();
    const texts = this.lines.reduce(
      (all, line) => (line.label ? (numbers.set(line.label, all.length + 1), all) : [...all, line]),
      [],
    );
    return texts.map((text, row) => `${row + 1} ${text.replace(/\{\d+}/g, (label) => numbers.get(label))}\n`).join('');
  }

  shown = (...values) => values.map(this.syntax.shown).join(';');

  initialize() {
    const { dice } = this;
    this.add(
      `for i=0 to ${LONG}`,
      'a(i)=rnd-.3',
      'b(i)=i/7-2',
      'd(i)=1/(i+3)',
      'p(i)=int(rnd*19)+1',
      'q(i)=i',
      'f(i)=int(rnd*2)',
      'next i',
    );
    this.add(
      `for i=0 to ${SIDE}`,
      `for j=0 to ${SIDE}`,
      'g(i,j)=rnd-.5',
      'h(i,j)=(i+1)/(j+2)',
      'v(i,j)=int(rnd*9)',
      'next j',
      'next i',
    );
    this.add('x=.7', 'y=1.3', 's$="the quick brown fox"', 't$="q"');
    const large = this.isGw ? '3e38' : '1e308';
    if (dice.chance(3 * this.risk))
      this.add(
        `${dice.pick([`a(${dice.between(1, 30)})`, `g(${dice.between(1, 12)},${dice.between(1, 12)})`])}=${dice.pick([large, 0])}`,
      );
  }

  report() {
    this.add(`print ${this.shown(...'sxyzctu')};i;j;k;s$;"|";t$;"|";u$`);
    this.add(
      `for i=0 to ${LONG}`,
      `print ${this.shown(...[...'abdpqf'].map((name) => `${name}(i)`))}${this.isGw ? ';w$(i)' : ''}`,
      'next i',
    );
    this.add(
      `for i=0 to ${SIDE}`,
      `for j=0 to ${SIDE}`,
      `print ${this.shown(...[...'ghwv'].map((name) => `${name}(i,j)`))}`,
      'next j',
      'next i',
    );
  }

  loop(counter, body, { isLong = false, from = '1' } = {}) {
    const { dice } = this;
    const last = this.isRisky()
      ? isLong
        ? '4*n'
        : 'n+4'
      : dice.pick(isLong ? ['2*n', '3*n', 'n', '2*n+1', 33] : ['n', 'n', 'n-1', 18]);
    if (dice.chance(0.15)) return this.span(counter, from, last, body);
    const range = dice.weighted([
      [8, () => `${from} to ${last}`],
      [2, () => `${last} to ${from} step -1`],
      [1, () => `${from} to ${last} step 2`],
      [0.7, () => dice.pick([`${last} to 1 step -(m+2)`, `${last} to 1 step m-10`, `1 to ${last} step m+2`])],
      [1.2, () => `1 to ${dice.between(2, 5)}`],
    ]);
    this.add(`for ${counter}=${range}`);
    body();
    this.add(`next ${counter}`);
  }

  /** A loop in either direction, of `FOR` or with a test at its top. Now and then it has a second way out. */
  span(counter, from, to, body) {
    const { dice } = this;
    const [top, after] = [this.newLabel(), this.newLabel()];
    const [first, last, sign, past] = dice.chance(0.7) ? [from, to, '+', '>'] : [to, from, '-', '<'];
    const step = dice.pick([1, 1, 1, 1, 2]);
    const isFor = dice.chance(0.5);
    if (isFor) this.add(`for ${counter}=${first} to ${last} step ${sign}${step}`);
    else {
      this.add(`${counter}=${first}`);
      this.place(top);
      const relation = dice.pick([past, past, `${past}=`, '=']);
      this.add(`if ${counter}${relation}${last} then ${after}`);
      // The counter may miss a limit that it has to equal.
      if (relation === '=') this.add(`if abs(${counter})>n+20 then ${after}`);
    }
    if (dice.chance(0.15)) this.add(`if ${dice.pick(['m=3', `d(${counter})<.06`, `${counter}=m+9`])} then ${after}`);
    body();
    this.add(...(isFor ? [`next ${counter}`] : [`${counter}=${counter}${sign}${step}`, `goto ${top}`]));
    this.place(after);
  }

  unless(condition, body, otherwise) {
    const [other, after] = [this.newLabel(), this.newLabel()];
    this.add(`if ${condition} then ${other}`);
    body();
    if (otherwise) this.add(`goto ${after}`);
    this.place(other);
    if (otherwise) otherwise();
    this.place(after);
  }

  relation = () => this.dice.pick(['<', '<=', '>', '>=', '=', '<>']);
  near = (counter) => counter + this.dice.pick(['', '', '', '', '', '+1', '-1', this.isRisky() ? '+m' : '']);

  /** Arithmetic on what `leaf` gives. */
  formula(leaf, depth = this.dice.between(1, 2)) {
    const { dice } = this;
    if (depth <= 0) return dice.chance(0.8) ? leaf() : dice.pick(['x', 'y', '.5', '3']);
    const inner = () => this.formula(leaf, depth - dice.between(1, 2));
    const positive = () => (this.isRisky() ? `(${inner()})` : `(abs(${inner()})+.25)`);
    return dice.weighted([
      [10, () => `(${inner()}${dice.pick('+-*')}${inner()})`],
      [2, () => `${inner()}/${positive()}`],
      [1, () => `${dice.pick(['sqr', 'log'])}${positive()}`],
      [1.5, () => `${dice.pick(['abs', 'int', 'sgn', 'sin', 'cos', 'tan', 'atn'])}(${inner()})`],
      [0.4, () => `exp(${this.isRisky() ? `200*${inner()}` : `sin(${inner()})`})`],
      [
        0.6,
        () =>
          `${positive()}^${dice.pick(['2', '3', '5', '1.7', '(1+1)', '(1+2)', '(2+2)', '(1/2)', '(0-2)', `(${inner()})`])}`,
      ],
      [this.isGw ? 0 : 1, () => `${dice.pick(['min', 'max'])}(${inner()},${inner()})`],
    ]);
  }

  /** Statements that store at `target`, under conditions now and then. */
  updates(target, leaf) {
    const { dice } = this;
    const assign = () => this.add(`${target()}=${this.formula(leaf)}`);
    const extreme = (value) =>
      this.unless(`${value}${dice.pick(['<', '<=', '>', '>='])}z`, () => this.add(`z=${value}`));
    for (let count = dice.between(1, 3); count > 0; count--) {
      dice.weighted([
        [6, assign],
        [
          2,
          () => this.unless(`${leaf()}${this.relation()}${this.formula(leaf, 0)}`, assign, dice.chance(0.3) && assign),
        ],
        [1, () => this.add(`t=${leaf()}`, `${target()}=t*t`)],
        [1, () => this.add(`s=s+${this.formula(leaf)}`)],
        [0.7, () => extreme(leaf())],
        [0.2, () => this.add(`u=z`)],
      ]);
    }
  }
}
