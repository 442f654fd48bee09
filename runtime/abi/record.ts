/** Records in linear memory. One definition gives the offsets to the compiler, the library and the host. */

export type FieldType = 'i32' | 'i64' | 'f64';
export type Fields = Record<string, FieldType>;

/** The memory layout of a record that the compiler, the library and the host agree on. */
export interface RecordLayout<F extends Fields> {
  readonly fields: F;
  readonly offsets: Record<keyof F, number>;
  /** A multiple of 8. */
  readonly size: number;
}

export function record<const F extends Fields>(fields: F): RecordLayout<F> {
  const offsets: Record<string, number> = {};
  let size = 0;
  for (const [name, type] of Object.entries(fields)) {
    const width = type === 'i32' ? 4 : 8;
    offsets[name] = alignUp(size, width);
    size = offsets[name] + width;
  }
  return { fields, offsets: offsets as Record<keyof F, number>, size: alignUp(size, 8) };
}

export function alignUp(size: number, alignment: number): number {
  return Math.ceil(size / alignment) * alignment;
}

/** A live view of the record at `address`. An i64 field reads exactly up to 2^53. */
export function viewRecord<F extends Fields>(
  layout: RecordLayout<F>,
  memory: { readonly buffer: ArrayBufferLike },
  address: number,
): Record<keyof F, number> {
  const view = {};
  // Growing a wasm memory replaces its buffer, so no DataView is kept.
  const bytes = (): DataView => new DataView(memory.buffer);
  for (const [name, type] of Object.entries(layout.fields)) {
    const at = address + layout.offsets[name];
    Object.defineProperty(view, name, {
      get(): number {
        if (type === 'i64') return Number(bytes().getBigInt64(at, true));
        return type === 'i32' ? bytes().getInt32(at, true) : bytes().getFloat64(at, true);
      },
      set(value: number): void {
        if (type === 'i64') bytes().setBigInt64(at, BigInt(value), true);
        else if (type === 'i32') bytes().setInt32(at, value, true);
        else bytes().setFloat64(at, value, true);
      },
    });
  }
  return view as Record<keyof F, number>;
}
