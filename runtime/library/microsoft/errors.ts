/** GW-BASIC's numbered errors. All are raised as the one fault `numbered`, with the number kept here for `ON ERROR`. */
import { faultCode, FAULTS } from '../../abi/faults.js';
import { Trap } from '../../abi/layouts.js';
import { errorNumber, ERRORS_OF_FAULTS, GW_ERRORS, type GwError } from '../../abi/microsoft/errors.js';
import {
  give,
  type I32,
  i32,
  i64,
  load,
  loopWhile,
  mutable,
  none,
  routine,
  select,
  statics,
  table,
  unless,
  when,
} from '../builder/index.js';
import { raise } from '../core/faults.js';
import { releaseTemporaries } from '../core/heap.js';
import { subject } from '../core/messages.js';
import { report, status } from '../core/reporting.js';
import { control, shared } from '../core/state.js';
import { charAt, length, literal, slice } from '../core/text/text.js';

const raised = statics({ number: 'i32' });

/** Raises an error, and returns from the routine. */
export function failWith(error: GwError, cause?: string): void {
  gwError({ number: errorNumber(error), cause: cause ? literal(cause) : 0 });
  give();
}

/** Raises an error unless a condition holds. The default is "Illegal function call". */
export function demand(holds: I32, error: GwError = 'illegalCall'): void {
  unless(holds, () => failWith(error));
}

/**
 * Raises an error that `ON ERROR` cannot trap. No handler could mend it, and one that tried again would loop for ever.
 */
export function failPastHandler(error: GwError): void {
  control.trap = i32(Trap.off);
  failWith(error);
}

/**
 * Raises error 75 for something that a command-line option would allow. The message names the option, and so is shown
 * even if a handler takes the error.
 */
export const refuse = routine({ cause: i64 }, none, ({ cause }) => {
  const number = errorNumber('pathAccess');
  when(control.trap.eq(Trap.armed), () => {
    const { failed } = status;
    Object.assign(subject, { cause, detail: errorText({ number }) });
    report({ fault: faultCode('numbered') });
    status.failed = failed;
  });
  gwError({ number, cause });
});

export const gwError = routine({ number: i32, cause: i64 }, none, ({ number, cause }) => {
  raised.number = number;
  subject.cause = cause;
  raise('numbered', errorText({ number }));
});

/** Raises an error that is reported at another line than the one that is running. */
export const gwErrorAt = routine({ number: i32, line: i32 }, none, ({ number, line }) => {
  shared.line = line;
  gwError({ number, cause: 0 });
});

/** Each error's number, the length of its text, and the text. */
const TEXTS = Object.values(GW_ERRORS).map(([number, text]) => String.fromCharCode(number, text.length) + text);

const errorText = routine({ number: i32 }, i64, ({ number }) => {
  const [texts, at] = [literal(TEXTS.join('')), mutable(i32(0))];
  loopWhile(
    () => at.lt(length(texts)),
    () => {
      const end = at.add(2).add(charAt(texts, at.add(1)));
      when(charAt(texts, at).eq(number), () => give(slice(texts, at.add(2), end)));
      at.set(end);
    },
  );
  give(literal('Unprintable error'));
});

const errorsOfFaults: Partial<Record<string, GwError>> = ERRORS_OF_FAULTS;
const numbersOfFaults = table(Uint8Array.from(FAULTS, (fault) => errorNumber(errorsOfFaults[fault] ?? 'internal')));

/** Starts an `ON ERROR` handler: ends the unwinding of the trapped fault, and returns its error number. */
export const gwCatch = routine({}, i32, () => {
  control.unwinding = i32(0);
  control.trap = i32(Trap.handling);
  releaseTemporaries({ watermark: 0 });
  const fault = control.trapped;
  give(select(fault.eq(faultCode('numbered')), raised.number, load.u8(numbersOfFaults().add(fault))));
});
