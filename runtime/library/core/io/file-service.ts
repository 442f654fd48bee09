/** The library's end of `abi/file-service.ts`: requests for locks and the like. Each request returns an `Errno`. */
import {
  FILE_REQUEST,
  FILE_SERVICE_DESCRIPTOR,
  FileRequest,
  LockScope,
  Permission,
} from '../../../abi/file-service.js';
import { type F64, f64, give, type I32, i32, routine, staticBytes, view } from '../../builder/index.js';
import { oneVector, wasi } from './wasi.js';

const address = staticBytes(FILE_REQUEST.size);

const send = routine(
  { request: i32, fd: i32, scope: i32, uses: i32, denies: i32, from: f64, to: f64 },
  i32,
  (fields) => {
    Object.assign(view(FILE_REQUEST, address), fields);
    give(wasi.write({ fd: FILE_SERVICE_DESCRIPTOR, ...oneVector(address, FILE_REQUEST.size) }));
  },
);

/** The defaults describe an exclusive lock on all of a file's bytes. */
interface Terms {
  readonly scope?: number;
  readonly uses?: I32 | number;
  readonly denies?: I32 | number;
  readonly from?: F64 | number;
  readonly to?: F64 | number;
}

export function askHost(request: keyof typeof FileRequest, fd: I32, terms: Terms = {}): I32 {
  const { scope = LockScope.bytes, uses = Permission.both, denies = Permission.both, from = 0, to = Infinity } = terms;
  return send({ request: FileRequest[request], fd, scope, uses, denies, from, to });
}

/** Runs `action` while no other run can append to the file, if the host has locks. */
export function whileAppendingAlone(fd: I32, action: () => void): void {
  askHost('lock', fd, { scope: LockScope.appending });
  action();
  askHost('unlock', fd, { scope: LockScope.appending });
}
