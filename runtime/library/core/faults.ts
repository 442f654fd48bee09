/**
 * Raises run-time faults. The dialect's message table gives each fault a `Severity`, which decides whether the program
 * goes on, as after a warning of overflow, or its unit ends. A program that traps errors gets the fault instead.
 *
 * Handling a fault must not raise another. So this file uses only code that cannot fail: the streams, `blocks.ts`,
 * `reporting.ts`, the closing of files and `ending.ts`.
 */
import { type Fault, faultCode, Severity } from '../../abi/faults.js';
import { Trap } from '../../abi/layouts.js';
import {
  type F64,
  f64,
  give,
  type I32,
  i32,
  type I64,
  i64,
  mutable,
  none,
  returnIfUnwinding,
  routine,
  select,
  unless,
  when,
  withEffects,
} from '../builder/index.js';
import { endIfOutputIsLost, exitProgram, finishRun } from './ending.js';
import { wasi } from './io/wasi.js';
import { forgetSubject, severityOf, subject } from './messages.js';
import { report, status } from './reporting.js';
import { control, isInProcedure, shared } from './state.js';

/**
 * A caller carries on after its subprogram has run out of stack or memory, so a subprogram that calls itself twice
 * would never finish. The whole run therefore ends after this many such faults.
 */
const MAX_EXHAUSTIONS = 100;
const EXHAUSTIONS: Fault[] = ['callsTooDeep', 'gosubTooDeep', 'outOfRoom'];

/** Reports `fault` in the dialect's words, and carries on unless the dialect makes it fatal. */
export function raise(fault: Fault, detail?: I64): void {
  if (detail) subject.detail = detail;
  raiseFault({ fault: faultCode(fault) });
}

/** Raises `fault` and returns from the routine, even if the dialect lets the program go on. */
export function fail(fault: Fault, detail?: I64): void {
  raise(fault, detail);
  give();
}

export const raiseFault = routine({ fault: i32 }, none, ({ fault: raised }) => {
  const fault = unlessTrapped(raised);
  const severity = severityOf(fault);
  report({ fault });
  endIfOutputIsLost();
  when(severity.eq(Severity.fatal).and(isInMainProgram()), () => (shared.faultLine = shared.line.add(1)));
  status.exhaustions = status.exhaustions.add(isAmong(fault, EXHAUSTIONS));
  when(status.exhaustions.eq(MAX_EXHAUSTIONS), () => exitProgram({}));
  when(severity.eq(Severity.fatal).or(severity.eq(Severity.halt)), () => abandonUnit({}));
});

/**
 * Starts unwinding to the program's error handler, if one is armed. Otherwise yields the fault to report, which inside
 * a handler is a fatal counterpart of one that the program would have survived.
 */
function unlessTrapped(fault: I32): I32 {
  const severity = severityOf(fault);
  when(control.trap.eq(Trap.armed).and(severity.ne(0)), () => {
    control.trapped = fault;
    control.unwinding = i32(1);
    forgetSubject();
    give();
  });
  const isDivision = isAmong(fault, ['divisionByZero', 'negativePowerOfZero']);
  const hard = select(isDivision, i32(faultCode('hardDivision')), faultCode('hardOverflow'));
  return select(control.trap.eq(Trap.handling).and(severity.eq(Severity.dialogue)), hard, fault);
}

const isAmong = (fault: I32, faults: Fault[]): I32 =>
  faults.map((each) => fault.eq(faultCode(each))).reduce((a, b) => a.or(b));

const isInMainProgram = (): I32 => isInProcedure().not();

function exitStatus(): I32 {
  const code = mutable(i32(1));
  unless(control.outlivesFaults, () => code.set(finishRun({})));
  return code;
}

/** Ends the running program unit from any depth inside it. */
export const abandonUnit = routine({}, none, () => {
  when(isInMainProgram(), () => wasi.exit({ status: exitStatus() }));
  control.unwinding = i32(1);
  returnIfUnwinding();
});

/** Ends the unwinding of a fatal fault, in the caller of the procedure that it has ended. */
export const catchFault = routine({}, none, () => {
  control.unwinding = i32(0);
});

/** Raises a fault that `value` caused, such as a bad subscript. If the value had overflowed, that is reported first. */
export const raiseFaultFor = routine({ fault: i32, value: f64 }, none, ({ fault, value }) => {
  finite(value);
  const negative = i32(faultCode('negativeSubscript'));
  const isNegative = fault.eq(faultCode('subscript')).and(value.lt(0)).and(severityOf(negative).ne(0));
  raiseFault({ fault: select(isNegative, negative, fault) });
});

/**
 * Raises a fault with a `cause`, whose placeholders `first` and `second` fill. An overflow of `first` is reported too.
 */
export const raiseFaultBecause = routine(
  { fault: i32, cause: i64, first: f64, second: f64 },
  none,
  ({ fault, cause, first, second }) => {
    finite(first);
    Object.assign(subject, { cause, first, second });
    raiseFault({ fault });
  },
);

/** Raises a fault whose message quotes `detail`. */
export const raiseFaultAbout = routine({ fault: i32, detail: i64 }, none, ({ fault, detail }) => {
  subject.detail = detail;
  raiseFault({ fault });
});

export const largest = (negative: I32): F64 => select(negative, control.largest.neg(), control.largest);

/** Reports an infinity or a NaN, and returns the dialect's largest number in its place. */
export const overflowed = withEffects(
  'mathematical',
  routine({ value: f64 }, f64, ({ value }) => {
    raise('overflow');
    give(largest(value.lt(0)));
  }),
);

/** Emits a check for overflow. The result is `value`, or the substitute that `overflowed` returns for it. */
export function finite(value: F64): F64 {
  const result = mutable(value);
  unless(value.isFinite(), () => result.set(overflowed({ value })));
  return result;
}
