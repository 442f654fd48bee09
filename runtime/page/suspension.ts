import { CONTROL, CONTROL_ADDRESS } from '../abi/layouts.js';
import { PAGE_BYTES } from '../abi/limits.js';
import { alignUp, viewRecord } from '../abi/record.js';
import type { Machine } from '../host/machine.js';

/** Several times the engine's own stack, which holds the same frames. */
const STACK_BYTES = 16 * 2 ** 20;
const HEADER_BYTES = 8;

/**
 * A program that is waiting for a reply or a key. A worker gets messages only when its stack is empty, so the module
 * has been through Binaryen's asyncify pass, which lets it save its stack, return, and later go on. The saved stack
 * lies above the heap, which cannot grow meanwhile.
 */
export class Suspension {
  private readonly address: number;
  private end = 0;

  /** Call this inside an import. It makes the program return to its caller as soon as the import returns. */
  constructor(private readonly machine: Machine) {
    const { memory } = machine;
    this.address = alignUp(viewRecord(CONTROL, memory, CONTROL_ADDRESS).heapTop, 8);
    memory.grow(Math.max(0, Math.ceil((this.address + STACK_BYTES - memory.buffer.byteLength) / PAGE_BYTES)));
    this.header().set([this.address + HEADER_BYTES, this.address + STACK_BYTES]);
    machine.call('asyncify_start_unwind', this.address);
  }

  /** Makes the next call of the program go straight back to the import. */
  prepareToResume(): void {
    this.machine.call('asyncify_stop_unwind');
    [this.end] = this.header();
    this.machine.call('asyncify_start_rewind', this.address);
  }

  /** Call this inside the import again. It clears the saved stack, since the heap expects zeros above its top. */
  resume(): void {
    this.machine.call('asyncify_stop_rewind');
    new Uint8Array(this.machine.memory.buffer).fill(0, this.address, this.end);
  }

  private header(): Int32Array {
    return new Int32Array(this.machine.memory.buffer, this.address, 2);
  }
}
