/** Instantiates a compiled module on a `System`, runs it, and turns whatever ends it into an exit status. */
import { faultCode } from '../abi/faults.js';
import { HOST_MODULE, type HostCall, SHARE_TASKS } from '../abi/host-calls.js';
import { SHARED, SHARED_ADDRESS, STRING } from '../abi/layouts.js';
import { MAX_MEMORY_BYTES, PAGE_BYTES } from '../abi/limits.js';
import { ENTRY_POINTS } from '../abi/module-format.js';
import { viewRecord } from '../abi/record.js';
import { SCREEN_ROUTINE } from '../abi/microsoft/screen.js';
import { SUCCESSOR, SUCCESSOR_ROUTINE } from '../abi/successor.js';
import { decodeText, encodeText } from '../abi/text.js';
import { WASI_MODULE } from '../abi/wasi.js';
import { ModuleError, NoRoomError, sharesTasks, withMemoryLimit, withSharedMemory } from './module-file.js';
import { Screen } from './screen.js';
import { type System, writeText } from './system.js';
import { createWasi, Exit } from './wasi.js';

export interface MachineOptions {
  /** Whether replies that do not come from a terminal are copied to the output. */
  readonly echo?: boolean;
  /** In bytes. */
  readonly memoryLimit?: number;
  /** Without a thread pool, the module does all its tasks itself. */
  readonly threadPool?: ThreadPool;
}

/** The threads that serve the host call `SHARE_TASKS`. */
export interface ThreadPool {
  readonly threads: number;
  share(memory: WebAssembly.Memory, kind: number, count: number, work: number): void;
}

/** A program's request to go on with another, as `CHAIN` makes. See `SUCCESSOR`. */
export interface SuccessorRequest {
  readonly file: string;
  readonly terms: string;
  readonly line: number;
}

export type HostCalls = Partial<Record<HostCall, (...args: never[]) => unknown>>;
export type Exported = (...args: (number | bigint)[]) => number;

/** An instance of a module that has the library in it, connected to a system. */
export class Machine {
  memory!: WebAssembly.Memory;
  exports!: Readonly<Record<string, Exported | undefined>>;
  shared!: Record<keyof typeof SHARED.fields, number>;
  screen: Screen | undefined;
  private readonly imports: WebAssembly.Imports;
  private utcOffset?: number;

  constructor(
    bytes: Uint8Array,
    readonly system: System,
    private readonly options: MachineOptions,
    hostCalls: HostCalls = {},
  ) {
    const share = (kind: number, count: number, work: number): void =>
      options.threadPool?.share(this.memory, kind, count, work);
    this.imports = {
      [WASI_MODULE]: createWasi(system, this),
      [HOST_MODULE]: { ...hostCalls, [SHARE_TASKS]: share },
    };
    this.load(bytes);
  }

  /** Instantiates a module, which replaces any earlier one. Open files stay open. */
  load(bytes: Uint8Array): void {
    const { imports, system } = this;
    const { echo = false, memoryLimit } = this.options;
    const threadPool = this.options.threadPool && sharesTasks(bytes) ? this.options.threadPool : undefined;
    const limited = memoryLimit === undefined ? bytes : withMemoryLimit(bytes, memoryLimit);
    const code = threadPool ? withSharedMemory(limited) : limited;
    try {
      const module = new WebAssembly.Module(code as Uint8Array<ArrayBuffer>);
      this.exports = new WebAssembly.Instance(module, imports).exports as Record<string, Exported>;
    } catch (error) {
      if (error instanceof RangeError)
        throw new NoRoomError('Out of room: the system cannot give the program the memory that its arrays need');
      throw new ModuleError(`the module cannot be started: ${(error as Error).message}`);
    }
    this.memory = this.exports.memory as unknown as WebAssembly.Memory;
    this.shared = viewRecord(SHARED, this.memory, SHARED_ADDRESS);
    this.shared.echo = Number(echo);
    this.shared.threads = threadPool?.threads ?? 0;
    this.shared.finishesFiles = 1;
    this.shared.pageLimit = Math.ceil(Math.min(memoryLimit ?? 0, MAX_MEMORY_BYTES) / PAGE_BYTES);
    this.shared.hasNodeStack = Number(system.hasNodeStack ?? false);
    this.screen = this.exports[SCREEN_ROUTINE] && new Screen(this.memory, this.call(SCREEN_ROUTINE), system.viewer);
  }

