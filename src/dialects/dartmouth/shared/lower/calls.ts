/**
 * Lowers Multics's `call`, where linking has bound it to a subprogram. Any other call is left to `dynamic-calls.ts`.
 *
 *     call "solve": a(,), x, n + 1        →      x = solve(x, n + 1), in a copy of solve that works on `a` itself
 *
 * Each argument gets the most exact binding (`check/bindings.ts`) that behaves as passing by reference would:
 *
 * - An array or a string is reached under its own alias class, and at its own address if that is constant.
 * - A function is called directly, unless it needs a frame.
 * - A number is copied in, and out again afterwards. That is exact if nothing else can see the number while the call
 *   runs. Only the other arguments could: the same variable again, an element's array, or a function that mentions the
 *   variable. If one of those may, and either side may write, the number's address is passed.
 */
import { Use } from '../../../../../runtime/abi/options.js';
import type { Value, Variable } from '../../../../ir/ir.js';
import type { ArgumentUse } from '../check/call-summaries.js';
import { boundCallee, type LinkedUnit } from '../check/linked-file.js';
import { type Argument, isReference, type Parameter, type Statement, typeOf, typeOfName } from '../syntax/tree.js';
import { type Binding, generalBinding } from '../check/bindings.js';
import { lowerDynamicCall } from './dynamic-calls.js';
import { channelOf, lowerExpression, lowerParts } from './expressions.js';
import { closureOf, knownFunction } from './functions.js';
import { arrayOf, assign, type Lvalue, lvalueOf, type MemoryLvalue, reloadBounds, scratchCell } from './lvalues.js';
import type { Scope } from './scope.js';

export function lowerCall(scope: Scope, call: Statement<'call'>): void {
  const callee = boundCallee(scope.unit.file, call);
  if (callee) new BoundCall(scope, call, callee).lower();
  else lowerDynamicCall(scope, call);
  reloadBounds(scope);
}

/** An argument whose subscripts and expressions have been evaluated. */
interface Actual {
  readonly arg: Argument;
  readonly use: ArgumentUse;
  /** The value of a numeric expression, or a file's channel. */
  readonly value?: Value;
  readonly lvalue?: Lvalue;
  /** Two arguments may be the same memory only if this is the same for both. */
  readonly place?: string | Variable;
}

/** How one argument is passed. */
interface Passing {
  readonly binding: Binding;
  /** Emits the operands. */
  operands(): Value[];
  /** Emits the operands for the general binding. Absent if the binding is no special case of that. */
  generalOperands?(): Value[];
  /** Whether the caller reaches the argument under another alias class than the binding's. */
  readonly isOpaque?: boolean;
  /** Where a number that is copied out goes. */
  readonly copiedTo?: Lvalue;
}

class BoundCall {
  private readonly actuals: readonly Actual[];
  /** The variables that are passed by the address of a copy, with the memory that holds the copy. */
  private readonly spilled = new Map<Variable, Lvalue>();

  constructor(
    private readonly scope: Scope,
    call: Statement<'call'>,
    private readonly callee: LinkedUnit,
  ) {
    const uses = scope.unit.program.summaries.usesAt(scope.unit.file, call);
    this.actuals = call.args.map((arg, at) => ({ arg, use: uses[at], ...this.evaluate(arg, at) }));
  }

  private evaluate(arg: Argument, at: number): Omit<Actual, 'arg' | 'use'> {
    const { scope } = this;
    if ('name' in arg) return arg.kind === 'array' ? { place: arrayOf(scope, arg.name).binding.aliasClass } : {};
    if (arg.kind === 'file') return { value: channelOf(scope, arg.value, Use.any)() };
    const lvalue = isReference(arg.value) ? lvalueOf(scope, arg.value) : undefined;
    if (lvalue) return { lvalue, place: lvalue.variable ?? lvalue.aliasClass };
    if (typeOf(arg.value) === 'number') return { value: lowerExpression(scope, arg.value) };
    const cell = scratchCell(scope, `argument${at}$`);
    assign(scope, cell, ...lowerParts(scope, arg.value));
    return { lvalue: cell };
  }

