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

export interface Definition {
  readonly parameters: Parameters;
  readonly result: TypeName | undefined;
  /** Absent for an import. */
  readonly body?: (received: never) => void;
  readonly imported?: { module: string; name: string };
  fastPath?: (received: never) => Usual;
}

/** What a routine gives, if a condition holds. */
export interface Usual {
  readonly holds: I32;
  readonly value: F64;
}

/** A wasm function. Calling it from another routine, with its arguments by name, emits a call. */
export type Routine<P extends Parameters, R> = ((passed: Passed<P>) => R) & { readonly definition: Definition };
type Result<K> = K extends AnyKind ? ValueOf<K> : void;

/** The result of a routine that has none. */
export const none = undefined;

export function routine<P extends Parameters, K extends AnyKind | undefined>(
  parameters: P,
  result: K,
  body: (received: Received<P>) => void,
): Routine<P, Result<K>> {
  return callable({ parameters, result: result?.type, body }, result);
}

/** Gives a routine a `FastPath`, which must agree with it bit for bit. */
export function withFastPath<P extends Parameters, R>(
  target: Routine<P, R>,
  fastPath: (received: Received<P>) => Usual,
): Routine<P, R> {
  target.definition.fastPath = fastPath;
  return target;
}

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

/** A fatal fault in a subprogram returns through every routine above it; callers get this test unasked. */
export function returnIfUnwinding(): void {
  context().needs.fallible = true;
  when(view(CONTROL, CONTROL_ADDRESS).unwinding, () => give());
}

export function leavesTemporaries(): void {
  context().needs.temporaries = true;
}
