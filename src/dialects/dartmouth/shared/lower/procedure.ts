/** Lowers one copy of a subprogram to a procedure (`lowering/procedures.ts`): its operands and its prologue. */
import type { Builder } from '../../../../ir/builder.js';
import type { Func, Value, Variable } from '../../../../ir/ir.js';
import type { Location } from '../../../../ir/location.js';
import { beforeFirstOf, clearElements } from '../../../../lowering/clearing.js';
import { emitCall, hasHeapFrame, leaveGap, type Procedure } from '../../../../lowering/procedures.js';
import { ARRAY_DATA_OFFSET, type Storage } from '../../../../lowering/storage.js';
import type { LinkedUnit } from '../check/linked-file.js';
import { arrayBytes, type ArrayShape } from '../check/unit.js';
import type { Statement } from '../syntax/tree.js';
import { operandTypes, type Signature } from '../check/bindings.js';
import { lowerBody } from './body.js';
import { arrayOf, assign, variableOf } from './lvalues.js';
import type { ProgramLowering } from './program.js';
import type { Scope } from './scope.js';
import { UnitLowering } from './unit.js';

const NEEDS_RECORD = new Set<Statement['kind']>(['file', 'setdigits', 'time']);

export class ProcedureLowering implements Procedure {
  readonly hasRecord: boolean;
  readonly end: Location;
  private readonly unit: UnitLowering;
  /** The variables that take the function's first parameters. */
  private readonly operands: Variable[];
  /** The indices of the parameters that are the body's `outputs`. */
  private readonly written: number[];

  constructor(
    private readonly program: ProgramLowering,
    callee: LinkedUnit,
    readonly storage: Storage,
    readonly body: Func,
    { bindings, isOpaque }: Signature,
    prefix: string,
  ) {
    const { parameters, all } = callee.unit;
    const bound = parameters.map((parameter, at) => {
      const binding = bindings[at];
      const nameOf = (part: number): string => (binding.kind === 'value' ? parameter.name : `operand${at}.${part}`);
      return {
        parameter,
        binding,
        operands: operandTypes(binding).map((type, part) => storage.variable(nameOf(part), type)),
      };
    });
    const unit = (this.unit = new UnitLowering(program, callee, storage, body, { parameters: bound, prefix }));
    // A session frees what an abandoned call has left by going through the records.
    this.hasRecord =
      !!program.direct ||
      all.some(({ kind }) => NEEDS_RECORD.has(kind)) ||
      parameters.some(({ kind }) => kind === 'file') ||
      unit.uses('det') ||
      unit.uses('num');
    if (this.hasRecord) unit.record = storage.variable('record', 'i32');
    this.end = unit.locationOf(all[all.length - 1], unit.procedure);
    this.operands = [...bound.flatMap(({ operands }) => operands), ...(unit.record ? [unit.record] : [])];
    this.written = [...parameters.keys()].filter(
      (at) => bindings[at].kind === 'value' && program.summaries.useOf(callee.unit, parameters[at]).isWritten,
    );
    body.outputs = this.written.map((at) => bound[at].operands[0]);
    body.hasOwnAliasClasses = isOpaque;
    body.entry.location = unit.locationOf(all[0], unit.procedure);
  }

  get leavesTemporaries(): boolean {
    const { scopes, tree } = this.unit;
    // A function that is passed in leaves its own if a fault ends it.
    return (
      scopes.some(({ temporaryCalls }) => temporaryCalls > 0) || tree.parameters.some(({ kind }) => kind === 'function')
    );
  }

  /** Emits a call. `outputs` has an entry for each parameter: the variable, if any, that gets its last value. */
  call(builder: Builder, operands: Value[], outputs: (Variable | undefined)[], depth: Value): void {
    const call = { operands, outputs: this.written.map((at) => outputs[at]), depth };
    this.program.later(leaveGap(builder, () => emitCall(builder, this, call)));
  }

  lower(): void {
    const { unit, body, storage } = this;
    const params = this.operands.map(({ type }) => body.addParam(body.entry, type));
    const scope = unit.openBody();
    const { builder, atEntry } = scope;
    this.operands.forEach((variable, at) => atEntry.set(variable, params[at]));
    for (const [name, shape] of unit.ownArrays) unit.arrayOffset(name, shape);
    storage.isAddressed ||= unit.ownArrays.length > 0;

    this.program.later(leaveGap(builder, () => this.startAfresh(scope)));
    for (const { parameter, operands } of unit.parameters)
      if (parameter.kind === 'file')
        builder.call('adoptFile', scope.record(), parameter.number, builder.get(operands[0]));
    unit.startClocks(scope);
    lowerBody(scope, unit.tree.statements);
    builder.return();
  }

  /** Clears whatever an earlier call has left in the procedure's memory. */
  private startAfresh(scope: Scope): void {
    const { unit, storage, program } = this;
    const { builder } = scope;
    for (const [name, shape] of unit.ownArrays)
      if (program.described.has(unit.aliasClassOf(`${name}()`))) unit.describeArray(scope, name, shape);
    if (hasHeapFrame(storage)) return;
    for (const variable of storage.variables.values()) if (!this.operands.includes(variable)) builder.set(variable, 0);
    for (const name of storage.layout.stringVariables.keys()) {
      const variable = variableOf(scope, name);
      if (storage.frame) variable.store(builder.i32(0));
      else assign(scope, variable, scope.text(''));
    }
    // A `def` or a subroutine may be entered from anywhere, and the caller frees strings whether they were used or not.
    const mayWait =
      unit.scopes.length === 1 &&
      !unit.tree.all.some((each) => each.kind === 'gosub' || (each.kind === 'on' && each.isCall));
    const waits = ([name]: readonly [string, ArrayShape]): boolean => mayWait && !name.endsWith('$');
    for (const [name, shape] of unit.ownArrays.filter((each) => !waits(each))) this.clearArray(scope, name, shape);
    program.later(() => {
      for (const [name, shape] of unit.ownArrays.filter(waits))
        beforeFirstOf(builder, arrayOf(scope, name).uses, () => this.clearArray(scope, name, shape));
    });
  }

  private clearArray(scope: Scope, name: string, shape: ArrayShape): void {
    const { unit, storage } = this;
    const { builder } = scope;
    const [offset, count] = [unit.arrayOffset(name, shape) + ARRAY_DATA_OFFSET, arrayBytes(shape) / 8];
    const aliasClass = name.endsWith('$') ? undefined : unit.aliasClassOf(`${name}()`);
    const clear = (): void => clearElements(builder, storage, { offset, count, aliasClass });
    if (storage.frame || arrayBytes(shape) < LARGE_ARRAY_BYTES) return clear();
    // Static memory starts as zeros, and the system gives a page room only when it is touched.
    const isUsed = storage.offsetOf(`used ${name}`, 4);
    builder.when(builder.load('i32', isUsed), clear);
    builder.store(isUsed, builder.i32(1));
  }
}

const LARGE_ARRAY_BYTES = 4096;
