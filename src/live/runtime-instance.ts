/**
 * Dynamic linking, for runs that compile as they go.
 *
 * An ordinary program is linked statically: its module has its own copy of the library, and its own memory. That will
 * not do for direct mode, where each line is compiled when it is typed and must see what earlier lines left:
 *
 *     A = 5           one module
 *     PRINT A         another, which needs the same A, the same heap and the same open files
 *
 * So the whole library is instantiated once, as a `RuntimeInstance`, which owns the memory and the function table. Each
 * piece of BASIC is compiled to a side module that imports them and the library's routines.
 *
 * A side module needs no relocation, because its data is allocated on the instance's heap while it is being lowered,
 * and the addresses become constants in its code. Its own data, such as string constants, is freed when it is disposed
 * of. Variables are in persistent storage instead: blocks that are found by a key such as "variable a", so that every
 * side module gets the same address, and that outlive the module which first asked for them.
 */
import { HOST_MODULE } from '../../runtime/abi/host-calls.js';
import { CONTROL, CONTROL_ADDRESS, type Segment, TERMINAL_ADDRESS } from '../../runtime/abi/layouts.js';
import { PAGE_BYTES } from '../../runtime/abi/limits.js';
import { LIBRARY_MODULE } from '../../runtime/abi/module-format.js';
import { viewRecord } from '../../runtime/abi/record.js';
import { fromBase64 } from '../../runtime/abi/text.js';
import { type Exported, type HostCalls, Machine, type MachineOptions } from '../../runtime/host/machine.js';
import { type System, writeText } from '../../runtime/host/system.js';
import { image } from '../../runtime/library/image.js';
import type { Memory, Program } from '../ir/ir.js';
import { StaticMemory } from '../ir/memory.js';
import { addSettings, type Profile, type Settings, Target } from '../lowering/target.js';

/** Compiles a side module. The driver supplies this, so that a front end can be loaded without Binaryen. */
export type Compile = (program: Program) => Uint8Array;

export interface RuntimeOptions extends MachineOptions {
  readonly compile: Compile;
  readonly profile?: Profile;
  /** Whether to instantiate the variant of the library that has the screen, and lacks the routines of `bulky.ts`. */
  readonly hasScreen?: boolean;
}

/** A compiled module that is linked to a `RuntimeInstance`. */
export interface SideModule {
  readonly exports: Readonly<Record<string, Exported>>;
  /** Frees the module's own data. Its code must not run again. */
  dispose(): void;
}

export class RuntimeInstance {
  readonly machine: Machine;
  readonly control: Record<keyof typeof CONTROL.fields, number>;
  private readonly table = new WebAssembly.Table({ element: 'anyfunc', initial: 0 });
  private readonly persistent = new Map<string, number>();

  constructor(
    system: System,
    settings: Settings,
    private readonly options: RuntimeOptions,
    private readonly hostCalls: HostCalls,
  ) {
    const library = (options.hasScreen ? image.withScreen : image.withoutScreen).module;
    this.machine = new Machine(fromBase64(library), system, options);
    const { memory } = this.machine;
    const statics = new StaticMemory();
    addSettings(statics, settings);
    memory.grow(Math.max(0, Math.ceil((statics.top - memory.buffer.byteLength) / PAGE_BYTES)));
    const tables = Object.entries(image.tables).map(([address, bytes]) => ({
      address: Number(address),
      bytes: fromBase64(bytes),
    }));
    [...tables, ...statics.segments].forEach((segment) => this.write(segment));
    this.control = viewRecord(CONTROL, memory, CONTROL_ADDRESS);
    this.machine.call('openStreams');
  }

  write({ address, bytes }: Segment): void {
    new Uint8Array(this.machine.memory.buffer).set(bytes, address);
  }

  /** Has `lower` fill a new target, then compiles that and instantiates it as a side module. */
  load(lower: (target: Target) => void): SideModule {
    const { profile, compile } = this.options;
    const { memory, dispose } = this.allocation();
    const target = new Target(memory, profile);
    let bytes: Uint8Array;
    try {
      // Lowering calls the library's allocator, which must not be compiled under the compiler's engine settings.
      lower(target);
      bytes = compile(target);
    } catch (error) {
      dispose();
      throw error;
    }
    const imports = {
      [LIBRARY_MODULE]: { ...this.machine.exports, table: this.table } as WebAssembly.ModuleImports,
      [HOST_MODULE]: this.hostCalls,
    };
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes as Uint8Array<ArrayBuffer>), imports);
    return { exports: exports as Record<string, Exported>, dispose };
  }

  /** A `Memory` that allocates on the instance's heap, and a function that frees all of it that is not persistent. */
  allocation(): { memory: Memory; dispose: () => void } {
    const blocks: number[] = [];
    const segments: Segment[] = [];
    const allocate = (bytes: number): number => this.machine.call('allocateZeroed', bytes);
    const reserve = (bytes: number): number => blocks[blocks.push(allocate(bytes)) - 1];
    const memory: Memory = {
      segments,
      reserve,
      constant: (bytes) => segments[segments.push({ address: reserve(bytes.length), bytes }) - 1].address,
      persistent: (key, bytes) => {
        if (!this.persistent.has(key)) this.persistent.set(key, allocate(bytes));
        return this.persistent.get(key) as number;
      },
      reserveTableIndex: () => this.table.grow(1),
    };
    return { memory, dispose: () => blocks.splice(0).forEach((block) => this.machine.call('free', block)) };
  }

  /** The persistent storage whose keys start with `prefix`, as (key, address). */
  persistentUnder(prefix: string): [string, number][] {
    return [...this.persistent].filter(([key]) => key.startsWith(prefix));
  }

  /** Zeroes the first `bytes` of each persistent block whose key starts with `prefix`. */
  zero(prefix: string, bytes: number): void {
    for (const [, address] of this.persistentUnder(prefix)) this.write({ address, bytes: new Uint8Array(bytes) });
  }

  /** Frees a persistent block. No side module that uses it may run again. */
  discard(key: string): void {
    this.machine.call('free', this.persistent.get(key) ?? 0);
    this.persistent.delete(key);
  }

  /** Writes to a standard stream, after all that the program has printed. */
  say(fd: 1 | 2, text: string): void {
    if (this.control.tidyLines) this.machine.call('endLine', TERMINAL_ADDRESS);
    this.flush();
    writeText(this.machine.system.streams, fd, text);
  }

  flush(): void {
    this.machine.call('flushStream', TERMINAL_ADDRESS);
  }
}
