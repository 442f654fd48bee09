/** The routines that compiled programs and hosts may call. */
export { free } from './blocks.js';
export { exitProgram, finishRun, flushStream } from './ending.js';
export { abandonUnit, overflowed, raiseFault, raiseFaultAbout, raiseFaultBecause, raiseFaultFor } from './faults.js';
export { allocateZeroed, releaseTemporaries, reserveMemory, temporary, temporaryVariable } from './heap.js';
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
export {
  beginInput,
  beginOpenVector,
  endInput,
  endOpenVector,
  inputLine,
  inputNumber,
  inputString,
  moreValues,
} from './io/input.js';
export { beginUsing, printNumberUsing, printStringUsing } from './io/print-using.js';
export {
  endPrint,
  printItem,
  printNewline,
  printSpaces,
  printTabForward,
  printTabStandard,
  printZone,
  printZoneLazily,
  putText,
  setDigits,
  setMargin,
} from './io/print.js';
export {
  awaitWholeReply,
  endUnprompted,
  expressionLine,
  plainNumber,
  replyNumber,
  replyString,
  unpromptedNumber,
} from './io/replies.js';
export { endLine, openStreams } from './io/streams.js';
export { flushOpenFiles } from './io/window.js';
export { listedIndex, printListing } from './listing.js';
export { dividedByZero, unusualRoot } from './math/exceptions.js';
export { commonLogarithm, exponential, logarithm } from './math/exponential.js';
export { power } from './math/power.js';
export { modernRandom, rewindRandom, shortRandom } from './math/random.js';
export { arctangent, cosine, cotangent, sine, tangent } from './math/trigonometric.js';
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
export { formatBas, formatBeysik, formatMinimal, formatMultics, isNumeric, numericValue } from './numbers/formats.js';
export { displayText, drawTo, erasePicture } from './picture.js';
export { clearLevel, dumpCells, forgetCells, makeCell, makeLevel, noteCell } from './sparse.js';
export {
  argumentCount,
  checkTime,
  clockSeed,
  commandArgument,
  elapsedSeconds,
  limitTime,
  startClock,
  timeOfDay,
  today,
  userName,
} from './system.js';
export { changeToString, changeToVector } from './text/change.js';
export {
  appendString,
  assignString,
  compareStrings,
  concatenate,
  freeStrings,
  position,
  snapshot,
  spliceString,
  surrenderString,
} from './text/strings.js';
export { addSlot, checkArguments, describeArray, enterUnit, leaveUnit } from './units.js';
export * from './gw/index.js';
