import { Dice } from './dice.js';
import { Expressions, INTEGERS, MATRIX_BOUND, REALS, VECTOR_BOUND } from './random-expressions.js';

const FAMILY = {
  minus: '-',
  equals: '=',
  random: 'rnd',
  subscripts: (list) => `(${list})`,
  assign: (target, value) => `let ${target}=${value}`,
  jumpIf: (condition, label) => `if ${condition} then ${label}`,
  print: (values) => `print ${values.join(';')}`,
  gosub: (label) => `gosub ${label}`,
  loop: (counter, first, last, step) => `for ${counter}=${first} to ${last}${step ? ` step ${step}` : ''}`,
  next: (counter) => `next ${counter}`,
};
const SYNTAXES = {
  multics: { ...FAMILY, isMultics: true },
  ecma55: FAMILY,
  beysik: { ...FAMILY, random: 'rnd(1)' },
  bas: {
    isBas: true,
    minus: '_',
    equals: '==',
    random: 'rnd()',
    subscripts: (list) => `[${list}]`,
    assign: (target, value) => `${target}=${value}`,
    jumpIf: (condition, label) => `if ${condition} goto ${label}`,
    print: (values) => `print ${values.join(' " " 0+')}`,
    gosub: (label) => `${label}()`,
    loop: (counter, first, last) => `for ${counter}=${first} 0+${last}`,
    next: () => 'next',
  },
};

/** A program that always ends, with the options to run it under. The same seed gives the same program. */
export function randomProgram(seed) {
  const dice = new Dice(seed);
  const dialect = dice.pick(['multics', 'multics', 'multics', 'ecma55', 'beysik', 'bas']);
  const writer = new Writer(dice, SYNTAXES[dialect]);
  const source = writer.program();
  return { source, options: { dialect, extended: dialect === 'multics', input: writer.replies.join('\n') } };
}

class Writer {
  lines = [];
  replies = [];
  labels = 0;
  subroutines = [];
  /** Each routine has its own counters, so that no call can keep a loop from ending. */
  counterPrefix = 'i';

  constructor(dice, syntax) {
    Object.assign(this, { dice, syntax, values: new Expressions(dice, syntax) });
  }

  add = (...lines) => this.lines.push(...lines);
  assign = (target, value) => this.add(this.syntax.assign(target, value));
  newLabel = () => `{${this.labels++}}`;
  place = (label) => this.add({ label });

  program() {
    const { dice, syntax } = this;
    const main = this.newLabel();
    this.exit = this.newLabel();
    if (syntax.isMultics) this.add('setdigits 17');
    if (!syntax.isBas) this.declarations();
    this.initialize();
    if (!syntax.isBas) this.takeBoundaries();
    this.add(`goto ${main}`);
    for (const prefix of ['j', 'h', 'g'].slice(dice.between(0, 3))) this.subroutine(prefix);
    this.counterPrefix = 'i';
    this.place(main);
    // The optimizer spares its effort on loops that it can prove to be brief.
    const again = this.newLabel();
    this.place(again);
    for (let count = dice.between(2, 6); count > 0; count--) {
      this.statement(3);
      if (dice.chance(0.5)) this.add(syntax.print([...INTEGERS, ...REALS]));
    }
    if (dice.chance(0.85)) this.add(syntax.assign('e', 'e+1'), syntax.jumpIf('e*e<n-8', again));
    this.place(this.exit);
    this.report();
    this.add(syntax.isBas ? 'done' : 'end');
    if (syntax.isMultics) this.subprogram();
    return this.numbered();
  }

  numbered() {
    const numbers = new Map();
    const statements = [];
    for (const line of this.lines) {
      if (line.label) numbers.set(line.label, 10 * (statements.length + 1));
      else statements.push(line);
    }
    const resolved = (line) => line.replace(/\{\d+\}/g, (label) => numbers.get(label));
    return statements.map((line, at) => `${10 * (at + 1)} ${resolved(line)}\n`).join('');
  }

