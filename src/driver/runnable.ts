import { Machine, type MachineOptions } from '../../runtime/host/machine.js';
import type { System } from '../../runtime/host/system.js';

/** A program that is ready to go. */
export interface Runnable {
  readonly machine: Machine;
  /** Returns the exit status, which the caller passes to `machine.finish`. */
  run(): number;
}

export function fromModule(bytes: Uint8Array, system: System, options: MachineOptions): Runnable {
  const machine = new Machine(bytes, system, options, { callExternal: () => 0 });
  return { machine, run: () => machine.runMain() };
}
