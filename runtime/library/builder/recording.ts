import type binaryen from '#binaryen';
import type { FastPath, Step } from '../../abi/fast-path.js';
import { FunctionContext, inside, type Needs } from './context.js';
import { staticMemory } from './memory.js';
import type { Definition } from './routine.js';

interface Written {
  readonly name: string;
  readonly args: readonly (Written | number)[];
}

/** Stands in for a module: `m.f64.add(a, b)` gives what was written. */
const recorder = (name = ''): unknown =>
  new Proxy(() => undefined, {
    get: (_, key) => recorder(`${name}${name && '.'}${String(key)}`),
    apply: (_, __, args: Written['args']): Written => ({ name, args }),
  });

/** An operand is a local, or in `toSingle` a local that is demoted. */
const localIn = ({ args: [first] }: Written): number => (typeof first === 'object' ? localIn(first) : first);

/** Writes down a routine's shortcut, and adds the tables that it reads to `needs`. */
export function record({ parameters, fastPath }: Definition, needs: Needs): FastPath | undefined {
  if (!fastPath) return undefined;
  const context = new FunctionContext(recorder() as binaryen.Module, undefined, () => {
    throw new Error('a shortcut calls nothing');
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
      throw new Error('a shortcut is straight code');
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
