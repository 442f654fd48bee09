import { Dice } from './dice.js';
import { KernelWriter } from './kernel-writer.js';

/**
 * Generates a program of the shapes that the loop passes look for, in Multics BASIC or GW-BASIC: nests, arrays of
 * integers, characters, subprograms and elementary functions. Most have a twist that takes them just past what a pass
 * may assume. The program prints every element to the last bit. The same seed gives the same program.
 */
export function randomKernels(seed) {
  const dice = new Dice(seed);
  const isGw = dice.chance(0.5);
  const source = new Kernels(dice, isGw).program();
  const sizes = [dice.pick([9, 12, 16, 17, 19, 20, 20, 8, 3, 12.5]), dice.pick([1, 2, 3, 4, 5, 8, 9, 0, -1, 0.5])];
  const dialect = isGw ? 'gwbasic' : 'multics';
  return {
    source,
    options: { dialect, extended: !isGw || dice.chance(0.1), strict: dice.chance(0.05), input: `${sizes}` },
  };
}

class Kernels extends KernelWriter {
  kernel() {
    this.dice.weighted([
      [4, () => this.elementwise()],
      [3, () => this.sums()],
      [2, () => this.grid()],
      [2.5, () => this.band()],
      [1.5, () => this.reflection()],
      [4, () => this.integers()],
      [2, () => this.characters()],
      [this.isGw ? 0 : 1.5, () => this.call()],
      [0.5, () => this.recursion()],
    ]);
  }

  elementwise(vectors = 'abd') {
    const { dice } = this;
    const target = () =>
      dice.chance(0.9) ? `${dice.pick(vectors)}(${this.near('i')})` : dice.pick(['a(7)', 'f(i)', 'b(2*i-i)']);
    const leaf = () =>
      dice.weighted([
        [8, () => `${dice.pick(vectors)}(${this.near('i')})`],
        [2, () => dice.pick(['i', 'f(i)', 'p(i)', 'rnd'])],
        [1, () => `${dice.pick(vectors)}(${dice.pick(['p(i)', '9', 'n', '3*n+1-i'])})`],
      ]);
    // A test may be all that keeps a subscript in bounds.
    const guarded = () =>
      this.unless(`i>${dice.pick([5, 'm+8'])}`, () => this.add(`a(i+${dice.pick([55, 65])})=${this.formula(leaf)}`));
    const stop = () => this.add(`if ${dice.pick(['m=4', 'i>m+20', 'a(i)>.68', 'd(i)<.04'])} then ${this.stop}`);
    const warn = () => this.unless('b(i)<3', () => this.add('print i'));
    const extra = () => dice.pick([guarded, stop, stop, warn])();
    this.loop('i', () => (dice.chance(0.1) && extra(), this.updates(target, leaf), dice.chance(0.15) && extra()), {
      isLong: true,
    });
  }

  /** A sum over `k` for each `j`, perhaps of elements that the nest itself stores. */
  sums() {
    const { dice } = this;
    const leaf = () =>
      dice.pick(['g(i,k)', 'h(k,j)', 'g(k,j)', 'h(j,k)', 'a(k)', 'b(j)', 'a(j+k)', 'v(k,j)', 'k', 'j', 'w(k,j)']);
    const target = dice.pick(['w(i,j)', 'w(i,j)', 'g(i,j)', 'd(j)', 'a(j)', 'w(j,i)']);
    const sum = dice.pick([target, 't']);
    const term = () => this.add(`${sum}=${sum}${dice.pick('+-')}${leaf()}*${this.formula(leaf, dice.between(0, 1))}`);
    const inner = () => (dice.chance(0.8) ? term() : this.unless(dice.pick(['j=k', `${leaf()}<0`]), term));
    const middle = () => {
      if (dice.chance(0.7)) this.add(`${sum}=${dice.pick(['0', 'b(j)'])}`);
      this.add(`for k=${dice.pick(['1 to n', '1 to n', '1 to i-1', 'n to 1 step -1', '1 to m', '1 to j'])}`);
      inner();
      this.add('next k', ...(sum === 't' ? [`${target}=t/3`] : []), ...(dice.chance(0.3) ? [`s=s+${sum}`] : []));
    };
    this.loop('i', () => this.loop('j', middle, { from: dice.pick(['1', '1', 'i']) }));
  }

  /** Along the rows or down the columns. */
  grid() {
    const { dice } = this;
    const [row, column] = dice.pick(['ij', 'ji']);
    const element = () => `${dice.pick('gghww')}(${this.near(row)},${this.near(column)})`;
    const leaf = () =>
      dice.chance(0.75)
        ? element()
        : dice.pick([`g(${row},2)`, `g(3,${column})`, `a(${row})`, `b(${column})`, `v(i,j)`]);
    this.loop('i', () => this.loop('j', () => this.updates(element, leaf), { from: dice.pick(['1', '1', '3']) }));
  }