  lower(): void {
    const { scope, callee } = this;
    const { builder, unit } = scope;
    const { program } = unit;
    const { parameters } = callee.unit;
    const depth = scope.deeper();
    // Resuming a session's main program here would evaluate the arguments again, and its loops poll anyway.
    if (!scope.session) scope.poll();

    const signatureOf = (passings: Passing[]) => ({
      bindings: passings.map(({ binding }) => binding),
      isOpaque: passings.some(({ isOpaque }) => isOpaque),
    });
    let passings = parameters.map((parameter, at) => this.passing(parameter, this.actuals[at], at));
    // A function that is called directly may be inlined, where it would reach such an argument under the other class.
    if (signatureOf(passings).isOpaque)
      passings = passings.map((each, at) =>
        each.binding.kind === 'function' ? generalized(each, parameters[at]) : each,
      );
    // While a session pauses in a call, the user may change any variable, or an array's bounds.
    if (program.direct || !program.hasRoomFor(callee, signatureOf(passings)))
      passings = passings.map((each, at) => generalized(each, parameters[at]));

    const operands = passings.flatMap((each) => each.operands());
    const outputs = passings.map(({ copiedTo }): Variable | undefined => copiedTo && { name: 'output', type: 'f64' });
    program.procedureOf(callee, signatureOf(passings)).call(builder, operands, outputs, depth);
    outputs.forEach((output, at) => output && passings[at].copiedTo?.store(builder.get(output)));
    for (const [variable, cell] of this.spilled) builder.set(variable, cell.load());
  }

  private passing(parameter: Parameter, actual: Actual, at: number): Passing {
    const { scope } = this;
    const { arg, use, value, lvalue } = actual;
    if (arg.kind === 'file') return { binding: { kind: 'file' }, operands: () => [value as Value] };
    if (arg.kind === 'array') {
      const array = arrayOf(scope, arg.name);
      return { binding: array.binding, operands: () => array.operands(), generalOperands: () => [array.escape()] };
    }
    if (arg.kind === 'function') {
      const known = knownFunction(scope, arg.name);
      const generalOperands = (): Value[] => closureOf(scope, arg.name);
      return { binding: { kind: 'function', known }, operands: known ? () => [] : generalOperands, generalOperands };
    }
    if (typeOfName(parameter.name) === 'string') return byReference(lvalue as Lvalue);

    // A variable that is passed twice must be in one place, so if either needs its own address, both take it.
    const isSeen = (other: Actual): boolean => other.place === actual.place && this.isSharedWithFunction(other);
    const isShared = !!lvalue && (!!scope.unit.program.direct || this.actuals.some(isSeen));
    if (!isShared && !use.needsAddress && !this.isSharedWithArgument(actual)) {
      const operands = (): Value[] => [lvalue?.load() ?? (value as Value)];
      return { binding: { kind: 'value' }, operands, copiedTo: use.isWritten ? lvalue : undefined };
    }
    if (lvalue?.aliasClass) return byReference(lvalue);
    const address = isShared && lvalue?.address?.();
    if (address) return { binding: generalBinding(parameter), operands: () => [address], isOpaque: true };
    return byReference(this.spill(actual, at));
  }

  private isSharedWithArgument(actual: Actual): boolean {
    const others = this.actuals.filter((other) => other !== actual && other.place && other.place === actual.place);
    return others.some(({ use }) => use.isWritten || actual.use.isWritten || use.needsAddress);
  }

  /** Whether a function among the arguments may read a number that the callee writes, or write one that it reads. */
  private isSharedWithFunction({ lvalue, use }: Actual): boolean {
    const { unit } = this.scope;
    if (!lvalue || !this.actuals.some(({ arg }) => arg.kind === 'function')) return false;
    if (!lvalue.variable) return true;
    const isMentioned = !!lvalue.address && unit.program.summaries.isInFunctions(unit.original, lvalue.variable.name);
    return isMentioned && (use.isWritten || unit.functionsHaveEffects);
  }

  /** Puts a number that is in a register in memory of its own. A variable that is passed twice gets one place. */
  private spill({ value, lvalue }: Actual, at: number): Lvalue {
    const variable = lvalue?.variable;
    const cell = (variable && this.spilled.get(variable)) ?? scratchCell(this.scope, `argument${at}`);
    cell.store(lvalue?.load() ?? (value as Value));
    if (variable) this.spilled.set(variable, cell);
    return cell;
  }
}

function byReference(lvalue: Lvalue): Passing {
  const { base, offset, aliasClass, address } = lvalue as MemoryLvalue;
  const isFixed = base.op === 'const';
  return {
    binding: { kind: 'reference', aliasClass, offset: offset + (isFixed ? base.number : 0), isFixed },
    operands: () => (isFixed ? [] : [base]),
    generalOperands: () => [address()],
  };
}

function generalized(passing: Passing, parameter: Parameter): Passing {
  const { generalOperands } = passing;
  return generalOperands ? { binding: generalBinding(parameter), operands: generalOperands, isOpaque: true } : passing;
}
