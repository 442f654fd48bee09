/** GW-BASIC's routines, apart from those of the screen. */
export { gwDimension, gwErase } from './arrays.js';
export { gwPack, gwSeedOf, gwSeedWord, gwUnpack } from './binary-format.js';
export { gwLeadsTo, gwNamesProgram, gwRequestProgram, successor } from './chain.js';
export { gwDate, gwSetDate, gwSetTime, gwTime, gwTimer } from './clock.js';
export { gwColumn, gwFile, gwFileToRead, gwFileToWrite, gwKeyboard, gwScreen, gwSetWidth } from './devices.js';
export { gwCatch, gwError, gwErrorAt } from './errors.js';
export { gwChangeFolder, gwKill, gwListFiles, gwMakeFolder, gwRemoveFolder, gwRename } from './files/commands.js';
export { gwBeginInput, gwIsAtEnd, gwReadCharacters, gwReadLine, gwReadNumber, gwReadText } from './files/input.js';
export { gwLock, gwUnlock } from './files/locks.js';
export { gwPathOf } from './files/names.js';
export { gwClose, gwCloseAll, gwModeOf, gwNamedDevice, gwOpen, gwPrinter } from './files/opening.js';
export {
  findKnown as gwFindKnown,
  forget as gwForget,
  isMade as gwIsMade,
  isProtected as gwIsProtected,
  noteMade as gwNoteMade,
} from './files/ownership.js';
export { gwEndWrite, gwField, gwGet, gwLength, gwLocation, gwPut, gwRandomFile } from './files/records.js';
export {
  gwDropInherited,
  gwFindInherited,
  gwPassOn,
  gwPassOnOnly,
  gwReleaseInherited,
  gwTakeInherited,
  gwTakeInheritedScalar,
} from './inherited.js';
export { gwAsk, gwAskLine, gwReplyNumber, gwReplyText } from './keyboard.js';
export { gwDropLoops, gwFindLoop, gwFindLoopOf } from './loops.js';
export { gwNearestSingle, gwNumberText, gwRadixText, gwValue, gwValueRank } from './numbers.js';
export { gwBeginUsing, gwEndUsing, gwUseNumber, gwUseText } from './print-using.js';
export {
  gwEndLine,
  gwEndPrint,
  gwNextZone,
  gwPrintNumber,
  gwPrintText,
  gwPutText,
  gwSpaces,
  gwTab,
  gwWriteNumber,
  gwWriteText,
} from './print.js';
export {
  singleArctangent,
  singleCosine,
  singleExponential,
  singleLogarithm,
  singleMultipliedPower,
  singlePower,
  singleSine,
  singleTangent,
} from './single-precision.js';
export { gwFind, gwJustify, gwOverwrite, gwRepeat } from './strings.js';
