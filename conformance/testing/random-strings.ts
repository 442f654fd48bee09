import { Dice } from './dice.js';

/** Lengths on both sides of the widths that the fast paths move and compare. */
const LENGTHS = [0, 1, 1, 2, 3, 4, 7, 8, 9, 15, 16, 17, 24, 33];
const ITERATIONS = 12;
const RELATIONS = {
  '=': (a, b) => a === b,
  '<>': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
};
const TOO_LONG = Symbol('String too long');

/**
 * Generates a program that joins, slices, assigns and compares strings in loops, in Multics BASIC or GW-BASIC. It also
 * works out, on JavaScript's strings, the text that the program must print, which is `expected` without its line ends.
 * The same seed gives the same program.
 */
export function randomStrings(seed) {
  const dice = new Dice(seed);
  return new StringProgram(dice, dice.chance(0.6)).generate();
}

/** Each piece of the program is a pair: its text, and a function that does what it should. */
class StringProgram {
  lines = [];
  /** By name, each variable's `{ text }`. `SWAP` exchanges these, and `FIELD` makes two variables share one. */
  boxes = new Map();
  i = 0;
  count = 0;

  constructor(dice, isGw) {
    Object.assign(this, { dice, isGw, join: isGw ? '+' : '&' });
    this.traps = isGw && dice.chance(0.5);
    this.hasField = isGw && dice.chance(0.3);
  }

  generate() {
    const { dice, isGw } = this;
    let expected = '';
    this.add('dim w$(12)', 'read n', `data ${ITERATIONS - 1}`, `def fnj$(p$,q$)=q$${this.join}"-"${this.join}p$`);
    if (this.traps) this.add('on error goto 9000');
    if (this.hasField) this.add('open "r",1,"records",20');
    for (let round = 0; round < 5; round++) {
      for (const name of ['a$', 'b$', 'w$(1)']) this.assign([name, () => name], this.literal())();
      if (this.hasField) {
        this.add('field 1,20 as b$', 'field 1,20 as r$', 'lset b$="ab"');
        this.boxes.set('b$', { text: 'ab'.padEnd(20) }).set('r$', this.box('b$'));
      }
      this.add('for i=0 to n');
      const steps = Array.from({ length: dice.between(1, 4) }, () => this.statement());
      this.add('next i');
      for (this.i = 0; this.i < ITERATIONS; this.i++) for (const step of steps) this.attempt(step);
      for (const name of ['a$', 'b$', 'c$', 'r$', 'w$(0)', 'w$(1)', 'w$(7)', 'w$(12)']) {
        this.add(`print ${name};"|"`);
        expected += `${this.box(name).text}|`;
      }
      this.add('print c');
      expected += ` ${this.count} `;
    }
    this.add('end');
    const handler = this.traps ? '9000 c=c+err:resume next\n' : '';
    const source = this.lines.map((line, at) => `${at + 1} ${line}\n`).join('') + handler;
    return { source, expected, options: { dialect: isGw ? 'gwbasic' : 'multics' } };
  }

  add(...lines) {
    this.lines.push(...lines);
  }

  box(name) {
    if (!this.boxes.has(name)) this.boxes.set(name, { text: '' });
    return this.boxes.get(name);
  }

  attempt(step) {
    try {
      step();
    } catch (error) {
      if (error !== TOO_LONG) throw error;
      this.count += 15;
    }
  }

  statement() {
    const { dice, isGw } = this;
    const target = this.variable();
    const own = this.valueOf(target);
    const edit = (...parts) => this.assign(target, this.joined(parts), !this.traps);
    const pieces = (most) => Array.from({ length: dice.between(1, most) }, () => this.piece());
    return dice.weighted([
      [4, () => edit(...pieces(dice.chance(0.9) ? 4 : 11))],
      [2, () => edit(own, ...pieces(2))],
      [1, () => edit(this.piece(), own)],
      [1, () => edit(this.slice(own), ...pieces(1), this.slice(own))],
      [
        1,
        () =>
          edit(this.left(own, this.counter(0)), dice.chance(0.7) ? this.character() : this.piece(), this.from(own, 2)),
      ],
      [2, () => this.assign(['c$', () => 'c$'], this.character())],
      [4, () => this.comparison()],
      [2, () => this.search()],
      [1, () => this.digits()],
      [isGw && 2, () => this.swap(target, this.variable())],
      [isGw && 1, () => this.overwrite(target)],
      [isGw && 1, () => this.justify(target, dice.chance(0.5) ? this.slice(own) : this.piece())],
    ]);
  }

  /** With `isCut`, a line follows that keeps the variable short enough for any later join. */
  assign([name, nameNow], [text, value], isCut = false) {
    this.add(`${name}=${text}`);
    if (isCut) this.add(`if len(${name})<21 then ${this.lines.length + 3}`, `${name}=right$(${name},17)`);
    return () => {
      const whole = value();
      this.boxes.set(nameNow(), { text: isCut && whole.length > 20 ? whole.slice(-17) : whole });
    };
  }

  comparison() {
    const { dice } = this;
    const operand = () => (dice.chance(0.2) ? this.joined([this.piece(), this.piece()]) : this.piece());
    const [left, relation] = [operand(), dice.pick(Object.keys(RELATIONS))];
    const right = dice.chance(0.3) ? this.left(left, this.counter(dice.pick([0, 6]))) : operand();
    // A fault in the test would resume at the next line, which counts.
    this.add(`if ${left[0]}${relation}${right[0]} then ${this.lines.length + 3}`, 'c=c+i');
    return () => {
      let holds = false;
      this.attempt(() => {
        const texts = [left[1](), right[1]()];
        const width = this.isGw ? 0 : Math.max(...texts.map(({ length }) => length));
        holds = RELATIONS[relation](...texts.map((text) => text.padEnd(width)));
      });
      if (!holds) this.count += this.i;
    };
  }