  declarations() {
    const { values } = this;
    this.add(`dim a(${VECTOR_BOUND}),b(${VECTOR_BOUND}),z(${VECTOR_BOUND}),c(${MATRIX_BOUND},${MATRIX_BOUND})`);
    this.add(`def fna(x)=${values.real(2)}`);
    values.functions.push('fna');
    if (!this.syntax.isMultics) return;
    const base = this.newLabel();
    this.add('def fnb(v)', 'let fnb=v', `let k=k+${values.small()}`, `if abs(v)<1 then ${base}`);
    this.add(`if abs(v)>9 then ${base}`, 'let fnb=fnb(v/2)+k');
    this.place(base);
    this.add('fnend');
    values.functions.push('fnb');
    // A call that jumps into the loop must not find the limit of an earlier call.
    const inside = this.newLabel();
    this.add('def fnc(v) i,s', `if v>2 then ${inside}`, 'for i=1 to 3');
    this.place(inside);
    this.add('let s=s+1', 'next i', 'let fnc=s', 'fnend');
    values.functions.push('fnc');
  }

  initialize() {
    const { dice, syntax, values } = this;
    const { subscripts } = syntax;
    for (const size of ['n', 'm']) {
      if (syntax.isBas || dice.chance(0.2)) this.assign(size, dice.between(2, 12));
      else if (dice.chance(0.3)) this.add(`read ${size}`, `data ${dice.between(2, 12)}`);
      else this.input(size, dice.chance(0.85) ? dice.between(3, 12) : dice.pick([0, 1, 2.5, 7.25, -3, 17, 70]));
    }
    for (const name of [...INTEGERS, ...REALS]) this.assign(name, values.isWild() ? values.edge() : dice.between(0, 5));
    for (const name of ['r', 'f', 'e']) this.assign(name, 0);
    this.add(syntax.loop('i', 0, VECTOR_BOUND));
    this.assign(`a${subscripts(['i'])}`, 'i/8');
    this.assign(`z${subscripts(['i'])}`, 'int(i*2/3)');
    const leftUnset = this.newLabel();
    if (values.isWild()) this.add(syntax.jumpIf('i>9', leftUnset));
    this.assign(`b${subscripts(['i'])}`, '7-i');
    this.place(leftUnset);
    this.add(syntax.next('i'), syntax.loop('i', 0, MATRIX_BOUND), syntax.loop('j', 0, MATRIX_BOUND));
    this.assign(`c${subscripts(['i', 'j'])}`, 'i-j/4');
    this.add(syntax.next('j'), syntax.next('i'));
  }

  input(name, reply) {
    this.add(`input ${name}`);
    this.replies.push(reply);
  }

  /** Values at a boundary that the optimizer knows only by their range: from a table, or from tests on a reply. */
  takeBoundaries() {
    const { dice, syntax, values } = this;
    const use = () => {
      const kept = dice.pick(INTEGERS);
      this.assign(kept, values.cancelling('d'));
      this.add(syntax.print([kept, values.cancelling('d')]));
    };
    this.add(syntax.loop('i', 1, 3), 'read d');
    use();
    this.add(syntax.next('i'), `data ${[1, 2, 3].map(values.nearBoundary)}`);
    const outside = this.newLabel();
    this.input('d', values.nearBoundary() + dice.pick([0, 0, 0.5]));
    this.assign('d', 'int(d)');
    this.add(syntax.jumpIf(`d<${values.boundary - 100}`, outside), syntax.jumpIf(`d>${values.boundary + 1}`, outside));
    use();
    this.place(outside);
  }

  report() {
    const { syntax } = this;
    const at = (name, ...list) => name + syntax.subscripts(list);
    this.add(syntax.print([...INTEGERS, ...REALS, 'r']), syntax.loop('i', 0, MATRIX_BOUND));
    this.assign('x', 0);
    this.add(syntax.loop('j', 0, MATRIX_BOUND));
    this.assign('x', `x/2+${at('c', 'i', 'j')}`);
    this.add(syntax.next('j'), syntax.print(['x', at('a', 'i'), at('b', 'i'), at('a', 'i+17'), at('z', 'i')]));
    this.add(syntax.next('i'));
  }

  subroutine(prefix) {
    const entry = this.newLabel();
    this.counterPrefix = prefix;
    this.place(entry);
    this.block(this.dice.between(0, 1));
    this.add('return');
    this.subroutines.push(entry);
  }

  /** Its arguments may be one and the same. */
  subprogram() {
    this.add('sub "s":a(),b(),x,n', 'for i=1 to n', 'let a(i)=b(i-1)+x', `let ${this.dice.pick('xy')}=b(i)/2`);
    this.add('next i', 'subend');
  }

  block(depth) {
    for (let count = this.dice.between(1, 4); count > 0; count--) this.statement(depth);
  }

