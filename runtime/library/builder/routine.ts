/** Defining routines, and calling one from another. */
import binaryen from 'binaryen';
import { CONTROL, CONTROL_ADDRESS } from '../../abi/layouts.js';
import { append, context, type TypeName } from './context.js';
import { give, when } from './control.js';
import { view } from './memory.js';
import type { F64, I32, Kind, Value } from './values.js';

interface AnyKind {
  readonly type: TypeName;
  wrap(local: number): Value;
}
type Parameters = Record<string, AnyKind>;
type ValueOf<K> = K extends { wrap(local: number): infer T } ? T : never;
type Received<P extends Parameters> = { [Name in keyof P]: ValueOf<P[Name]> };
type Passed<P extends Parameters> = { [Name in keyof P]: ValueOf<P[Name]> | number };

/** What the assembler needs to know of a routine. */
export interface Definition {
  readonly parameters: Parameters;
  readonly result: TypeName | undefined;
  /** Absent for an import. */
  readonly body?: (received: never) => void;
  readonly imported?: { module: string; name: string };
  fastPath?: (received: never) => FastResult;
  /** Absent if the routine may do anything. */
  effects?: Effects;
}

/** A limit on what a routine does. `withEffects` says what each promises. */
export type Effects = 'mathematical' | 'textual' | 'changesText';

/** The outcome of a fast path: `value` is the routine's result wherever the condition `holds`. */
export interface FastResult {
  readonly holds: I32;
  readonly value: F64;
}

/** A wasm function. Calling it from another routine, with its arguments by name, emits a call. */
export type Routine<P extends Parameters, R> = ((passed: Passed<P>) => R) & { readonly definition: Definition };
type Result<K> = K extends AnyKind ? ValueOf<K> : void;

/** The result of a routine that has none. */
export const none = undefined;

/** Defines a wasm function. Its `body` is assembled only if an exported routine reaches it. */
export function routine<P extends Parameters, K extends AnyKind | undefined>(
  parameters: P,
  result: K,
  body: (received: Received<P>) => void,
): Routine<P, Result<K>> {
  return callable({ parameters, result: result?.type, body }, result);
}

/**
 * Attaches a fast path that the optimizer may inline in place of a call: see `FastPath`. It must be straight-line code
 * with no calls, and must agree with the routine bit for bit wherever its condition holds.
 */
export function withFastPath<P extends Parameters, R>(
  target: Routine<P, R>,
  fastPath: (received: Received<P>) => FastResult,
): Routine<P, R> {
  target.definition.fastPath = fastPath;
  return target;
}

/**
 * Declares that an exported routine does less than it might, so that the optimizer can see past a call of it. With no
 * declaration, a call is assumed to write any memory that the program can reach, which is always safe.
 *
 * - `mathematical`: the same arguments give the same result, in a short and bounded time, and nothing that compiled
 *   code can read is written. Loads are reused across the call and hoisted out of its loop, and that loop may have its
 *   polls for Ctrl-C lifted out.
 * - `textual`: the routine touches only strings and the library's own state. It may make and free temporaries, but it
 *   leaves the characters of every string variable alone. Loads of numbers and of characters are reused across it.
 * - `changesText`: like `textual`, but the routine may also change the characters of any string, and the variable whose
 *   alias class the front end has put on the call. Only loads of numbers and of other variables are reused across it.
 *
 * A routine of any kind may still raise a fault; the builder works that out by itself. Nothing checks the declaration,
 * though. If it is false, an optimized program goes on with a stale copy of what the routine wrote, and so gives a
 * different result from `--no-optimize`. A slow routine that is called `mathematical` also delays Ctrl-C.
 */
export function withEffects<P extends Parameters, R>(effects: Effects, target: Routine<P, R>): Routine<P, R> {
  target.definition.effects = effects;
  return target;
}

/** Declares a function that the host supplies, such as a call of WASI. */
export function imported<P extends Parameters, K extends AnyKind | undefined>(
  module: string,
  name: string,
  parameters: P,
  result: K,
): Routine<P, Result<K>> {
  return callable({ parameters, result: result?.type, imported: { module, name } }, result);
}

function callable<P extends Parameters, R>(definition: Definition, result: AnyKind | undefined): Routine<P, R> {
  const call = (passed: Passed<P>): R => {
    const { name, needs } = context().require(definition);
    const operands = Object.entries(definition.parameters).map(([parameter, kind]) =>
      (kind as Kind<Value>)(passed[parameter] as Value | number).read(),
    );
    const build = (m: binaryen.Module): number => m.call(name, operands, binaryen[definition.result ?? 'none']);
    const value = result ? (result as Kind<Value>).compute(build) : append(build);
    needs.tables.forEach((address) => context().needs.tables.add(address));
    if (needs.temporaries) leavesTemporaries();
    if (needs.fallible) returnIfUnwinding();
    return value as R;
  };
  return Object.assign(call, { definition });
}

/**
 * Emits a return that is taken while a fault is unwinding. A fatal fault in a subprogram, or one that the program
 * traps, sets `CONTROL.unwinding`, and each routine on the stack then returns at once. Every call of a fallible routine
 * is followed by this test automatically.
 */
export function returnIfUnwinding(): void {
  context().needs.fallible = true;
  when(view(CONTROL, CONTROL_ADDRESS).unwinding, () => give());
}

/** Records that the routine makes temporaries, so that compiled code releases them after calling it. */
export function leavesTemporaries(): void {
  context().needs.temporaries = true;
}
