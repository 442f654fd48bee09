/**
 * What may a subprogram do to its arguments, and may it be entered while it is running? The answers let a call pass a
 * number in a register, keep an array's bounds constant, and give the callee static storage.
 *
 * They are conservative. A call that is not bound before the run may do anything to its arguments, and call anything.
 */
import { cyclesAmong } from '../../../../analysis/cycles.js';
import {
  type Argument,
  expressionsIn,
  isReference,
  type Name,
  type Parameter,
  type Statement,
  targetsOf,
} from '../syntax/tree.js';
import { boundCallee, type LinkedFile } from './linked-file.js';
import type { Unit } from './unit.js';

/** What a call may do to one argument. */
export interface ArgumentUse {
  /** Whether it may assign to the variable, or to an element of the array. */
  readonly isWritten: boolean;
  readonly isResized: boolean;
  /** Whether code other than the callee's body may see a number change, so that no copy of the number will do. */
  readonly needsAddress: boolean;
}

const ANY_USE: ArgumentUse = { isWritten: true, isResized: true, needsAddress: true };

/** The sets hold the names of variables, and of arrays with `()` after them. */
interface Summary {
  readonly file: LinkedFile;
  readonly calls: readonly Statement<'call'>[];
  readonly written: Set<string>;
  readonly resized: Set<string>;
  /** The variables that a `def` mentions. */
  readonly inFunctions: ReadonlySet<string>;
  /** The variables that are passed to a call which is not bound. */
  readonly passedAway: Set<string>;
}

const arrayKey = ({ name }: Name): string => `${name}()`;
const keyOf = (item: Name & { kind: string }): string =>
  item.kind === 'array' || item.kind === 'element' ? arrayKey(item) : item.name;

function keyOfArgument(arg: Argument): string | undefined {
  if (arg.kind === 'array') return keyOf(arg);
  return arg.kind === 'value' && isReference(arg.value) ? keyOf(arg.value) : undefined;
}

/** The summaries of all the units that can be reached from one file. */
export class CallSummaries {
  private readonly summaries = new Map<Unit, Summary>();
  private readonly reentrant = new Set<Unit>();

  constructor(root: LinkedFile) {
    const files = new Set([root]);
    for (const file of files) {
      for (const unit of file.units) this.summaries.set(unit, summarize(file, unit));
      for (const callee of file.callable.values()) files.add(callee.file);
    }
    this.propagateUses();
    this.findReentrant();
  }

  private of(unit: Unit): Summary {
    return this.summaries.get(unit) as Summary;
  }

  useOf(unit: Unit, parameter: Parameter): ArgumentUse {
    const { written, resized, inFunctions, passedAway } = this.of(unit);
    const key = keyOf(parameter);
    const isWritten = written.has(key);
    return {
      isWritten,
      isResized: resized.has(key),
      needsAddress: passedAway.has(key) || (isWritten && inFunctions.has(key)),
    };
  }

  /** What a call in `file` may do to each of its arguments. */
  usesAt(file: LinkedFile, call: Statement<'call'>): ArgumentUse[] {
    const unit = boundCallee(file, call)?.unit;
    return unit ? unit.parameters.map((parameter) => this.useOf(unit, parameter)) : call.args.map(() => ANY_USE);
  }

  isInFunctions(unit: Unit, variable: string): boolean {
    return this.of(unit).inFunctions.has(variable);
  }

  isReentrant(unit: Unit): boolean {
    return this.reentrant.has(unit);
  }

  /** What a callee does to an argument, its caller does to that variable or array. */
  private propagateUses(): void {
    for (let changed = true; changed;) {
      changed = false;
      for (const { file, calls, written, resized } of this.summaries.values()) {
        const known = written.size + resized.size;
        for (const call of calls) {
          this.usesAt(file, call).forEach(({ isWritten, isResized }, at) => {
            const key = keyOfArgument(call.args[at]);
            if (key && isWritten) written.add(key);
            if (key && isResized && call.args[at].kind === 'array') resized.add(key);
          });
        }
        changed ||= written.size + resized.size > known;
      }
    }
  }

  /** A unit is re-entrant if it is on a cycle of calls, where a call that is not bound may lead to any unit. */
  private findReentrant(): void {
    const units = [...this.summaries.keys()];
    // A function that is passed as an argument may be any `def`, and so makes the calls of any.
    const functionsCall = units.some(({ functions }) =>
      [...functions.values()].some(({ statements }) => statements.some(({ kind }) => kind === 'call')),
    );
    const calleesOf = (unit: Unit): Unit[] => {
      const { file, calls } = this.of(unit);
      const callees = calls.flatMap((call) => boundCallee(file, call)?.unit ?? []);
      const takesFunction = unit.parameters.some(({ kind }) => kind === 'function');
      return callees.length < calls.length || (functionsCall && takesFunction) ? units : callees;
    };
    for (const unit of cyclesAmong(units, calleesOf).flat()) this.reentrant.add(unit);
  }
}

/** What a unit does by its own statements. A `def`'s parameter counts as the variable of its name, which is safe. */
function summarize(file: LinkedFile, { all, functions }: Unit): Summary {
  const calls = all.filter((statement) => statement.kind === 'call');
  const inFunctions = [...functions.values()].flatMap(({ definition, statements }) =>
    expressionsIn([definition.body, statements]),
  );
  const passedAway = calls.flatMap((call) => (boundCallee(file, call) ? [] : call.args));
  return {
    file,
    calls,
    written: new Set([...all.flatMap(targetsOf).map(keyOf), ...all.flatMap(arraysFilledBy).map(arrayKey)]),
    resized: new Set(all.flatMap(arraysResizedBy).map(arrayKey)),
    inFunctions: new Set(inFunctions.flatMap((each) => (each.kind === 'variable' ? each.name : []))),
    passedAway: new Set(passedAway.flatMap((arg) => keyOfArgument(arg) ?? [])),
  };
}

function arraysFilledBy(statement: Statement): Name[] {
  if (statement.kind === 'mat') return [statement.target];
  if (statement.kind === 'changeToVector') return [statement.vector];
  const isInput = statement.kind === 'matRead' || statement.kind === 'matInput' || statement.kind === 'matLinput';
  return isInput ? statement.arrays : [];
}

/** The arrays that a statement may resize, whatever bounds they have. */
function arraysResizedBy(statement: Statement): Name[] {
  if (statement.kind === 'mat') return 'bounds' in statement.value && !statement.value.bounds ? [] : [statement.target];
  if (statement.kind === 'matInput') return statement.arrays;
  const isInput = statement.kind === 'matRead' || statement.kind === 'matLinput';
  return isInput ? statement.arrays.filter(({ bounds }) => bounds) : [];
}
