/**
 * The run-time library: TypeScript that emits wasm. `builder/index.ts` shows how to write a routine. A routine that is
 * exported here can be called by compiled code and by hosts, under its exported name.
 *
 *     builder/     the language in which routines are written, and the assembler
 *     core/        what more than one family of dialects uses; it imports from none of them
 *     dartmouth/   Multics BASIC, Minimal BASIC and BEYSIK
 *     microsoft/   GW-BASIC; `microsoft/screen/index.ts` lists the routines that need its screen
 *     bas/         Unix bas
 */
export { expressionLine, lineAsNumber } from './bas/input.js';
export { formatBas } from './bas/number-format.js';
export { modernRandom, rewindRandom, shortRandom } from './bas/random.js';
export { free } from './core/blocks.js';
export { exitProgram, finishRun, flushStream } from './core/ending.js';
export {
  abandonUnit,
  catchFault,
  overflowed,
  raiseFault,
  raiseFaultAbout,
  raiseFaultBecause,
  raiseFaultFor,
} from './core/faults.js';
export { growStack, zeroBytes } from './core/frames.js';
export {
  allocateZeroed,
  makeTemporary,
  releaseTemporaries,
  reserveMemory,
  temporary,
  temporaryVariable,
} from './core/heap.js';
export { endPrint, printNewline, putText } from './core/io/print.js';
export { endLine, openStreams } from './core/io/streams.js';
export { dividedByZero, unusualQuotient, unusualRoot } from './core/math/exceptions.js';
export { commonLogarithm, exponential, logarithm } from './core/math/exponential.js';
export { power } from './core/math/power.js';
export { arctangent, cosine, cotangent, sine, tangent } from './core/math/trigonometric.js';
export { pauseRun } from './core/pausing.js';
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
export { concatenate, setJoined } from './core/text/joining.js';
export {
  assignString,
  compareStrings,
  freeStrings,
  position,
  setString,
  snapshot,
  surrenderString,
} from './core/text/strings.js';
export { sameText } from './core/text/text.js';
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
export { formatBeysik, formatMinimal, formatMultics, isNumeric, numericValue } from './dartmouth/number-formats.js';
export {
  printItem,
  printNumberItem,
  printSpaces,
  printTabForward,
  printTabStandard,
  printZone,
  printZoneLazily,
  setDigits,
  setMargin,
} from './dartmouth/print.js';
export { awaitWholeReply, replyNumber, replyString, unpromptedNumber } from './dartmouth/replies.js';
export { checkArguments, describeArray, enterUnit, leaveUnit } from './dartmouth/units.js';
export * from './microsoft/index.js';
export * from './bulky.js';