  statement(depth) {
    const { dice, syntax, values } = this;
    const nests = depth > 0 ? depth : 0;
    const call = () => `call "s":${dice.pick('ab')}(),${dice.pick('ab')}(),${dice.pick(['x', 'k', 'a(3)'])},n`;
    dice.weighted([
      [3, () => this.assign(dice.pick(INTEGERS), values.integer(2))],
      [2, () => this.accumulate()],
      [2, () => this.assign(dice.pick(REALS), values.real(2))],
      [5, () => this.assign(values.element(), values.real(dice.between(0, 2)))],
      [1, () => this.assign(`z${syntax.subscripts([values.small()])}`, values.subscript(MATRIX_BOUND))],
      [1, () => this.assign('r', dice.chance(0.7) ? values.subscript(VECTOR_BOUND) : 'r+1')],
      [0.3, () => this.add(syntax.print([values.integer(1), values.real(1)]))],
      [2, () => this.conditional(depth - 1)],
      [0.5, () => this.keepExtreme()],
      [0.7, () => this.guardedDivision()],
      [syntax.isMultics && 0.7, () => this.assign('u', `u+${dice.pick(values.functions)}(${values.small()})`)],
      [this.subroutines.length && 1.5, () => this.add(syntax.gosub(dice.pick(this.subroutines)))],
      [syntax.isMultics ? 0.3 : 0, () => this.add(call())],
      [syntax.isMultics ? 0.1 : 0, () => this.add(`mat b=con(${dice.pick([VECTOR_BOUND, 'n+30'])})`)],
      [
        syntax.isMultics ? 0.3 : 0,
        () => this.add(`mat ${dice.pick(['a=b', 'b=a', 'a=a+b', 'b=b-a', 'a=(k)*b', 'x=a*b'])}`),
      ],
      [4 * nests, () => this.forLoop(() => this.block(depth - 1))],
      [2 * nests, () => this.forLoop(() => this.elementwise())],
      [2 * nests, () => this.gotoLoop(depth - 1)],
      [nests, () => this.tangle(depth - 2)],
    ]);
  }

  accumulate() {
    const { dice, values } = this;
    const name = dice.pick(INTEGERS);
    const next = dice.pick([`${name}+1`, `${name}-2`, `${name}+${values.integer(1)}`, `${name}*3+1`, `${name}*16807`]);
    this.assign(name, dice.chance(0.4) ? values.remainder(next, dice.pick([97, 65536, 2147483647, 2 ** 32])) : next);
  }

  keepExtreme() {
    const [kept, candidate, after] = [this.dice.pick(REALS), this.values.real(0), this.newLabel()];
    this.add(this.syntax.jumpIf(kept + this.dice.pick(['<', '<=', '>', '>=']) + candidate, after));
    this.assign(kept, candidate);
    this.place(after);
  }

  /** A quotient whose divisor is zero in an iteration that a test skips. A short loop is unrolled, zero and all. */
  guardedDivision() {
    const { dice, syntax, values } = this;
    const nest = ([bounds, ...inner], body) =>
      this.within((counter, inside) => {
        this.add(syntax.loop(counter, ...bounds));
        inside(() => (inner.length > 0 ? nest(inner, body) : body()));
        this.add(syntax.next(counter));
      });
    const loops = [
      [1, 6],
      [1, dice.pick([7, 'n'])],
      [0, dice.between(1, 3)],
    ];
    nest(loops, () => {
      const [outer, middle, divisor] = values.counters.slice(-3);
      const after = this.newLabel();
      this.add(syntax.jumpIf(divisor + dice.pick(['<1', `${syntax.equals}0`, `<${middle}`, `<${outer}`]), after));
      this.assign('u', `u+int(${dice.pick([outer, middle, values.small()])}/${divisor})`);
      this.place(after);
    });
  }

  conditional(depth) {
    const [other, after] = [this.newLabel(), this.newLabel()];
    const hasElse = this.dice.chance(0.3);
    this.add(this.syntax.jumpIf(this.values.condition(), other));
    if (this.values.counters.length > 0 && this.dice.chance(0.15)) this.add(`goto ${this.exit}`);
    else if (this.dice.chance(0.2)) this.accumulate();
    else this.statement(depth);
    if (hasElse) this.add(`goto ${after}`);
    this.place(other);
    if (hasElse) this.statement(depth);
    this.place(after);
  }

