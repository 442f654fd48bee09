/** The numbers of WASI preview 1 that the library and the host both use. */
export const WASI_MODULE = 'wasi_snapshot_preview1';

export const Errno = {
  success: 0,
  access: 2,
  again: 6,
  badDescriptor: 8,
  busy: 10,
  quota: 19,
  exists: 20,
  fileTooBig: 22,
  interrupted: 27,
  invalid: 28,
  io: 29,
  isDirectory: 31,
  loop: 32,
  nameTooLong: 37,
  noEntry: 44,
  noSpace: 51,
  notDirectory: 54,
  notEmpty: 55,
  notSupported: 58,
  notPermitted: 63,
  brokenPipe: 64,
  readOnly: 69,
  crossDevice: 75,
  notCapable: 76,
} as const;

/** WASI has no type for a pipe. Hosts call one a `stream`, or `unknown`. */
export const FileType = { unknown: 0, characterDevice: 2, directory: 3, regular: 4, stream: 6 } as const;
export const Clock = { real: 0, monotonic: 1, process: 2 } as const;
export const Right = {
  read: 2,
  seek: 4,
  tell: 32,
  write: 64,
  list: 2 ** 14,
  getSize: 2 ** 21,
  setSize: 2 ** 22,
} as const;
export const OPEN_CREATE = 1;
export const OPEN_FOLDER = 2;
export const FD_APPEND = 1;
export const FOLLOW_LINKS = 1;
export const FILESTAT = { device: 0, inode: 8, type: 16, size: 32, bytes: 64 } as const;
/** An entry of a folder. Its name follows. */
export const DIRENT = { next: 0, nameSize: 16, type: 20, bytes: 24 } as const;
/** For `poll_oneoff`. With its other fields zero, a subscription is to a time from now. */
export const SUBSCRIPTION = { type: 8, clock: 16, fd: 16, timeout: 24, bytes: 48 } as const;
export const EVENT = { type: 10, bytes: 32 } as const;
export const EventType = { clock: 0, read: 1 } as const;
export const FIRST_PREOPEN = 3;

/** Names the file that the picture is written to. */
export const DISPLAY_VARIABLE = 'BASJIT_DISPLAY';
/** Names the file that `LPRINT` adds to. */
export const PRINTER_VARIABLE = 'BASJIT_PRINTER';
/** If it is 1, control codes are sent as they are, even to what the host calls a terminal. */
export const RAW_OUTPUT_VARIABLE = 'BASJIT_RAW_OUTPUT';
/** With a capital letter after it, names the folder of that drive. `.` makes it the drive that the run starts on. */
export const DRIVE_VARIABLE = 'BASJIT_DRIVE_';

/** The fields of `fd_fdstat_get`'s result. */
export const FDSTAT = { type: 0, flags: 2, rights: 8 } as const;
/** What that call says of standard output on wasmer, whatever it really is. */
export const WASMER_OUTPUT = { type: FileType.characterDevice, flags: FD_APPEND, rights: 0x820_00d9 } as const;
