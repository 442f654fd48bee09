import { Dice } from './dice.js';

const SIZE = 30;
/** Replies that speculation expects, and then those that are at its limits or beyond. */
const USUAL = [0, 1, 3, 7];
const UNUSUAL = [-1, -6, 0.5, 2.25, 127, 128, 32768, 2 ** 24 - 1, 2 ** 30 - 1, 2 ** 30, 2 ** 31, 1e10, 1e30];

/**
 * Generates a program that keeps integers in arrays, and uses them as subscripts in several nests and procedures, in
 * Multics BASIC or GW-BASIC. Its `inputs` make guards fail in different places. The same seed gives the same program.
 */
export function randomIntegers(seed) {
  const dice = new Dice(seed);
  const isGw = dice.chance(0.35);
  const source = new Writer(dice, isGw).program();
  const reply = () => dice.pick(dice.chance(0.4) ? USUAL : UNUSUAL);
  const inputs = Array.from({ length: 10 }, () => `${[dice.between(2, 5), reply(), reply(), dice.pick([2, 4, 4000])]}`);
  return { source, dialect: isGw ? 'gwbasic' : 'multics', inputs };
}

class Writer {
  lines = [];
  labels = 0;
  /** The calls that the code being written may make. */
  calls = [];

  constructor(dice, isGw) {
    Object.assign(this, { dice, isGw, traps: isGw && dice.chance(0.5) });
  }

  add = (...lines) => this.lines.push(...lines);
  newLabel = () => `{${this.labels++}}`;
  place = (label) => this.add({ label }, 'rem');
  shown = (...values) => values.map((value) => (this.isGw ? `cdbl(${value})` : value)).join(';');

  program() {
    const { dice, isGw, traps } = this;
    const handler = this.newLabel();
    const size = isGw && dice.chance(0.5) ? `${SIZE}+0*n` : SIZE;
    this.add(isGw ? dice.pick(['rem', 'defdbl a-z']) : 'setdigits 17', 'input n,x,y,z');
    this.add(`dim a(${size}),b(${size}),c(${SIZE})`, `data 2,0,-1,1,${dice.pick(['5', '.5', '1e10'])}`);
    this.add('for i=1 to 4', 'read c(i)', 'next i', `for i=0 to ${SIZE}`, `a(i)=${SIZE}-i`, 'b(i)=i', 'next i');
    if (traps) this.add(`on error goto ${handler}`);
    if (!isGw) {
      this.recursion('def fnf(k,d)', ['u=fnf(k+1,d-1)', 'u=u+fnf(x,d-1)'], 'fnf=a(b(1)-b(1))+k', 'fnend');
      this.calls = ['h=h+fnf(j,2)', 'call "s":a(),b(),c(),j,2,x,h', 'call "t":a(),h', 'call "t":c(),y'];
    }
    this.add('for r=1 to n');
    for (let count = dice.between(2, 3); count > 0; count--) this.statement(2, true);
    this.add('next r');
    if (!isGw) this.add(dice.pick(['h=h+fnf(1,z)', 'call "s":b(),a(),c(),1,z,y,h']));
    if (traps) this.add('on error goto 0');
    this.add(`print ${this.shown('h', 'i', 'j', 'o')}`, `for i=0 to ${SIZE}`);
    this.add(`print ${this.shown('a(i)', 'b(i)', 'c(i)')}`, 'next i', 'end');
    if (traps) this.add({ label: handler }, `o=o+1: b(3)=${dice.pick('1xy')}: if o>99 then end else resume next`);
    if (!isGw) this.subprograms();
    const numbers = new Map();
    const texts = this.lines.reduce(
      (all, line) => (line.label ? (numbers.set(line.label, all.length + 1), all) : [...all, line]),
      [],
    );
    return texts.map((text, row) => `${row + 1} ${text.replace(/\{\d+}/g, (label) => numbers.get(label))}\n`).join('');
  }

  subprograms() {
    const { dice } = this;
    this.calls = ['call "t":a(),k'];
    const arrays = dice.pick(['a(),b(),c()', 'b(),a(),c()', 'a(),l(),c()']);
    const calls = [`call "s":${arrays},k+1,d-1,x,h`, `call "s":${arrays},x,d-1,x,h`];
    this.recursion('sub "s":a(),b(),c(),k,d,x,h', calls, `l(1)=${this.element('k')}`, `dim l(${SIZE})`, 'subend');
    // Small enough to be inlined, with a subscript that may fail.
    this.add('sub "t":a(),k', 'a(k)=a(a(2))+1', 'subend');
  }

  /** A procedure that goes `d` calls deep, and works on the arrays on the way down, on the way up, or at the bottom. */
  recursion(head, calls, ...tail) {
    const { dice } = this;
    const [bottom, end] = [this.newLabel(), this.newLabel()];
    this.add(head, `if d<1 then ${bottom}`);
    if (dice.chance(0.5)) this.statement(0, false, 'k');
    this.add(dice.pick(calls));
    this.statement(0, false, 'k');
    this.add(`goto ${end}`);
    this.place(bottom);
    this.statement(0, false, 'k');
    this.place(end);
    this.add(...tail);
  }

  /** A subscript that is in range, unless `value` is huge or the dice leave it as it is. */
  subscript(value) {
    return this.dice.chance(0.03) ? value : `${value}-${SIZE}*int((${value})/${SIZE})`;
  }

  element(counter) {
    const { dice } = this;
    const index = dice.chance(0.5) ? counter : `${dice.pick('abc')}(${this.subscript(counter)})`;
    return `${dice.pick('abc')}(${this.subscript(index)})`;
  }

  value(counter) {
    const { dice } = this;
    const element = () => this.element(counter);
    return dice.weighted([
      [4, element],
      [2, () => counter],
      [2, () => `${element()}+${dice.pick(['1', 'x', 'y', '-1', 'c(3)'])}`],
      [1, () => `${element()}*${dice.pick(['2', '1024', 'x'])}`],
      [1, () => `int(${element()}/${dice.pick(['2', '7', '(abs(y)+1)'])})`],
      [1, () => this.subscript(`h*31+${counter}`)],
      [1, () => dice.pick(['x', 'y', 'h', '0'])],
    ]);
  }

  statement(depth, isLoop, counter = 'r') {
    const { dice } = this;
    const skip = (condition, body) => {
      const label = this.newLabel();
      this.add(`if ${condition} then ${label}`);
      body();
      this.place(label);
    };
    const store = () => this.add(`${this.element(counter)}=${this.value(counter)}`);
    if (isLoop && dice.chance(0.85)) return this.loop(depth);
    dice.weighted([
      [5, store],
      [2, () => this.add(`h=${this.value(counter)}`)],
      [2, () => skip(`${this.element(counter)}<${this.value(counter)}`, store)],
      [1, () => skip(`${this.element(counter)}<>y+9`, () => this.add(counter === 'k' ? 'h=h+1' : `print ${counter}`))],
      [this.calls.length && 2, () => this.add(dice.pick(this.calls))],
      [depth > 0 ? 3 : 0, () => this.loop(depth)],
    ]);
  }

  loop(depth) {
    const { dice } = this;
    const [counter, after] = [depth > 1 ? 'i' : 'j', this.newLabel()];
    this.add(`for ${counter}=1 to ${dice.pick([SIZE, 'n', 'n*n'])}`);
    for (let count = dice.between(1, 3); count > 0; count--) this.statement(depth - 1, false, counter);
    if (!this.isGw && dice.chance(0.2)) this.add(`if ${this.element(counter)}=y then ${after}`);
    this.add(`next ${counter}`);
    this.place(after);
  }
}
