/** The routines that compiled programs and hosts may call. */
export { free } from './core/blocks.js';
export { exitProgram, finishRun, flushStream } from './core/ending.js';
export {
  abandonUnit,
  overflowed,
  raiseFault,
  raiseFaultAbout,
  raiseFaultBecause,
  raiseFaultFor,
} from './core/faults.js';
export { allocateZeroed, releaseTemporaries, reserveMemory, temporary, temporaryVariable } from './core/heap.js';
export {
  beginInput,
  beginOpenVector,
  endInput,
  endOpenVector,
  inputLine,
  inputNumber,
  inputString,
  moreValues,
} from './dartmouth/input.js';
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
} from './core/io/print.js';
export {
  awaitWholeReply,
  expressionLine,
  plainNumber,
  replyNumber,
  replyString,
  unpromptedNumber,
} from './dartmouth/replies.js';
export { endLine, openStreams } from './core/io/streams.js';
export { dividedByZero, unusualQuotient, unusualRoot } from './core/math/exceptions.js';
export { commonLogarithm, exponential, logarithm } from './core/math/exponential.js';
export { power } from './core/math/power.js';
export { modernRandom, rewindRandom, shortRandom } from './bas/random.js';
export { arctangent, cosine, cotangent, sine, tangent } from './core/math/trigonometric.js';
export {
  formatBas,
  formatBeysik,
  formatMinimal,
  formatMultics,
  isNumeric,
  numericValue,
} from './core/numbers/formats.js';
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
} from './core/system.js';
export { pauseRun } from './core/pausing.js';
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
} from './core/text/strings.js';
export { addSlot, checkArguments, describeArray, enterUnit, leaveUnit } from './dartmouth/units.js';
export * from './microsoft/index.js';
export * from './bulky.js';
