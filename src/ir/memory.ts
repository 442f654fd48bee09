import type { Segment } from '../../runtime/abi/layouts.js';
import { alignUp } from '../../runtime/abi/record.js';
import { image } from '../../runtime/library/image.js';
import type { Memory } from './ir.js';

/** The static data of a standalone module, which is laid out after the library's. */
export class StaticMemory implements Memory {
  readonly segments: Segment[] = [];
  top = image.end;
  private slots = 0;
  private readonly named = new Map<string, number>();

  reserve(bytes: number): number {
    // Arrays start on a cache line.
    const address = alignUp(this.top, bytes >= 256 ? 64 : 8);
    this.top = address + bytes;
    return address;
  }

  constant(bytes: Uint8Array): number {
    const address = this.reserve(bytes.length);
    this.segments.push({ address, bytes });
    return address;
  }

  persistent(key: string, bytes: number): number {
    const address = this.named.get(key) ?? this.reserve(bytes);
    this.named.set(key, address);
    return address;
  }

  reserveTableIndex(): number {
    return this.slots++;
  }
}
