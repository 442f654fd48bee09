/**
 * Calls from BASIC to the embedder's JavaScript functions (the option `subs`). BASIC passes arguments by reference, so
 * their values are copied out before the call, and the changes are copied back after it.
 */
import { type Fault, faultCode } from '../abi/faults.js';
import { ARGUMENT_KINDS, type ArgumentKind, TERMINAL_ADDRESS } from '../abi/layouts.js';
import type { Machine } from '../host/machine.js';
import type { Sub, Value } from './types.js';
import {
  argumentAt,
  haveSameBounds,
  isFinite,
  kindOf,
  type NumericArray,
  readValue,
  rowsOf,
  type ValueKind,
  writeValue,
} from './values.js';

const REFUSALS: Record<Exclude<ArgumentKind, ValueKind>, Fault> = {
  stringVector: 'foreignStringArray',
  stringMatrix: 'foreignStringArray',
  numberFunction: 'foreignFunction',
  stringFunction: 'foreignFunction',
  file: 'foreignFile',
};
const isRefused = (kind: ArgumentKind): kind is keyof typeof REFUSALS => kind in REFUSALS;

interface Call {
  readonly name: string;
  readonly sub: Sub;
  /** The address of the arguments. */
  readonly list: number;
  readonly count: number;
}

/** Carries out a BASIC `call` of one of the embedder's functions. */
export function callJavaScript(machine: Machine, { name, sub, list, count }: Call): void {
  const references: { kind: ValueKind; address: number }[] = [];
  for (let index = 0; index < count; index++) {
    const { kind: code, address } = argumentAt(machine, list, index);
    const kind = ARGUMENT_KINDS[code];
    if (isRefused(kind))
      return void machine.call('raiseFaultAbout', faultCode(REFUSALS[kind]), machine.temporaryText(name));
    references.push({ kind, address });
  }

  // An array that is passed twice is one array in JavaScript too.
  const byAddress = new Map<number, Value>();
  const values = references.map(({ kind, address }) => {
    const value = byAddress.get(address) ?? withoutOverflow(machine, readValue(machine, kind, address));
    byAddress.set(address, value);
    return value;
  });
  const shapes = values.map((value) => (Array.isArray(value) ? [...value] : value));
  machine.call('flushStream', TERMINAL_ADDRESS);
  const returned: unknown = sub(...(values as never[])) ?? [];
  if (!Array.isArray(returned) || returned.length > count)
    throw new TypeError(`"${name}" must return nothing, or a list of new values for its ${count} argument(s)`);

  const changes = references.flatMap(({ kind, address }, index) => {
    const what = `argument ${index + 1} of "${name}"`;
    const value = (returned[index] ?? values[index]) as Value;
    if (kindOf(value, what) !== kind) throw new TypeError(`${what} cannot change its type`);
    if (typeof value !== 'object') return value === values[index] ? [] : { address, value };
    if (!haveSameBounds(value, shapes[index] as NumericArray)) throw new RangeError(`${what} cannot change its bounds`);
    return { address, value };
  });
  // Arrays are written first, since a numeric argument may be one of their elements.
  changes.sort((a, b) => Number(typeof b.value === 'object') - Number(typeof a.value === 'object'));
  for (const { address, value } of changes) if (!writeValue(machine, address, value)) return;
}

/** As for a library function, an overflow is reported here, and the largest number takes its place. */
function withoutOverflow(machine: Machine, value: Value): Value {
  if (typeof value === 'string' || isFinite(value)) return value;
  machine.call('raiseFault', faultCode('overflow'));
  const finite = (number: number): number =>
    Number.isFinite(number) ? number : number < 0 ? -Number.MAX_VALUE : Number.MAX_VALUE;
  if (typeof value === 'number') return finite(value);
  for (const row of rowsOf(value)) row.set(row.map(finite));
  return value;
}
