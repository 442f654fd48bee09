/** Calls from JavaScript to a module's subprograms, for the API's `load`. `call-javascript.ts` goes the other way. */
import { ARGUMENT, ARGUMENT_KINDS, ARRAY, UNIT_BYTES } from '../abi/layouts.js';
import { MAX_MEMORY_BYTES } from '../abi/limits.js';
import { ENTRY_POINTS } from '../abi/module-format.js';
import { viewRecord } from '../abi/record.js';
import type { Machine } from '../host/machine.js';
import type { Embedding } from './embedding.js';
import { BasicError, type CallResult, type Library, type Value } from './types.js';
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

interface Call {
  readonly name: string;
  readonly args: readonly Value[];
  readonly kinds: readonly ValueKind[];
}

/** Lets JavaScript call the subprograms of a module. */
export function openLibrary(module: Uint8Array, embedding: Embedding): Library {
  const start = (): Machine => {
    const machine = embedding.starting(() => embedding.instantiate(module));
    if (!machine.exports[ENTRY_POINTS.call]) throw new BasicError('the program has no subprograms to call');
    const { status, lastMessage } = embedding.run(
      machine,
      () => machine.attempt(() => machine.call(ENTRY_POINTS.initialize)) ?? 0,
    );
    if (status !== 0) throw new BasicError(lastMessage);
    return machine;
  };
  // A subprogram keeps nothing between calls, so a machine that is busy, or was left in mid-call, is simply replaced.
  let idle: Machine | undefined = start();

  function call(name: string, ...args: Value[]): CallResult {
    if (typeof name !== 'string') throw new TypeError("the first argument of call must be a subprogram's name");
    const kinds = args.map((value, index) => receivedKind(value, index, name));
    const machine = idle ?? start();
    idle = undefined;
    let values: Value[] | undefined;
    const { status, lastMessage, ...output } = embedding.run(
      machine,
      () => machine.attempt(() => (values = enter(machine, { name, args, kinds }))) ?? machine.call('finishRun'),
    );
    if (status !== 0 || !values)
      // A call from JavaScript has no line to name.
      throw new BasicError(status ? lastMessage.replace(/ in 0$/, '') : `"${name}" stopped the program`, output);
    idle = machine;
    const overflowed = values.findIndex((value) => !isFinite(value));
    if (overflowed >= 0) throw new BasicError(`Overflow in argument ${overflowed + 1} of "${name}"`, output);
    return { values: values.map((value, index) => update(args[index], value)), ...output };
  }

  return {
    call,
    get files() {
      return embedding.files();
    },
  };
}

function receivedKind(value: unknown, index: number, name: string): ValueKind {
  const isStringArray = Array.isArray(value) && value.flat().some((item) => typeof item === 'string');
  if (isStringArray || typeof value === 'function')
    throw new TypeError(
      `${isStringArray ? 'A string array' : 'A function'} cannot be received by subroutine "${name}"`,
    );
  return kindOf(value, `argument ${index + 1} of "${name}"`);
}

/** Makes the call from a frame that stands for JavaScript, and returns the arguments' values afterwards. */
function enter(machine: Machine, { name, args, kinds }: Call): Value[] {
  const frame = machine.call('enterUnit', UNIT_BYTES, 0n);
  const list = machine.call('temporary', args.length * ARGUMENT.size);
  const descriptors = new Map<NumericArray, number>();
  const addresses = args.map((value, index) => {
    let address = list + index * ARGUMENT.size + ARGUMENT.offsets.value;
    if (typeof value === 'object')
      descriptors.set(value, (address = descriptors.get(value) ?? reserve(machine, value)));
    Object.assign(argumentAt(machine, list, index), { kind: ARGUMENT_KINDS.indexOf(kinds[index]), address, value: 0 });
    writeValue(machine, address, value);
    return address;
  });
  if (!machine.call(ENTRY_POINTS.call, machine.temporaryText(name), list, args.length, 0))
    throw new BasicError(`there is no subprogram "${name}"`);
  const values = addresses.map((address, index) => readValue(machine, kinds[index], address));
  for (const address of addresses.filter((_, index) => kinds[index] === 'string'))
    machine.call('free', new DataView(machine.memory.buffer).getInt32(address, true));
  machine.call('leaveUnit', frame);
  return values;
}

/** Allocates a temporary array with the same bounds, and returns the address of its descriptor. */
function reserve(machine: Machine, array: NumericArray): number {
  const width = Array.isArray(array) ? array[0].length : 1;
  const capacity = array.length * width;
  const address = machine.call('temporary', Math.min(ARRAY.size + 8 * capacity, MAX_MEMORY_BYTES));
  Object.assign(viewRecord(ARRAY, machine.memory, address), {
    data: address + ARRAY.size,
    rows: array.length - 1,
    columns: width - 1,
    capacity,
    rank: Array.isArray(array) ? 2 : 1,
  });
  return address;
}

/** Copies a result into the caller's array, as far as it fits. Returns that array, unless the bounds have changed. */
function update(given: Value, result: Value): Value {
  if (typeof given !== 'object' || typeof result !== 'object') return result;
  const rows = rowsOf(result);
  rowsOf(given).forEach((row, index) => row.set(rows[index]?.subarray(0, row.length) ?? []));
  return haveSameBounds(given, result) ? given : result;
}
