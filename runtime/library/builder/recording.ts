/**
 * Records a routine's fast path as a list of steps, from which the optimizer builds IR. The fast path is written like
 * any other library code, but it is run against a stand-in for Binaryen's module that only notes each call.
 */
import type binaryen from '#binaryen';
import type { FastPath, Step } from '../../abi/fast-path.js';
import { FunctionContext, inside, type Needs } from './context.js';
import { staticMemory } from './memory.js';
import type { Definition } from './routine.js';

interface Written {
  readonly name: string;
  readonly args: readonly (Written | number)[];
}

/** Stands in for a module: `m.f64.add(a, b)` returns `{ name: 'f64.add', args: [a, b] }`. */
const recorder = (name = ''): unknown =>
  new Proxy(() => undefined, {
    get: (_, key) => recorder(`${name}${name && '.'}${String(key)}`),
    apply: (_, __, args: Written['args']): Written => ({ name, args }),
  });

/** Finds the local that an operand reads. In `toSingle` the read is nested inside a demotion. */
const localIn = ({ args: [first] }: Written): number => (typeof first === 'object' ? localIn(first) : first);

/** Records a routine's fast path, if it has one, and adds the tables that the fast path reads to `needs`. */
export function record({ parameters, fastPath }: Definition, needs: Needs): FastPath | undefined {
  if (!fastPath) return undefined;
  const context = new FunctionContext(recorder() as binaryen.Module, undefined, () => {
    throw new Error('a fast path calls nothing');
  });
  const received = Object.entries(parameters).map(([key, kind]) => [key, kind.wrap(context.addLocal(kind.type))]);
  let results: number[] = [];
  let statements: Written[] = [];
  inside(context, () => {
    const { holds, value } = fastPath(Object.fromEntries(received) as never);
    [results, statements] = [[holds.local, value.local], context.statements as unknown as Written[]];
  });
  for (const address of context.needs.tables) needs.tables.add(address);

  // Each statement sets the next local, so a step's number is that of its local.
  const steps: Step[] = [];
  for (const { name: statement, args } of statements) {
    if (statement !== 'local.set' || args[0] !== received.length + steps.length)
      throw new Error('a fast path is straight-line code');
    const { name, args: parts } = args[1] as Written;
    const operands = parts.flatMap((part) => (typeof part === 'object' ? localIn(part) : []));
    const number = parts.find((part) => typeof part !== 'object');
    const [source, , address] = steps[operands[0] - received.length] ?? [];
    const pooled = name === 'f64.load' && source === 'i32.const' && staticMemory.tables.get(address as number);
    if (pooled) steps.push(['f64.const', [], new DataView(pooled.buffer, pooled.byteOffset).getFloat64(0, true)]);
    else steps.push(number === undefined ? [name, operands] : [name, operands, Number(number)]);
  }
  return { steps, holds: results[0], value: results[1] };
}
