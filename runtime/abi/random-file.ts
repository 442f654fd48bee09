/** The header of a random-access file. `docs/formats.md` describes the format. */
export const RANDOM_FILE = {
  magic: [0x89, 0x42, 0x41, 0x53, 0x4a, 0x49, 0x54, 0x0a],
  version: 1,
  versionOffset: 8,
  kindOffset: 9,
  marginOffset: 10,
  countOffset: 12,
  headerBytes: 16,
} as const;

export const RecordKind = { single: 1, extended: 2, string: 3 } as const;
