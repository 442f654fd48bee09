import { HOST_CALLS, type HostCall } from '../../runtime/abi/host-calls.js';
import { image } from '../../runtime/library/image.js';
import type * as library from '../../runtime/library/index.js';
import type { Type } from './ir.js';

/** What compiled code can call besides itself: the library, and the few things only a host can do. */
export type Routine = keyof typeof library | HostCall;

export interface Signature {
  readonly parameters: readonly Type[];
  readonly result: Type;
  /** Whether it can raise a fault, and so needs to know the line. */
  readonly fallible: boolean;
  /** Whether it leaves temporaries for its caller to release. */
  readonly temporaries: boolean;
}

export function isHostCall(routine: Routine): routine is HostCall {
  return routine in HOST_CALLS;
}

export function signatureOf(routine: Routine): Signature {
  return isHostCall(routine) ? { ...HOST_CALLS[routine], fallible: true, temporaries: false } : image.routines[routine];
}
