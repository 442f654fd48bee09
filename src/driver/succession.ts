/**
 * Carries a run from one program to its successor, the program that CHAIN or RUN names. Each program is a module with
 * its own memory, so the library's state and the heap are copied from the old memory to the new.
 */
import { CONTROL, CONTROL_ADDRESS } from '../../runtime/abi/layouts.js';
import { PAGE_BYTES } from '../../runtime/abi/limits.js';
import { viewRecord } from '../../runtime/abi/record.js';
import { SUCCESSION_HEAP_START } from '../../runtime/abi/successor.js';
import type { Machine, SuccessorRequest } from '../../runtime/host/machine.js';
import { NoRoomError } from '../../runtime/host/module-file.js';
import { image } from '../../runtime/library/image.js';
import type { Analysis, Successor } from '../dialects/front-end.js';
import { aboutFile, type Diagnostic, isError } from '../source/diagnostic.js';
import { firstSource } from '../source/find.js';

export class Succession {
  private readonly seen = new Set<string>();

  constructor(
    private readonly machine: Machine,
    public current: Analysis,
  ) {}

  /** Reads and checks the successor, and returns it unless it has an error. A file's warnings come only once. */
  find({ file, ...request }: SuccessorRequest): { successor?: Successor; diagnostics: readonly Diagnostic[] } {
    const source =
      firstSource(this.machine.system.files, [file]) ?? aboutFile(file, 'error', 'unreadable-file', 'It is not a file');
    if (!('contents' in source)) return { diagnostics: [source] };
    const successor = this.current.successor?.(source, request) as Successor;
    const { diagnostics } = successor.analysis;
    if (diagnostics.some(isError)) return { diagnostics };
    const isNew = this.seen.size < this.seen.add(file).size;
    this.current = successor.analysis;
    return { successor, diagnostics: isNew ? diagnostics.filter((each) => each.file === file) : [] };
  }

  /** Loads the successor's module into the machine, and copies the run's state into its memory. */
  enter(bytes: Uint8Array): void {
    const { machine } = this;
    const old = new Uint8Array(machine.memory.buffer);
    const { heapTop } = viewRecord(CONTROL, machine.memory, CONTROL_ADDRESS);
    machine.load(bytes);
    const { memory } = machine;
    const control = viewRecord(CONTROL, memory, CONTROL_ADDRESS);
    if (control.heapTop > SUCCESSION_HEAP_START)
      throw new NoRoomError(`Out of room: "${this.current.file}" is too large to go on to`);
    control.heapTop = heapTop;
    memory.grow(Math.max(0, Math.ceil((heapTop - memory.buffer.byteLength) / PAGE_BYTES)));
    const fresh = new Uint8Array(memory.buffer);
    // A module has only the library's tables that it needs, and zeros for the others, so only zeros are replaced.
    for (let address = CONTROL_ADDRESS + CONTROL.size; address < image.end; address++) fresh[address] ||= old[address];
    fresh.set(old.subarray(SUCCESSION_HEAP_START, heapTop), SUCCESSION_HEAP_START);
  }
}
