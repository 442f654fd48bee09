/**
 * Lowers calls, and the built-in functions. The callee is any expression: a line's number, or a negative number for a
 * built-in. `arg(i)` reads the arguments:
 *
 *     10 return arg(1) * 2
 *     print 10(21)
 */
import { faultCode } from '../../../runtime/abi/faults.js';
import { CALL_WEIGHT, MAX_GOSUB_DEPTH } from '../../../runtime/abi/limits.js';
import type { Func, Value } from '../../ir/ir.js';
import { between } from '../../lowering/arithmetic.js';
import type { FunctionLowering } from './function-lowering.js';
import { type Builtin, BUILTINS, builtinValue, type Expression } from './tree.js';

/**
 * The size of the stack in memory that holds the arguments, where code reached by `goto` or compiled for `expr()` can
 * still find them. A frame has the count of arguments as an i32 and then, as doubles, the callee, which is `arg(0)`,
 * and the arguments. Outside any call the count is -1.
 */
export const ARGUMENT_STACK_BYTES = 2 ** 22;
const CALLEE_OFFSET = 8;
/** A computed call also stores its caller's frame, in case the callee turns out to be `arg` or `expr`. */
const CALLER_OFFSET = 4;

export function lowerCall(fn: FunctionLowering, { callee, args }: Extract<Expression, { kind: 'call' }>): Value {
  const { builder, program } = fn;
  const target = fn.value(callee);
  const values = args.map((arg) => fn.value(arg));
  const guess =
    callee.kind === 'cell' && callee.subscripts.length === 0 ? program.likelyValueOf(callee.name) : undefined;
  if (target.op === 'const' || guess === undefined) return call(fn, target, values);

  // A function's name can be given another value but hardly ever is, so test for the likely one and call it directly.
  const result = { name: 'result', type: 'f64' } as const;
  const after = builder.newBlock();
  builder.when(builder.op('eq', target, guess), () => {
    builder.set(result, call(fn, builder.f64(guess), values));
    builder.jump(after);
  });
  builder.set(result, call(fn, target, values, program.anyCallee()));
  builder.enter(after);
  return builder.get(result);
}

/** Lowers a call. A target that is not constant goes through `dispatcher`, or by default through the program's. */
function call(fn: FunctionLowering, target: Value, values: Value[], dispatcher?: Func): Value {
  const { builder, program } = fn;
  if (target.op === 'const' && target.number < 0)
    return lowerBuiltin(fn, BUILTINS[-1 - Math.trunc(target.number)], values);

  const stackEnd = program.argumentStack + ARGUMENT_STACK_BYTES;
  const frame = builder.op(
    'add',
    builder.op('add', fn.frame(), builder.op('shl', fn.argumentCount(), 3)),
    2 * CALLEE_OFFSET,
  );
  const depth = builder.op('add', fn.depth(), CALL_WEIGHT);
  builder.check(builder.op('le', depth, MAX_GOSUB_DEPTH), 'callsTooDeep');
  builder.check(builder.op('lt', frame, stackEnd - 8 * (values.length + 2)), 'callsTooDeep');
  builder.store(frame, builder.i32(values.length));
  [target, ...values].forEach((value, index) => builder.store(frame, value, { offset: CALLEE_OFFSET + 8 * index }));
  if (target.op !== 'const') builder.store(frame, fn.frame(), { offset: CALLER_OFFSET });
  fn.poll();
  const func =
    target.op === 'const'
      ? program.functionAt(Math.trunc(target.number), values.length)
      : (dispatcher ?? program.dispatcher());
  if (!func) {
    builder.check(0, 'missingLine');
    return builder.f64(0);
  }
  const result = builder.invoke(func, [frame, depth]);
  if (program.departure) builder.when(builder.load('i32', program.departure), () => fn.onAbandoned?.());
  return result;
}

/** Lowers a function that calls whatever its `arg(0)` names: a built-in, or any line. */
export function lowerAnyCallee(fn: FunctionLowering, goTo: (line: Value) => void): void {
  const { builder } = fn;
  const frame = fn.frame();
  const callee = argumentAt(fn, frame, builder.i32(0));
  builder.when(builder.op('lt', callee, 0), () => {
    const [count, x] = [fn.argumentCount(), argumentAt(fn, frame, builder.i32(1))];
    fn.useArguments(builder.load('i32', frame, { offset: CALLER_OFFSET }));
    for (const name of BUILTINS) {
      builder.when(builder.op('eq', builder.op('trunc', callee), builtinValue(name)), () => {
        builder.check(builder.op('eq', count, arityOf(name)), 'functionArguments');
        builder.return(lowerBuiltin(fn, name, arityOf(name) === 1 ? [x] : []));
      });
    }
    builder.fail('missingLine');
  });
  goTo(callee);
}

export const argumentAt = ({ builder }: FunctionLowering, frame: Value, index: Value): Value =>
  builder.load('f64', builder.op('add', frame, builder.op('shl', index, 3)), { offset: CALLEE_OFFSET });

const arityOf = (name: Builtin): number => (name === 'rnd' || name === 'expr' ? 0 : 1);

function lowerBuiltin(fn: FunctionLowering, name: Builtin | undefined, args: Value[]): Value {
  const { builder, arithmetic, program } = fn;
  if (!name || args.length !== arityOf(name)) {
    builder.check(0, name ? 'functionArguments' : 'missingLine');
    return builder.f64(0);
  }
  const [x] = args;
  switch (name) {
    case 'arg':
      return argumentAt(
        fn,
        fn.frame(),
        builder.index(builder.op('trunc', x), builder.op('add', fn.argumentCount(), 1), 'badArgument'),
      );
    case 'int':
      return builder.op('trunc', arithmetic.finite(x));
    case 'abs':
      return builder.op('abs', x);
    case 'sqr':
      return arithmetic.squareRoot(x);
    case 'rnd':
      return arithmetic.call(program.options.strict ? 'shortRandom' : 'modernRandom', between(0, 1 - 2 ** -53));
    case 'expr':
      return lowerReply(fn);
    default:
      return arithmetic.elementary(name, x);
  }
}

/** `expr()`. The library reads a reply that is just a number. Any other must be compiled, which needs a session. */
function lowerReply(fn: FunctionLowering): Value {
  const { builder, program } = fn;
  const line = builder.call('expressionLine');
  const result = { name: 'reply', type: 'f64' } as const;
  const number = builder.call('lineAsNumber', line, Number(program.options.strict));
  builder.set(result, number);
  builder.when(builder.op('not', builder.op('lt', builder.op('abs', number), Infinity)), () => {
    if (program.session) builder.set(result, builder.call('evaluate', line, fn.frame(), fn.depth()));
    else builder.call('raiseFault', faultCode('badNumberReply'));
  });
  return builder.get(result);
}
