import type { FastPath } from '../../runtime/abi/fast-path.js';
import { HOST_CALLS, type HostCall } from '../../runtime/abi/host-calls.js';
import { image } from '../../runtime/library/image.js';
import type * as library from '../../runtime/library/index.js';
import type * as screenLibrary from '../../runtime/library/microsoft/screen/index.js';
import type { Type } from './ir.js';

/** What compiled code can call besides itself: the library, and the few things only a host can do. */
export type Routine = keyof typeof library | keyof typeof screenLibrary | HostCall;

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

/** A program that calls such a routine is linked with the library's other edition. */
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

/** The same arguments give the same result. Apart from reporting a fault, they touch nothing that a program can see. */
const MATHEMATICAL = new Set<Routine | undefined>([
  ...(['sine', 'cosine', 'tangent', 'cotangent', 'arctangent', 'exponential', 'logarithm', 'commonLogarithm'] as const),
  ...([
    'power',
    'singleSine',
    'singleTangent',
    'singleArctangent',
    'singleExponential',
    'singleLogarithm',
    'singlePower',
    'singleMultipliedPower',
    'singleCosine',
    'overflowed',
    'dividedByZero',
    'unusualQuotient',
    'unusualRoot',
    'gwNearestSingle',
  ] as const),
]);
export const isMathematical = (routine: Routine | undefined): boolean => MATHEMATICAL.has(routine);

const ASSIGNING = new Set<Routine | undefined>([
  ...(['assignString', 'appendString', 'spliceString'] as const),
  ...(['gwAssign', 'gwAppend', 'gwSplice', 'gwOverwrite', 'gwJustify'] as const),
]);
/** Whether it changes the characters of a string variable. */
export const changesText = (routine: Routine | undefined): boolean => ASSIGNING.has(routine);

const TEXTUAL = new Set<Routine | undefined>([
  ...ASSIGNING,
  ...(['concatenate', 'snapshot', 'compareStrings', 'position', 'numericValue', 'releaseTemporaries'] as const),
  ...(['gwRepeat', 'gwFind', 'gwValue', 'gwValueRank', 'gwNumberText'] as const),
]);
/** Whether it touches nothing but strings. */
export const isTextual = (routine: Routine | undefined): boolean => TEXTUAL.has(routine);
