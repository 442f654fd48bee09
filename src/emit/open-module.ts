/** Opens one of basjit's modules in Binaryen, and names the program's functions in it. */
import binaryen from '#binaryen';
import { image } from '../../runtime/library/image.js';
import type { Func } from '../ir/ir.js';

/** Reads a module, or without `bytes` makes an empty one, with the wasm features that the library uses. */
export function openModule(bytes?: Uint8Array): binaryen.Module {
  // Binaryen's typings leave out the second parameter.
  const read: (bytes: Uint8Array, features: binaryen.Features) => binaryen.Module = binaryen.readBinary;
  const module = bytes ? read(bytes, image.features) : new binaryen.Module();
  module.setFeatures(image.features);
  return module;
}

/** The wasm name of the program's function with this index. */
export const nameOf = (func: Func, index: number): string => `${func.name}@${index}`;
