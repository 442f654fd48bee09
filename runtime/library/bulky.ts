/**
 * The routines that are large, and that most programs do without. They are an optional part of the image, so a compile
 * that calls none of them does not read them. The variant with the screen lacks them altogether.
 */
export { listedIndex, printListing } from './bas/listing.js';
export { displayText, drawTo, erasePicture } from './bas/picture.js';
export { clearLevel, dumpCells, forgetCells, makeCell, makeLevel, noteCell } from './bas/sparse.js';
export { flushOpenFiles } from './core/io/buffering.js';
export { scratchFile } from './core/io/emptying.js';
export { unsetCells } from './core/unset.js';
export { changeToString, changeToVector } from './dartmouth/change.js';
export { openFile } from './dartmouth/files/attaching.js';
export {
  adoptFile,
  fileChannel,
  fileChannelToWrite,
  fileLength,
  fileMargin,
  filePointer,
  hasMore,
  isOfType,
  isPermitted,
  printPosition,
  readNumber,
  readString,
  resetRandom,
  resetText,
  writeNumber,
  writeString,
} from './dartmouth/files/statements.js';
export {
  innerProduct,
  matAdd,
  matCopy,
  matCopyStrings,
  matEmptyStrings,
  matIdentity,
  matInvert,
  matMultiply,
  matScale,
  matSubtract,
  matTranspose,
  redimension,
} from './dartmouth/matrix/statements.js';
export { checkElements, wholeAdd, wholeInvert, wholeMultiply, wholeSubtract } from './dartmouth/matrix/whole-arrays.js';
export { beginUsing, printNumberUsing, printStringUsing } from './dartmouth/print-using.js';