  /** The kind of loop body that is vectorized, with and without dependences between iterations. */
  elementwise() {
    const { dice, values, syntax } = this;
    const near = () => `${values.counters.at(-1)}${dice.pick(['', '', '+1', '+2', '-1', '+m'])}`;
    const element = () =>
      dice.weighted([
        [4, () => dice.pick('ab') + syntax.subscripts([near()])],
        [2, () => `c${syntax.subscripts([dice.pick([...values.counters.slice(0, -1), 'm', 2]), near()])}`],
        [1, () => dice.pick('ab') + syntax.subscripts([dice.pick(['n', 5])])],
      ]);
    const operand = () => (dice.chance(0.7) ? element() : dice.pick([...REALS, '.5', values.counters.at(-1)]));
    for (let count = dice.between(1, 2); count > 0; count--)
      this.assign(element(), `${operand()}${dice.pick('+-*')}${operand()}${dice.pick(['', '/3', '*x'])}`);
  }

  within(body) {
    const { counters } = this.values;
    const [counter, outerExit] = [this.counterPrefix + counters.length, this.exit];
    const leave = (this.exit = this.newLabel());
    body(counter, (inside) => {
      counters.push(counter);
      inside();
      counters.pop();
    });
    this.exit = outerExit;
    this.place(leave);
    if (this.dice.chance(0.2)) this.assign(this.dice.pick(INTEGERS), counter);
  }

  forLoop(body) {
    const { dice, values, syntax } = this;
    const edge = dice.pick(['2147483644', '1073741820', '67108860', '9007199254740980', '(0-2147483652)']);
    const [first, last, step] = values.isWild()
      ? [edge, `${edge}+7`, dice.pick(['', '3'])]
      : dice.weighted([
          [8, () => [dice.pick([0, 1, 1, values.small()]), dice.pick(['n', 'm', 'n-1', 9, values.small()])]],
          [2, () => [dice.pick(['n', 10, values.small()]), 1, dice.pick(['-1', '-2', '-m/4-9'])]],
          [
            3,
            () =>
              dice.pick([
                [1, 3],
                [0, 1],
                [3, 1, '-1'],
                [0, 6, '2'],
              ]),
          ],
          [2, () => [1, 'n', dice.pick(['2', '.5', '.3', 'abs(m)+1', `abs(${values.small()})+1`])]],
        ]);
    // A counter from a wild loop would make this one far too long.
    const isBounded = values.wildness === 0 || !/[ijhg]\d/.test([first, last].join());
    this.within((counter, inside) => {
      this.add(syntax.loop(counter, first, last, step));
      if (!isBounded) this.burnFuel();
      inside(body);
      this.add(syntax.next(counter));
    });
  }

  gotoLoop(depth) {
    const { dice, syntax } = this;
    const [top, limit, testsFirst] = [this.newLabel(), dice.pick(['n', 'm', 11, 3]), dice.chance(0.5)];
    const [first, next, leaves, stays] = dice.pick([
      [0, '+1', `>${limit}`, `<=${limit}`],
      [1, '+2', `>=${limit}`, `<${limit}`],
      [1, '*2', `>${limit}`, `<=${limit}`],
      [limit, '-1', '<1', '>=1'],
    ]);
    this.within((counter, inside) => {
      this.assign(counter, first);
      this.place(top);
      if (testsFirst) this.add(syntax.jumpIf(counter + leaves, this.exit));
      inside(() => this.block(depth));
      this.assign(counter, counter + next);
      this.add(testsFirst ? `goto ${top}` : syntax.jumpIf(counter + stays, top));
    });
  }

  burnFuel(out = this.exit) {
    this.assign('f', 'f+1');
    this.add(this.syntax.jumpIf('f>200', out));
  }

  /** Statements that jump to one another at random. */
  tangle(depth) {
    const { dice, syntax, values } = this;
    const labels = Array.from({ length: dice.between(2, 7) }, this.newLabel);
    const out = this.newLabel();
    this.add(syntax.jumpIf(values.condition(), dice.pick(labels)));
    for (const label of labels) {
      this.place(label);
      this.statement(depth);
      this.burnFuel(out);
      if (syntax.isBas || dice.chance(0.8)) this.add(syntax.jumpIf(values.condition(), dice.pick(labels)));
      else this.add(`on ${values.remainder('f', 3)}+1 goto ${[0, 1, 2].map(() => dice.pick([...labels, out]))}`);
    }
    this.place(out);
  }
}
