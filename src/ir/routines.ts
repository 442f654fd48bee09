/** What the compiler knows of the routines that it can call, from the summaries in the library's image. */
import type { FastPath } from '../../runtime/abi/fast-path.js';
import { HOST_CALLS, type HostCall } from '../../runtime/abi/host-calls.js';
import type { Effects } from '../../runtime/library/builder/index.js';
import { image } from '../../runtime/library/image.js';
import type * as library from '../../runtime/library/index.js';
import type * as screenLibrary from '../../runtime/library/microsoft/screen/index.js';
import type { Type } from './types.js';

/** What compiled code can call besides itself: the library, and the few things only a host can do. */
export type Routine = keyof typeof library | keyof typeof screenLibrary | HostCall;

export interface Signature {
  readonly parameters: readonly Type[];
  readonly result: Type;
  /** Whether the routine can raise a fault, and so needs to know the line. */
  readonly fallible: boolean;
  /** Whether the routine leaves temporaries for its caller to release. */
  readonly temporaries: boolean;
}

export function isHostCall(routine: Routine): routine is HostCall {
  return routine in HOST_CALLS;
}

/** A program that calls such a routine is linked with the variant of the library that has GW-BASIC's screen. */
export const needsScreen = (routine: Routine): boolean => !isHostCall(routine) && !!image.routines[routine].needsScreen;

export function fastPathOf(routine: Routine): FastPath | undefined {
  const json = isHostCall(routine) ? undefined : image.routines[routine].fastPath;
  return json === undefined ? undefined : (JSON.parse(json) as FastPath);
}

export function signatureOf(routine: Routine): Signature {
  return isHostCall(routine)
    ? { ...HOST_CALLS[routine], fallible: true, temporaries: false }
    : (image.routines[routine] as Signature);
}

/** A host call is not in the image, and so has no declaration. `withEffects` in the library says what each promises. */
const effectsOf = (routine: Routine | undefined): Effects | undefined => routine && image.routines[routine]?.effects;

/** Whether the same arguments give the same result, and the routine's only other effect is to report a fault. */
export const isMathematical = (routine: Routine | undefined): boolean => effectsOf(routine) === 'mathematical';

/** Whether the routine changes the characters of a string variable. */
export const changesText = (routine: Routine | undefined): boolean => effectsOf(routine) === 'changesText';

/** Whether the routine touches nothing but strings. That includes each one that `changesText`. */
export function isTextual(routine: Routine | undefined): boolean {
  const effects = effectsOf(routine);
  return effects === 'textual' || effects === 'changesText';
}

/** Whether an instruction may run other code of the program, as a call of the host can. */
export const runsOtherCode = ({ op, routine }: { op: string; routine?: Routine }): boolean =>
  op === 'invoke' || (op === 'call' && !!routine && isHostCall(routine));
