/** What is needed to open one of our modules in Binaryen. */
import binaryen from '#binaryen';
import { image } from '../../runtime/library/image.js';
import type { Func } from '../ir/ir.js';

/** Without `bytes`, an empty module. */
export function openModule(bytes?: Uint8Array): binaryen.Module {
  // Binaryen's typings leave out the second parameter.
  const read: (bytes: Uint8Array, features: binaryen.Features) => binaryen.Module = binaryen.readBinary;
  const module = bytes ? read(bytes, image.features) : new binaryen.Module();
  module.setFeatures(image.features);
  return module;
}

/** The wasm name of the program's function with this index. */
export const nameOf = (func: Func, index: number): string => `${func.name}@${index}`;
