/** The routines that compiled programs and hosts may call. */
export { free } from './blocks.js';
export { exitProgram, finishRun, flushStream } from './ending.js';
export { abandonUnit, overflowed, raiseFault, raiseFaultAbout, raiseFaultBecause, raiseFaultFor } from './faults.js';
export { allocateZeroed, releaseTemporaries, reserveMemory, temporary, temporaryVariable } from './heap.js';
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
export {
  endPrint,
  printItem,
  printNewline,
  printNumberItem,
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
  expressionLine,
  plainNumber,
  replyNumber,
  replyString,
  unpromptedNumber,
} from './io/replies.js';
export { endLine, openStreams } from './io/streams.js';
export { dividedByZero, unusualQuotient, unusualRoot } from './math/exceptions.js';
export { commonLogarithm, exponential, logarithm } from './math/exponential.js';
export { power } from './math/power.js';
export { modernRandom, rewindRandom, shortRandom } from './math/random.js';
export { arctangent, cosine, cotangent, sine, tangent } from './math/trigonometric.js';
export { formatBas, formatBeysik, formatMinimal, formatMultics, isNumeric, numericValue } from './numbers/formats.js';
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
export { pauseRun } from './pausing.js';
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
export * from './bulky.js';
