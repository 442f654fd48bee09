/**
 * Reads what `printProgram` writes, so that a test can give its IR as text. Blocks and values may have any names. A
 * constant takes the type that its instruction needs. Text without a `function` line is one function that returns a
 * double.
 */
import { Func } from '../ir.js';
import { StaticMemory } from '../memory.js';
import { signatureOf } from '../routines.js';

const ENDS = /^(jump|branch|switch|return|unreachable|gosub|gosubReturn)\b ?(.*)$/;
const LABEL = /^([\w.]+)(?:\((.*)\))?:(?: +; (.*))?$/;
const INSTRUCTION =
  /^(?:(%\w+): (\w+) = )?(\w+)(?: ([a-z][\w.]*))?(.*?)(?: \+(\d+))?(?: in (\S+))?(?: (whole )?(\S+)\.\.(\S+))?$/;
const SUBJECTS = { get: 'variable', set: 'variable', call: 'routine', slowPath: 'routine', invoke: 'callee' };

/** The first function is exported. The program's `variables` are by name, and shared by all its functions. */
export function parseProgram(text) {
  const whole = /^\s*function /.test(text) ? text : `function f: f64\n${text}`;
  const sections = whole.split(/^\s*function /m).slice(1);
  const functions = sections.map((section) => {
    const [, name, result = 'none'] = /^([\w.]+)(?:: (\w+))?/.exec(section);
    return new Func(name, result);
  });
  const variables = new Map([...whole.matchAll(/(\w+) = get (\S+)/g)].map(([, type, name]) => [name, { name, type }]));
  const exports = new Map([[functions[0].name, functions[0]]]);
  const program = {
    functions,
    exports,
    table: new Map(),
    memory: new StaticMemory(),
    unwinds: false,
    locations: new Map(),
    variables,
  };
  // Operands are filled in last, since they may name what comes later.
  const pending = functions.flatMap((func, at) => readBody(program, func, sections[at].split('\n').slice(1)));
  for (const complete of pending) complete();
  return program;
}

const itemsOf = (list = '') => list.match(/[^\s,(]+(\([^)]*\))?/g) ?? [];

function readBody({ functions, variables }, func, lines) {
  const named = new Map();
  const find = (name) => {
    if (!named.has(name)) throw new Error(`${name} is not defined in ${func.name}`);
    return named.get(name);
  };
  const operand = (item, type) => (item.startsWith('%') ? find(item) : func.constant(type, Number(item)));
  const edgeOf = (item) => {
    const [label, args] = item.split(/[()]/);
    const to = find(label);
    return { to, args: itemsOf(args).map((arg, at) => operand(arg, to.params[at].type)) };
  };
  let block;

  const readLabel = ([, label, params = '', notes = '']) => {
    named.set(label, (block = block ? func.newBlock(func.entry.location, named.size) : func.entry));
    block.isFallback = notes.includes('fallback');
    for (const [, name, type] of params.matchAll(/(%\w+): (\w+)/g)) named.set(name, func.addParam(block, type));
    return [];
  };
  const readEnd = ([, kind, rest]) => {
    const [ended, items] = [block, itemsOf(rest)];
    const value = /^[-%\d]/.test(rest) && items.shift();
    const type = kind === 'return' ? func.result : 'i32';
    return () => (ended.end = { kind, value: value ? operand(value, type) : undefined, edges: items.map(edgeOf) });
  };
  const readInstruction = ([, name, type = 'none', op, subject, rest, offset = 0, aliasClass, whole, low, high]) => {
    const value = Object.assign(func.newValue(op, type), { number: Number(offset), aliasClass });
    const field = SUBJECTS[op] ?? 'fault';
    if (field === 'variable' && !variables.has(subject)) variables.set(subject, { name: subject, type: 'f64' });
    const subjects = { variable: variables.get(subject), callee: functions.find((each) => each.name === subject) };
    if (subject === 'short' || subject === 'byte') value.bytes = subject === 'byte' ? 1 : 2;
    else value[field] = subjects[field] ?? subject;
    if (low) value.bounds = { low: Number(low), high: Number(high), whole: !!whole, nan: false };
    named.set(name, value);
    block.adopt([value]);
    return () => {
      const items = itemsOf(rest);
      const types = operandTypes(value, named.get(items.find((item) => item.startsWith('%')))?.type);
      value.args = items.map((item, at) => operand(item, types[at] ?? 'f64'));
    };
  };

  return lines
    .map((line) => line.trim())
    .filter(Boolean)
    .flatMap((line) => {
      if (LABEL.test(line)) return readLabel(LABEL.exec(line));
      return ENDS.test(line) ? readEnd(ENDS.exec(line)) : readInstruction(INSTRUCTION.exec(line));
    });
}

/**
 * The types for an instruction's constants; any further ones are doubles. `known` is the type of the first operand that
 * is not a constant.
 */
function operandTypes({ op, type, variable, routine, callee }, known = type) {
  if (variable) return [variable.type];
  if (callee) return callee.entry.params.map((param) => param.type);
  if (routine) return [...(op === 'slowPath' ? ['i32', type] : []), ...signatureOf(routine).parameters];
  if (op === 'select') return ['i32', type, type];
  if (op === 'index') return ['f64', 'i32'];
  return ['load', 'store', 'check'].includes(op) ? ['i32'] : [known, known];
}