  search() {
    const { dice, isGw } = this;
    const [text, whole] = dice.chance(0.4) ? this.literal() : this.piece();
    const [part, sought] = dice.chance(0.8) ? this.character() : this.piece();
    const [from, start] = dice.pick([this.constant(1), this.counter(1), this.counter(isGw ? 8 : 0)]);
    this.add(isGw ? `c=c+instr(${from},${text},${part})` : `let c=c+pos(${text},${part},${from})`);
    return () => {
      const [within, wanted] = [whole(), sought()];
      const isFutile = start() < 1 || start() > within.length || (wanted === '' && !isGw);
      if (!isFutile) this.count += within.indexOf(wanted, start() - 1) + 1;
    };
  }

  digits() {
    const [digits, count] = [this.isGw ? '90 7x032769' : '90 7 0327', this.dice.pick([1, 1, 4])];
    this.add(`c=c+val(mid$("${digits}",i+1,${count}))`);
    return () => (this.count += parseInt(digits.slice(this.i, this.i + count).replaceAll(' ', '')) || 0);
  }

  swap([one, oneNow], [other, otherNow]) {
    this.add(`swap ${one},${other}`);
    return () => {
      const [first, second] = [this.box(oneNow()), this.box(otherNow())];
      this.boxes.set(oneNow(), second).set(otherNow(), first);
    };
  }

  overwrite([name, nameNow]) {
    const [[text, value], count] = [this.dice.pick([this.character(), this.literal()]), this.dice.pick([1, 1, 3])];
    this.add(`if len(${name})>i then mid$(${name},i+1,${count})=${text}`);
    return () => {
      const box = this.box(nameNow());
      const part = value().slice(0, Math.max(0, Math.min(count, box.text.length - this.i)));
      box.text = box.text.slice(0, this.i) + part + box.text.slice(this.i + part.length);
    };
  }

  justify([name, nameNow], [text, value]) {
    const toRight = this.dice.chance(0.5);
    this.add(`${toRight ? 'rset' : 'lset'} ${name}=${text}`);
    return () => {
      const box = this.box(nameNow());
      const { length } = box.text;
      box.text = value().slice(0, length)[toRight ? 'padStart' : 'padEnd'](length);
    };
  }

  variable() {
    const name = this.dice.pick(['a$', 'a$', 'b$', 'b$', 'c$', 'w$(1)', 'w$(i)', 'w$(i+1)']);
    return [name, () => name.replace('i+1', this.i + 1).replace('i', this.i)];
  }

  valueOf = ([name, nameNow]) => [name, () => this.box(nameNow()).text];
  counter = (plus) => [`i+${plus}`, () => this.i + plus];
  constant = (number) => [`${number}`, () => number];

  literal() {
    const { dice } = this;
    const letters = dice.pick(['a', 'aaaab ', 'abcdefg !']);
    const text = Array.from({ length: dice.pick(LENGTHS) }, () => dice.pick(letters)).join('');
    return [`"${text}"`, () => text];
  }

  character() {
    const [text, value] = this.valueOf(this.variable());
    return this.dice.pick([
      [`mid$(${text},i+1,1)`, () => value().charAt(this.i)],
      ['chr$(95+i)', () => String.fromCharCode(95 + this.i)],
      this.valueOf(['c$', () => 'c$']),
      ['" "', () => ' '],
    ]);
  }

  left = ([text, value], [count, number]) => [`left$(${text},${count})`, () => value().slice(0, number())];

  from([text, value], plus) {
    const written = this.isGw ? `mid$(${text},i+${plus})` : `seg$(${text},i+${plus},999)`;
    return [written, () => value().slice(this.i + plus - 1)];
  }

  slice(whole) {
    const { dice } = this;
    const [text, value] = whole;
    const [count, number] = dice.chance(0.5) ? this.counter(dice.pick([0, 6])) : this.constant(dice.pick(LENGTHS));
    return dice.pick([
      this.left(whole, [count, number]),
      [`right$(${text},${count})`, () => value().slice(Math.max(0, value().length - number()))],
      [`mid$(${text},3,${count})`, () => value().slice(2, 2 + number())],
      this.from(whole, 1),
    ]);
  }

  piece() {
    const whole = () => this.valueOf(this.variable());
    const called = ([p, first], [q, second]) => [`fnj$(${p},${q})`, () => this.limited(`${second()}-${first()}`)];
    return this.dice.weighted([
      [5, whole],
      [4, () => this.slice(whole())],
      [3, () => this.character()],
      [2, () => this.literal()],
      [this.isGw && 1, () => ['string$(2*i,97)', () => 'a'.repeat(2 * this.i)]],
      [0.5, () => this.left(called(whole(), whole()), this.constant(9))],
    ]);
  }

  joined(parts) {
    // Without a handler, no join may be too long.
    const some = this.isGw && !this.traps ? parts.slice(0, 7) : parts;
    return [some.map(([text]) => text).join(this.join), () => this.limited(some.map(([, value]) => value()).join(''))];
  }

  limited(text) {
    if (this.isGw && text.length > 255) throw TOO_LONG;
    return text;
  }
}
