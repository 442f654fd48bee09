/** GW-BASIC's messages and limits, as the library is to use them. */
import { type Fault, type Messages, Placeholder, Severity } from '../../../../runtime/abi/faults.js';
import { Tidying } from '../../../../runtime/abi/layouts.js';
import { ERRORS_OF_FAULTS, errorText, type GwError } from '../../../../runtime/abi/microsoft/errors.js';
import { GW_LARGEST, MAX_GW_STRING } from '../../../../runtime/abi/microsoft/layouts.js';
import { messagesOf } from '../../../lowering/messages.js';
import type { Settings } from '../../../lowering/target.js';

/** Unless ON ERROR is in force, the program prints a message and goes on after these faults. */
const SOFT = ['divisionByZero', 'negativePowerOfZero', 'overflow', 'expOverflow', 'powerOverflow'] satisfies Fault[];
const SOFT_ERRORS: Partial<Record<Fault, GwError>> = Object.fromEntries(
  SOFT.map((fault) => [fault, ERRORS_OF_FAULTS[fault]]),
);

const inLine = (text: string): string => `${text} in ${Placeholder.line}${Placeholder.cause}`;

const MESSAGES: Messages = {
  ...messagesOf(Severity.fatal, ERRORS_OF_FAULTS, (error) => inLine(errorText(error))),
  ...messagesOf(Severity.dialogue, SOFT_ERRORS, (error) => `${errorText(error)}\n`),
  numbered: { severity: Severity.fatal, text: inLine(Placeholder.detail) },
  halted: { severity: Severity.halt, text: inLine('Break') },
  doubtfulInput: { severity: Severity.dialogue, text: `${inLine('Doubtful input')}\n` },
  lostCharacter: {
    severity: Severity.warning,
    text: `"${Placeholder.detail}" is written as "?" in ${Placeholder.line}: the file's code page lacks it (a new .csv file would keep it)`,
  },
};

export const SETTINGS: Settings = {
  messages: MESSAGES,
  margin: 0,
  zoneWidth: 0,
  tidyLines: Tidying.fatalOnly,
  maxString: MAX_GW_STRING,
  largest: GW_LARGEST,
  zeroToZero: 1,
  zeroToNegative: GW_LARGEST,
};
