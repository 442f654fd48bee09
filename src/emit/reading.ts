/** What is needed to open one of our modules again in Binaryen. */
import binaryen from '#binaryen';
import type { Func } from '../ir/ir.js';

const { Features } = binaryen;

export const FEATURES =
  Features.SIMD128 | Features.BulkMemory | Features.BulkMemoryOpt | Features.NontrappingFPToInt | Features.SignExt;

/** Binaryen's typings leave out the second parameter. */
export const readBinary: (bytes: Uint8Array, features: binaryen.Features) => binaryen.Module = binaryen.readBinary;

/** The wasm name of the program's function with this index. */
export const nameOf = (func: Func, index: number): string => `${func.name}@${index}`;
