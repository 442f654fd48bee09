/** The large routines that GW-BASIC never calls. The variant of the library with the screen leaves them out. */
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
  matAdd,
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
