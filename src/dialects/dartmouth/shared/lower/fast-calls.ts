/**
 * The fast calling convention, for a Multics subprogram that only computes with numbers. It avoids the argument list,
 * the run-time check of kinds and the allocation of the general convention (`calls.ts`):
 *
 *     call "step": x, h / 2        →    step(frame, &x, &temporary, depth)
 *
 * The caller matches the arguments to the parameters at compile time, and passes their addresses as wasm parameters.
 * The callee has no strings, local arrays or files, so its frame needs no setting up and no freeing, and can be reused.
 * Each frame points, by `UNIT.slot`, to one spare frame of `SLOT_BYTES` for its callees, called its slot. That is
 * allocated at the first call and never freed, so the slots form a stack that grows with recursion.
 *
 * The caller also does the entry function's other work: it ends the unwinding of a fatal fault, and frees temporaries.
 * Such a subprogram still has an entry function, for general calls, which checks the list and then makes a fast call.
 */
import { SLOT_BYTES, UNIT, UNIT_BYTES } from '../../../../../runtime/abi/layouts.js';
import type { Builder } from '../../../../ir/builder.js';
import type { Func, Value } from '../../../../ir/ir.js';
import { loadControl, storeControl } from '../../../../lowering/target.js';
import type { Unit } from '../check/unit.js';
import { type Expression, expressionsIn, type Statement, type StatementKind } from '../syntax/tree.js';
import { promotesArguments, overlap } from './argument-promotion.js';

const FAST_STATEMENTS = new Set<StatementKind>([
  ...(['sub', 'subend', 'remark', 'let', 'if', 'goto', 'gosub', 'on', 'return'] as const),
  ...(['for', 'next', 'stop', 'call', 'print'] as const),
]);
/** The state of `rnd` takes room in the frame, like a variable. */
const HIDDEN_VARIABLES = 1;

/** Whether a unit is a subprogram that has nothing to set up or to free, and whose variables fit in a slot. */
export function allowsFastCall({ name, parameters, arrays, all }: Unit): boolean {
  const expressions = all.flatMap((statement) => expressionsIn(statement));
  const variables = new Set(expressions.flatMap((each) => (each.kind === 'variable' ? each.name : [])));
  return (
    name !== undefined &&
    parameters.every(({ kind, name }) => (kind === 'scalar' || kind === 'array') && !name.endsWith('$')) &&
    [...arrays.values()].every(({ bounds }) => !bounds) &&
    all.every(allowsStatement) &&
    expressions.every(allowsExpression) &&
    UNIT_BYTES + 8 * (parameters.length + variables.size + HIDDEN_VARIABLES) <= SLOT_BYTES
  );
}

function allowsStatement(statement: Statement): boolean {
  if (statement.kind === 'print') return !statement.file;
  if (statement.kind === 'if') return statement.condition.kind === 'compare';
  if (statement.kind === 'call') return statement.args.every(({ kind }) => kind === 'value' || kind === 'array');
  return FAST_STATEMENTS.has(statement.kind);
}

/** File functions such as `lof` are allowed: they only read the frame's table of files, which in a slot stays empty. */
const allowsExpression = (each: Expression): boolean => !(each.kind === 'variable' && each.name.endsWith('$'));

/** Emits the callee's prologue, which makes its frame that of the running unit. */
export function enterSlot(builder: Builder, frame: Value, name: Value): void {
  builder.store(frame, name, { offset: UNIT.offsets.name });
  storeControl(builder, 'unit', frame);
}

export interface FastCallee {
  readonly unit: Unit;
  readonly body: Func;
  /** The copy of the body for calls whose arguments overlap: see `argument-promotion.ts`. */
  overlapping(): Func;
}

/**
 * Emits a fast call. `caller` is the running unit's frame. Each of `args` is an address (i32), or a number (f64) that
 * is stored in the callee's frame and passed by its address there.
 */
export function invokeFast(
  builder: Builder,
  caller: Value,
  callee: FastCallee,
  args: Value[],
  depth: Value,
  mayOverlap: boolean,
): void {
  const spare = builder.load('i32', caller, { offset: UNIT.offsets.slot });
  const frame = builder.slowPath(builder.op('not', spare), spare, 'addSlot', caller);
  builder.store(frame, caller, { offset: UNIT.offsets.caller });
  const addresses = args.map((arg, index) => {
    if (arg.type === 'i32') return arg;
    builder.store(frame, arg, { offset: UNIT_BYTES + 8 * index });
    return builder.op('add', frame, UNIT_BYTES + 8 * index);
  });
  const watermark = loadControl(builder, 'temporaries');
  const operands = [frame, ...addresses, depth];
  const overlaps = mayOverlap && promotesArguments(callee.unit) && overlap(builder, callee.unit, addresses);
  if (overlaps) {
    builder.when(overlaps, () => builder.invoke(callee.overlapping(), operands));
    builder.when(builder.op('not', overlaps), () => builder.invoke(callee.body, operands));
  } else builder.invoke(callee.body, operands);
  storeControl(builder, 'unwinding', 0);
  storeControl(builder, 'unit', caller);
  builder.slowPath(
    builder.op('ne', loadControl(builder, 'temporaries'), watermark),
    0,
    'releaseTemporaries',
    watermark,
  );
}
