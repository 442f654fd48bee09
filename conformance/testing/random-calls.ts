/**
 * Generates Multics programs whose subprograms call one another with every kind of aliasing, and sometimes fail. Each
 * piece of a program comes with a model of itself, in which every variable is an object that is passed by reference. So
 * the expected output owes nothing to the compiler. The lines that it prints start with `=`.
 */
import { Dice } from './dice.js';

/** A fatal fault, which ends the innermost subprogram. */
class Fault extends Error {}

const BOUND = 6;
const MODULUS = 97;
const NAMES = ['p', 'q', 'r', 's'];
const PARAMETERS = 'd,x,y,a(),b(),x$';

const cell = (value) => ({ value });
const newArray = () => Array.from({ length: BOUND + 1 }, () => cell(0));
const modulo = (x, y) => x - y * Math.floor(x / y);

/** A frame's cells are made when first used. */
const variableIn = (frame, name) => (frame[name] ??= cell(name.endsWith('$') ? '' : 0));
const arrayIn = (frame, name) => (frame[`${name}()`] ??= newArray());

export function randomCalls(seed) {
  const dice = new Dice(seed);
  const mayRecurse = dice.chance(0.4);
  const computedNames = dice.pick([0, 0, 0, 0.15]);
  const passesFunctions = dice.chance(0.4);
  const printed = [];
  const bodies = new Map();

  // Each generator returns [text, model], and a model takes the frame of the running unit.
  const variable = (name = dice.pick(['x', 'y', 't', 'u'])) => [name, (frame) => variableIn(frame, name)];
  const element = () => {
    const name = dice.pick('aabbc');
    const [text, subscript] = dice.weighted([
      [4, () => constant(dice.between(1, 3))],
      [2, () => ['i', (frame) => variableIn(frame, 'i').value]],
      [2, () => remainder(read(variable()), BOUND + 1)],
      [0.5, () => remainder(read(variable()), BOUND + 3)],
    ]);
    const model = (frame) => {
      const found = arrayIn(frame, name)[subscript(frame)];
      if (!found) throw new Fault();
      return found;
    };
    return [`${name}(${text})`, model];
  };
  const lvalue = () => (dice.chance(0.6) ? variable() : element());
  const constant = (number) => [`${number}`, () => number];
  const read = ([text, model]) => [text, (frame) => model(frame).value];
  const remainder = ([text, model], by) => [`mod(${text},${by})`, (frame) => modulo(model(frame), by)];
  const sum = () => {
    const [[left, a], [right, b], k] = [read(lvalue()), read(lvalue()), dice.between(1, 9)];
    return remainder([`${left}+2*${right}+${k}`, (frame) => a(frame) + 2 * b(frame) + k], MODULUS);
  };
  const assignment = (value = sum()) => {
    const [text, target] = lvalue();
    return [`let ${text}=${value[0]}`, (frame) => (target(frame).value = value[1](frame))];
  };
  const append = () => {
    const [to, from, letter] = [dice.pick(['x$', 'y$']), dice.pick(['x$', 'y$']), dice.pick('klmn')];
    const model = (frame) => (variableIn(frame, to).value = (letter + variableIn(frame, from).value).slice(0, 5));
    return [`let ${to}=seg$("${letter}"&${from},1,5)`, model];
  };
  const print = (items = [lvalue(), lvalue(), variable(dice.pick(['x$', 'y$']))].map(read)) => {
    // The items are worked out first, so that a fault leaves no part of a line.
    const held = items.map(([text], at) => (text.endsWith('$') ? `z${at}$` : `z${at}`));
    const lets = items.map(([text], at) => `let ${held[at]}=${text}`);
    const model = (frame) =>
      printed.push(
        items
          .map(([, item]) => item(frame))
          .join(' ')
          .trim(),
      );
    return [[...lets, `print "=";${held.join(';" ";')}`], model];
  };

  const call = (caller) => {
    const callees = mayRecurse ? NAMES : NAMES.slice(NAMES.indexOf(caller) + 1);
    if (callees.length === 0) return assignment();
    const name = dice.pick(callees);
    const copy = ([text, model]) => [`(${text})`, (frame) => cell(model(frame))];
    const number = () => (dice.chance(0.75) ? lvalue() : copy(sum()));
    const array = (each = dice.pick('abc')) => [`${each}()`, (frame) => arrayIn(frame, each)];
    const text = dice.chance(0.7) ? variable(dice.pick(['x$', 'y$'])) : ['"w"', () => cell('w')];
    const depth = ['d-1', (frame) => cell(variableIn(frame, 'd').value - 1)];
    const args = [depth, number(), number(), array(), array(), text];
    if (passesFunctions)
      args.push(caller && dice.chance(0.5) ? ['fng', (frame) => frame.fng] : ['fnf', (frame) => frame.fnf]);
    const isUnfit = caller && dice.chance(0.02);
    const model = (frame) => {
      const [d, x, y, a, b, x$, fng] = args.map(([, arg]) => arg(frame));
      if (isUnfit) throw new Fault();
      try {
        if (d.value >= 0) bodies.get(name)({ d, x, y, 'a()': a, 'b()': b, x$, fng });
      } catch (error) {
        if (!(error instanceof Fault)) throw error;
      }
    };
    const written = dice.chance(computedNames) ? `""&"${name}"` : `"${name}"`;
    return [`call ${written}: ${args.map(([each]) => each).join()}${isUnfit ? ',1' : ''}`, model];
  };

  /** The function's result is assigned to a variable that nothing else in the statement reads. */
  const useFunction = (caller) => {
    const name = caller && dice.chance(0.7) ? 'fng' : 'fnf';
    const model = (frame) => (variableIn(frame, 'v').value = frame[name](3));
    const [text, more] = assignment(read(variable('v')));
    return [[`let v=${name}(3)`, text], (frame) => (model(frame), more(frame))];
  };
  const loop = (caller) => {
    const [lines, body] = block(dice.between(1, 2), () => statement(caller, 0));
    const last = dice.pick([2, 3, BOUND, BOUND, BOUND + 1]);
    const model = (frame) => {
      for (const i = Object.assign(variableIn(frame, 'i'), { value: 1 }); i.value <= last; i.value++) body(frame);
      variableIn(frame, 'i').value = 0;
    };
    return [[`for i=1 to ${last}`, ...lines, 'next i', 'let i=0'], model];
  };
  const statement = (caller, loops = 1.5) =>
    dice.weighted([
      [5, assignment],
      [loops ? 2.5 : 0.7, () => call(caller)],
      [1, append],
      [loops, print],
      [loops, () => loop(caller)],
      [passesFunctions ? 1.5 : 0, () => useFunction(caller)],
    ]);
  const block = (count, make) => {
    const parts = Array.from({ length: count }, (_, at) => make(at));
    return [parts.flatMap(([text]) => text), (frame) => parts.forEach(([, model]) => model(frame))];
  };

  /** A unit's `fnf` reads its variables, and may assign to them. */
  const definition = () => {
    if (!passesFunctions) return [[], () => undefined];
    const [[effect, change], [value, result]] = [dice.chance(0.5) ? assignment() : [], sum()];
    const lines = effect ? ['def fnf(k)', effect, `let fnf=k+${value}`, 'fnend'] : [`def fnf(k)=k+${value}`];
    return [lines, (frame) => (frame.fnf = (k) => (change?.(frame), k + result(frame)))];
  };
  const unit = (name, count, make) => {
    const [[defining, define], [lines, run]] = [definition(), block(count, make)];
    bodies.set(name, (frame) => (define(frame), run(frame)));
    return [...defining, ...lines];
  };

  const everything = () => print(['x', 'y', 't', 'u', 'x$'].map((name) => read(variable(name))));
  const main = unit('', 12, (at) => [call, statement, call, everything][at % 4](''));
  const lines = [`dim a(${BOUND}),b(${BOUND}),c(${BOUND})`, 'let d=3', ...main, 'end'];
  for (const name of NAMES) {
    const body = unit(name, dice.pick([1, 2, 3, 6]), () => statement(name));
    lines.push(`sub "${name}": ${PARAMETERS}${passesFunctions ? ',fng' : ''}`, `dim c(${BOUND})`);
    lines.push(`if d<0 then ${lines.length + body.length + 2}`, ...body, 'subend');
  }
  try {
    bodies.get('')({ d: cell(3) });
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
  }
  return {
    source: lines.map((line, at) => `${at + 1} ${line}\n`).join(''),
    options: { dialect: 'multics' },
    expected: printed,
  };
}
