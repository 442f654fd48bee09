/** Turns the options of the API's `run` and `load` into a system for the program, and runs code within their limits. */
import { DRIVE_VARIABLE, RAW_OUTPUT_VARIABLE } from '../abi/wasi.js';
import { type HostCalls, Machine } from '../host/machine.js';
import { memoryFiles, normalizedPath, reader } from '../host/memory-system.js';
import { ModuleError, NoRoomError } from '../host/module-file.js';
import type { System } from '../host/system.js';
import { callJavaScript } from './call-javascript.js';
import type { FileStore, Platform } from './platform.js';
import { LimitReached, Transcript } from './transcript.js';
import { BasicError, type Output, type RunOptions, type RunResult } from './types.js';

interface Outcome extends Output {
  readonly status: number;
  readonly lastMessage: string;
}

/** Thrown through a program whose time is up. */
export class TimeUp extends LimitReached {}

/** The input, output, files and functions that an embedder's options give a program. */
export class Embedding {
  readonly system: System & { readonly files: FileStore };
  private readonly entries: Map<string, Uint8Array>;
  private transcript: Transcript;

  constructor(
    private readonly platform: Platform,
    readonly options: RunOptions,
  ) {
    const { input = '', args = [], files, directories, drives = {}, memoryLimit } = options;
    if (files && directories) throw new TypeError('give the option "files" or "directories", not both');
    this.entries = new Map(
      Object.entries(files ?? {}).map(([name, contents]) => [normalizedPath(name), bytesOf(contents)]),
    );
    this.transcript = new Transcript(options);
    const roots = Object.entries(drives).map(([letter, folder]) => [letter, normalizedPath(folder)]);
    this.system = {
      streams: {
        read: reader(piecesOf(input)),
        write: (fd, bytes) => this.transcript.write(fd, bytes),
        // Claiming to be a terminal makes each `print` arrive at once, and not only when a buffer is full.
        isTerminal: (fd) => fd === 1 && options.onOutput !== undefined,
      },
      files: directories
        ? platform.realFiles(directories)
        : {
            ...memoryFiles(
              this.entries,
              memoryLimit,
              roots.map(([, root]) => root),
            ),
            replace: (path, text) => void this.entries.set(normalizedPath(path), bytesOf(text)),
          },
      args: ['basic', ...args],
      // Raw output gives the embedder every character, although `onOutput` claims to be a terminal.
      environment: {
        ...Object.fromEntries(roots.map(([letter, root]) => [DRIVE_VARIABLE + letter, root || '.'])),
        ...(options.onOutput && { [RAW_OUTPUT_VARIABLE]: '1' }),
      },
      hasNodeStack: platform.hasNodeStack,
    };
  }

  /** Returns copies of the files in memory, since the program may go on to change them. */
  files(): Record<string, Uint8Array> {
    return Object.fromEntries([...this.entries].map(([name, bytes]) => [name, new Uint8Array(bytes)]));
  }

  /** Makes a call to one of the embedder's functions, and says whether there was one of that name. */
  readonly callEmbedder = (machine: Machine, name: string, list: number, count: number): boolean => {
    const { subs = {} } = this.options;
    if (!Object.hasOwn(subs, name)) return false;
    callJavaScript(machine, { name, sub: subs[name], list, count });
    return true;
  };

  instantiate(module: Uint8Array): Machine {
    const hostCalls: HostCalls = {
      callExternal: (name: bigint, _caller: bigint, list: number, count: number) =>
        Number(this.callEmbedder(machine, machine.readText(name).trimEnd(), list, count)),
    };
    const machine: Machine = new Machine(module, this.system, this.options, hostCalls);
    return machine;
  }

  /**
   * Calls `start`, which makes a machine, under the engine's settings for a run. The engine may choose a module's tier
   * as it compiles it.
   */
  starting<T>(start: () => T): T {
    try {
      return this.platform.execute(start, undefined) as T;
    } catch (error) {
      throw error instanceof ModuleError ? Object.assign(new BasicError(error.message), { cause: error }) : error;
    }
  }

  /** Starts a main program, and runs it to its end. */
  runProgram(start: () => { machine: Machine; run(): number }, grace = 0): RunResult {
    let program;
    try {
      program = this.starting(start);
    } catch (error) {
      if (error instanceof BasicError && error.cause instanceof NoRoomError)
        return this.refuse(1, `${error.message}\n`);
      throw error;
    }
    const { status, stdout, stderr } = this.run(program.machine, program.run, grace);
    return { status, stdout, stderr, files: this.files() };
  }

  /** The result of a program that could not be started. */
  refuse(status: number, message: string): RunResult {
    const transcript = new Transcript(this.options);
    transcript.add(2, message);
    return { status, ...transcript.end(), files: this.files() };
  }

  /**
   * Runs code that returns an exit status, within the limits. However the code ends, the files are closed and the
   * output is sent. `grace` is how many seconds past the time limit the code has, to stop by itself.
   */
  run(machine: Machine, code: () => number, grace = 0): Outcome {
    const { timeLimit } = this.options;
    const outer = this.transcript;
    const transcript = (this.transcript = new Transcript(this.options));
    let status = 1;
    let limit: string | undefined;
    try {
      try {
        const outcome = this.platform.execute(code, timeLimit && timeLimit + grace);
        if (outcome === 'timeUp') throw new TimeUp();
        status = outcome;
      } finally {
        machine.finish(status);
      }
    } catch (error) {
      if (!(error instanceof LimitReached || error instanceof NoRoomError)) throw error;
      limit = error instanceof TimeUp ? machine.timeUpMessage(timeLimit) : error.message;
    } finally {
      this.transcript = outer;
    }
    if (limit) transcript.add(2, `${limit}\n`);
    return { status: limit ? 1 : status, ...transcript.end(), lastMessage: transcript.lastMessage };
  }
}

const bytesOf = (contents: string | Uint8Array): Uint8Array =>
  typeof contents === 'string' ? new TextEncoder().encode(contents) : contents;

function piecesOf(input: NonNullable<RunOptions['input']>): () => Uint8Array | undefined {
  if (typeof input !== 'function') {
    const pieces = [bytesOf(input)];
    return () => pieces.pop();
  }
  return () => {
    const line: unknown = input();
    if (line === undefined || line === null) return undefined;
    if (typeof line !== 'string') throw new TypeError('the "input" function must return a string, or undefined');
    return bytesOf(line.endsWith('\n') ? line : `${line}\n`);
  };
}
