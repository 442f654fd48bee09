/** The part of the library that is large, and that most programs do without. */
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
  scratchFile,
  writeNumber,
  writeString,
} from './dartmouth/files/statements.js';
export { beginUsing, printNumberUsing, printStringUsing } from './dartmouth/print-using.js';
export { flushOpenFiles } from './core/io/buffering.js';
export { listedIndex, printListing } from './bas/listing.js';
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
export {
  checkElements,
  unsetCells,
  wholeAdd,
  wholeInvert,
  wholeMultiply,
  wholeSubtract,
} from './dartmouth/matrix/whole-arrays.js';
export { displayText, drawTo, erasePicture } from './bas/picture.js';
export { clearLevel, dumpCells, forgetCells, makeCell, makeLevel, noteCell } from './bas/sparse.js';
export { changeToString, changeToVector } from './dartmouth/change.js';