  /** Looking up the time zone is slow, so it is done only once the program asks for the time of day. */
  supplyTimeZone(): void {
    this.shared.utcOffset = this.utcOffset ??= -60 * new Date().getTimezoneOffset();
  }

  call(name: string, ...args: (number | bigint)[]): number {
    const exported = this.exports[name];
    if (!exported) throw new ModuleError(`the module does not export "${name}"`);
    return exported(...args);
  }

  /** Runs the main program, and returns its exit status. */
  runMain(): number {
    return this.attempt(() => this.call(ENTRY_POINTS.start)) ?? 0;
  }

  /** If the main program has returned in order to go on with another, returns that request and clears it. */
  takeRequest(): SuccessorRequest | undefined {
    const request = this.exports[SUCCESSOR_ROUTINE] && viewRecord(SUCCESSOR, this.memory, this.call(SUCCESSOR_ROUTINE));
    if (!request?.file) return undefined;
    const [file, terms] = [request.file, request.terms].map((text) => this.readText(BigInt(text)));
    request.file = 0;
    return { file, terms, line: request.line };
  }

  /** Runs compiled code. Returns the exit status if the program ended, and undefined if the code just returned. */
  attempt(code: () => unknown): number | undefined {
    try {
      code();
      return undefined;
    } catch (error) {
      return this.statusAfter(error);
    }
  }

  /** The exit status of a program that has ended by throwing. An error that is not the program's doing is rethrown. */
  statusAfter(error: unknown): number {
    if (error instanceof Exit) return error.status;
    // Frames can be so large that the engine's stack ends before the limit on calls does.
    if (error instanceof RangeError && /stack/i.test(error.message))
      return this.attempt(() => this.call('raiseFault', faultCode('callsTooDeep'))) ?? this.finish(1);
    if (!(error instanceof WebAssembly.RuntimeError)) throw error;
    this.finish(1);
    writeText(
      this.system.streams,
      2,
      `basjit: internal error after line ${this.shared.line}; please report it, with the program\n`,
    );
    return 1;
  }

  /** The message for a run that has been stopped after `seconds`. */
  timeUpMessage(seconds: number | undefined): string {
    const { line } = this.shared;
    return `Time up: the program has run for its time limit of ${seconds} s${line > 0 ? `, and was last seen in line ${line}` : ''}`;
  }

  /** Closes the files and flushes the output, which a run that was cut short has not done itself. */
  finish(status: number): number {
    try {
      this.call('finishRun');
    } catch (error) {
      if (!(error instanceof Exit || error instanceof WebAssembly.RuntimeError)) throw error;
    }
    return status;
  }

  /** The text of a string value. */
  readText(text: bigint): string {
    return decodeText(new Uint16Array(this.memory.buffer, Number(text & 0xffffffffn), Number(text >> 32n)));
  }

  /** The text of the string variable at `address`. */
  readString(address: number): string {
    const memory = new DataView(this.memory.buffer);
    const block = memory.getInt32(address, true);
    return decodeText(new Uint16Array(memory.buffer, block + STRING.size, memory.getInt32(block, true)));
  }

  /** Copies a text into a temporary string. Returns 0 if the allocation raised a fault inside a subprogram. */
  temporaryText(text: string): bigint {
    const characters = encodeText(text);
    const address = this.call('temporary', characters.byteLength);
    if (!address) return 0n;
    new Uint16Array(this.memory.buffer, address).set(characters);
    return BigInt(address) | (BigInt(characters.length) << 32n);
  }
}
