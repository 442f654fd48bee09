/** The part of the library that is large, and that most programs do without. */
export { openFile } from './io/attaching.js';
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
} from './io/files.js';
export { beginUsing, printNumberUsing, printStringUsing } from './io/print-using.js';
export { flushOpenFiles } from './io/window.js';
export { listedIndex, printListing } from './listing.js';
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
} from './matrix/statements.js';
export {
  checkElements,
  unsetCells,
  wholeAdd,
  wholeInvert,
  wholeMultiply,
  wholeSubtract,
} from './matrix/whole-arrays.js';
export { displayText, drawTo, erasePicture } from './picture.js';
export { clearLevel, dumpCells, forgetCells, makeCell, makeLevel, noteCell } from './sparse.js';
export { changeToString, changeToVector } from './text/change.js';
