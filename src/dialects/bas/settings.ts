import { Placeholder, Severity } from '../../../runtime/abi/faults.js';
import { Tidying } from '../../../runtime/abi/layouts.js';
import { HOST_FAULTS, messagesOf } from '../../lowering/messages.js';
import type { LanguageOptions, Settings } from '../../lowering/target.js';

/** Every error shows the stored line that it happened in, and then its message. The original gave no cause. */
export const basSettings = ({ strict }: LanguageOptions): Settings => ({
  messages: messagesOf(
    Severity.fatal,
    {
      ...HOST_FAULTS,
      unsetVariable: 'used before set',
      missingLine: 'label not found',
      badArgument: 'bad arg',
      functionArguments: 'arg count',
      returnWithoutGosub: 'bad return',
      subscript: 'subscript out of range',
      divisionByZero: 'division by zero',
      overflow: 'overflow',
      expOverflow: 'overflow',
      powerOverflow: 'Bad exponentiation',
      powerOfNegative: 'Bad exponentiation',
      zeroPowerOfZero: 'Bad exponentiation',
      logOfZero: 'Bad log',
      logOfNegative: 'Bad log',
      negativeRoot: 'Bad square root arg',
      callsTooDeep: 'out of space',
      outOfRoom: 'out of symbol space',
      endOfInput: 'end of input',
      inputLineTooLong: 'input line too long',
      badNumberReply: 'expr() reads only plain numbers in a built module: use basjit run on the source',
      needsCompiler: 'save needs the source: use basjit run on it',
    },
    (text) => Placeholder.lineText + text + (strict ? '' : Placeholder.cause),
  ),
  margin: 0,
  zoneWidth: 1,
  tidyLines: Tidying.never,
  zeroToZero: 0,
  zeroToNegative: 0,
});