  /** Short loops between computed bounds, whose subscripts come near both ends of an array, or just past them. */
  band() {
    const { dice } = this;
    const clamp = (name, value, relation, end) => {
      if (!this.isGw && dice.chance(0.5))
        return this.add(`${name}=${relation === '<' ? 'min' : 'max'}(${value},${end})`);
      this.add(`${name}=${value}`);
      this.unless(`${name}${relation}${dice.pick(['', '='])}${end}`, () => this.add(`${name}=${end}`));
    };
    const nudged = (subscript) =>
      subscript + (dice.chance(0.05 + 2 * this.risk) ? dice.pick(['+1', '+2', '-1', '-2', '+m']) : '');
    const leafOf = (j) => () =>
      dice.pick([
        () => `${dice.pick('ghw')}(${nudged('i')},${nudged(dice.pick([`${j}-i+m`, `i+m-${j}`, j]))})`,
        () => `${dice.pick('ghw')}(${nudged(j)},${nudged(dice.pick(['i', `${j}-l`, `n+1-${j}`]))})`,
        () => `${dice.pick('abd')}(${nudged(dice.pick([j, `3*${j}+10`, `2*${j}+i`, `${j}+50`]))})`,
      ])();
    const statement = (j) => () => {
      const update = () => this.updates(leafOf(j), leafOf(j));
      if (dice.chance(0.75)) update();
      else this.unless(`${j}${this.relation()}${dice.pick(['i', 'n', '1', 'l'])}`, update);
    };
    const inner = () => this.span('k', dice.pick(['l', 'j', 'j+1']), dice.pick(['u', 'j-1', 'i']), statement('k'));
    this.loop('i', () => {
      clamp('l', dice.pick(['i-m', 'i-m', 'i+1']), '>', dice.pick([0, 1]));
      clamp('u', 'i+m', '<', dice.pick(['n', 'n+1']));
      this.span('j', 'l', 'u', dice.chance(0.6) ? statement('j') : inner);
    });
  }

  /** Sums each row or column, and then changes it or a neighbour in a second inner loop. */
  reflection() {
    const { dice } = this;
    const isAlongRows = dice.chance(0.5);
    const element = () => {
      const subscripts = [dice.chance(0.85) ? 'j' : dice.pick(['j-1', 'j+1', '2']), this.near('k')];
      return `g(${isAlongRows ? subscripts : subscripts.reverse()})`;
    };
    const range = () => `for k=${dice.pick(['i to n', 'i to n', '1 to n', 'n to 2 step -1'])}`;
    const body = () => {
      this.add('t=0', range(), `t=t+${element()}*d(k)`, 'next k');
      this.add(range(), `${element()}=${element()}-t*d(k)`, 'next k');
    };
    this.loop('i', () => this.loop('j', body, { from: dice.pick(['1', 'i+1']) }));
  }

  remainder(x, y) {
    const isInteger = this.isGw && this.dice.chance(0.3);
    return isInteger
      ? `(${x}) mod ${y}`
      : !this.isGw && this.dice.chance(0.5)
        ? `mod(${x},${y})`
        : `(${x}-${y}*int((${x})/${y}))`;
  }

  /** Whole numbers that may outgrow an integer, turn negative, or stop being whole, in any iteration. */
  integers() {
    const { dice } = this;
    const factor = () => dice.pick([2, 3, 7, 10, 1000, 16_807, 'i', 'n', this.isRisky() ? 'm' : 5]);
    const divisor = () => dice.pick([2, 7, 10, 256, 10_000, 2_147_483_647, '(i+1)', 'n', this.isRisky() ? 'm' : 3]);
    const base = divisor();
    const halve = (test) =>
      this.unless(
        test,
        () => this.add('c=3*c+1'),
        () => this.add(`c=c/${base}`),
      );
    const steps = [
      () => this.add(`c=q(i)*${factor()}+c`, `u=int(c/${base})`, `q(i)=c-${base}*u`, 'c=u'),
      () =>
        this.add(
          `q(i)=q(i${dice.pick(['', '-1', '+1'])})*${factor()}${dice.pick('+-')}${dice.pick(['q(p(i))', 'f(i)', 'm'])}`,
        ),
      () => this.add(`c=${this.remainder(`c*${factor()}${dice.pick('+-')}p(i)`, divisor())}`),
      () => this.add(`c=${this.remainder(`abs(c)*${dice.pick(['abs(c)', factor(), 'i'])}+i`, `(i*${factor()}+1)`)}`),
      () => this.add('t=p(i)', 'p(i)=p(p(i))', 'p(t)=t'),
      () => this.add(this.isGw ? dice.pick(['swap p(i),p(i-1)', 'swap a(i),b(p(i))', 'swap c,p(i)']) : 'u=p(i)'),
      () => this.add(`p(i)=${this.remainder(`p(i)+${dice.pick(['q(i)', 'c', 'i'])}`, 19)}+1`, 'a(p(i))=a(p(i))+1'),
      () =>
        this.unless(`q(i)${this.relation()}q(i-1)+f(i)`, () =>
          this.add(`q(i)=q(i-1)+${dice.pick(['1', 'q(i)', '100', 'p(i)'])}`),
        ),
      () =>
        this.unless(
          'f(p(i))=1',
          () => this.add('f(p(i))=1'),
          dice.chance(0.5) && (() => this.add(`f(i)=${dice.pick([0, 127, 128, -129, 'i'])}`)),
        ),
      () =>
        halve(
          dice.pick([`c/${base}=int(c/${base})`, `${this.remainder('c', base)}=0`, `${this.remainder('c', base)}<2`]),
        ),
      () => this.unless('v(3,p(i))<v(4,p(i))', () => this.add(`v(4,p(i))=v(3,p(i))*${factor()}+1`)),
      () => this.add(`s=s+${this.isGw ? 'fix' : 'int'}((q(i)-${dice.pick([0, 40])})/${divisor()})`),
    ];
    const body = () => Array.from({ length: dice.between(1, 3) }, () => dice.pick(steps)());
    const inner = () => this.loop('i', body, { isLong: true });
    if (dice.chance(0.5)) this.loop('j', inner);
    else inner();
  }

