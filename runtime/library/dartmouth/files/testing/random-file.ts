/** Version 1 of the random-access file, written from `docs/formats.md` and none of the library's constants. */

export function header({ version = 1, kind, margin, count }) {
  const bytes = Buffer.concat([Buffer.from('\x89BASJIT\n', 'latin1'), Buffer.alloc(8)]);
  bytes.writeUInt8(version, 8);
  bytes.writeUInt8(kind, 9);
  bytes.writeUInt16LE(margin, 10);
  bytes.writeUInt32LE(count, 12);
  return bytes;
}

export function numericFile(numbers, changes = {}) {
  const records = Buffer.alloc(8 * numbers.length);
  numbers.forEach((number, index) => records.writeDoubleLE(number, 8 * index));
  return Buffer.concat([header({ kind: 1, margin: 1, count: numbers.length, ...changes }), records]);
}

export function stringFile(strings, margin) {
  const records = strings.map((text) => {
    const record = Buffer.alloc(2 + 2 * margin);
    record.writeUInt16LE(text.length);
    record.write(text, 2, 'utf16le');
    return record;
  });
  return Buffer.concat([header({ kind: 3, margin, count: strings.length }), ...records]);
}
