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
import { control, shared, unitAt } from './state.js';

/**
 * A caller carries on after its subprogram has run out of stack or memory, so one that calls itself twice would
 * never finish. The whole run ends when that has happened this often.
 */
const MAX_EXHAUSTIONS = 100;
const EXHAUSTIONS: Fault[] = ['callsTooDeep', 'gosubTooDeep', 'outOfRoom'];

/** Reports `fault` in the dialect's words, and carries on unless the dialect makes it fatal. */
export function raise(fault: Fault, detail?: I64): void {
  if (detail) subject.detail = detail;
  raiseFault({ fault: faultCode(fault) });
}

/** For a fault after which the routine cannot go on. */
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

/** Returns to the program's own handler, if it has one waiting. Otherwise gives the fault to report. */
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

const isInMainProgram = (): I32 => select(control.unit, unitAt(control.unit).caller.not(), 1);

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

/** A fault that `value` caused. If it had overflowed, that is the first thing to say. */
export const raiseFaultFor = routine({ fault: i32, value: f64 }, none, ({ fault, value }) => {
  finite(value);
  const negative = i32(faultCode('negativeSubscript'));
  const isNegative = fault.eq(faultCode('subscript')).and(value.lt(0)).and(severityOf(negative).ne(0));
  raiseFault({ fault: select(isNegative, negative, fault) });
});

/** The same, with a cause in which `first` and `second` have their places. */
export const raiseFaultBecause = routine(
  { fault: i32, cause: i64, first: f64, second: f64 },
  none,
  ({ fault, cause, first, second }) => {
    finite(first);
    Object.assign(subject, { cause, first, second });
    raiseFault({ fault });
  },
);

export const raiseFaultAbout = routine({ fault: i32, detail: i64 }, none, ({ fault, detail }) => {
  subject.detail = detail;
  raiseFault({ fault });
});

export const largest = (negative: I32): F64 => select(negative, control.largest.neg(), control.largest);

/** Reports an infinity or a NaN, and gives the largest number in its place. */
export const overflowed = withEffects(
  'mathematical',
  routine({ value: f64 }, f64, ({ value }) => {
    raise('overflow');
    give(largest(value.lt(0)));
  }),
);

export function finite(value: F64): F64 {
  const result = mutable(value);
  unless(value.isFinite(), () => result.set(overflowed({ value })));
  return result;
}