  characters() {
    const { dice, syntax, isGw } = this;
    const { join, take, before, after } = syntax;
    const text = () => dice.pick(['s$', 's$', 't$', 'u$', ...(isGw ? ['w$(i)'] : [])]);
    const at = () => dice.pick(['i', 'i', 'p(i)', this.isRisky() ? 'm' : '2']);
    const piece = () =>
      dice.pick([
        () => take(text(), at()),
        () => take(text(), at()),
        () => 'chr$(95+p(i))',
        () => 't$',
        () => dice.pick(['"o"', '""', '"ab"', '" "']),
      ])();
    const splice = (name, place) =>
      `${name}=${before(name, place)}${join}${piece()}${join}${after(name, dice.chance(0.9) ? place : at())}`;
    const append = (name) =>
      this.unless(`len(${name})>${this.isRisky() ? 300 : 90}`, () => this.add(`${name}=${name}${join}${piece()}`));
    const step = () =>
      dice.weighted([
        [3, () => this.add(`${dice.pick(['t$', 'u$'])}=${piece()}`)],
        [3, () => append(text())],
        [2, () => this.add(splice(text(), at()))],
        [
          3,
          () =>
            this.unless(`${piece()}${this.relation()}${dice.chance(0.7) ? piece() : text()}`, () => this.add('c=c+i')),
        ],
        [isGw ? 2 : 0, () => this.add(`mid$(s$,${at()}${dice.pick([',1', ',1', '', ',0'])})=${piece()}`)],
        [isGw ? 1 : 0, () => this.add(dice.pick([`c=c+asc(${take('s$', at())})`, 'lset t$=s$']))],
        [isGw ? 1 : 0, () => this.add(dice.pick([`swap ${text()},${text()}`, 'swap t$,w$(i)', 'swap w$(i),w$(i-1)']))],
        [1, () => this.add(`c=c+len(${text()})+${isGw ? `instr(s$,${piece()})` : `pos(s$,${piece()},${at()})`}`)],
      ]);
    this.loop('i', () => Array.from({ length: dice.between(1, 4) }, step));
  }

  /** Its arguments may be one and the same, or elements of one another. */
  call() {
    const { dice } = this;
    const name = `"s${this.subprograms.length}"`;
    const number = () => dice.pick(['x', 'y', 's', 'z', 'a(3)', 'b(n)', '(x)']);
    this.add(`call ${name}:${[1, 2, 3].map(() => `${dice.pick('abd')}()`)},p(),f(),${[1, 2, 3, 4].map(number)},n,m`);
    this.subprograms.push(() => {
      this.add(`sub ${name}:a(),b(),d(),p(),f(),x,y,s,z,n,m`, ...(dice.chance(0.3) ? ['u$="not simple"'] : []));
      this.stop = this.newLabel();
      this.elementwise();
      this.place(this.stop);
      this.add('subend');
    });
  }

  recursion() {
    const [entry, after, leaf] = [this.newLabel(), this.newLabel(), this.newLabel()];
    this.add('l=int(n/4)', `gosub ${entry}`, `goto ${after}`);
    this.place(entry);
    this.add(
      `if l<1 then ${leaf}`,
      'q(l-1)=q(l)*5+1',
      'l=l-1',
      `gosub ${entry}`,
      'a(p(l))=a(p(l))+q(l)',
      `gosub ${entry}`,
      'l=l+1',
    );
    this.place(leaf);
    this.add('return');
    this.place(after);
  }
}
