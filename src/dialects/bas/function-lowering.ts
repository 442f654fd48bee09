import { Builder } from '../../ir/builder.js';
import { type Func, jumpTo, type Value, type Variable } from '../../ir/ir.js';
import { Arithmetic } from '../../lowering/arithmetic.js';
import { poll } from '../../lowering/target.js';
import { lowerCall } from './calls.js';
import { lvalueOf } from './lvalues.js';
import type { BasProgram } from './program.js';
import type { Expression } from './tree.js';

/** The state of lowering one IR function, and the lowering of the expressions in it. */
export class FunctionLowering {
  readonly builder: Builder;
  readonly arithmetic: Arithmetic;
  private readonly state: Record<'frame' | 'depth' | 'count', Variable> = {
    frame: { name: 'arguments', type: 'i32' },
    depth: { name: 'depth', type: 'i32' },
    count: { name: 'count', type: 'i32' },
  };

  /** Lowers what is done when a callee reports that all calls are abandoned. `StatementLowering` supplies it. */
  onAbandoned: (() => void) | undefined;

  /**
   * A function that `isCalled` takes its frame of arguments and the depth of calls. `count` is that of its arguments,
   * if known.
   */
  constructor(
    readonly program: BasProgram,
    func: Func,
    readonly isCalled: boolean,
    count?: number,
  ) {
    this.builder = new Builder(func, func.newBlock(func.entry.location, 0));
    this.arithmetic = new Arithmetic(this.builder, program.options.strict, true);
    func.entry.end = jumpTo(this.builder.block);
    if (isCalled) this.useArguments(func.addParam(func.entry, 'i32'), count);
    else this.leaveAllCalls();
    if (isCalled) this.builder.set(this.state.depth, func.addParam(func.entry, 'i32'));
  }

  useArguments(frame: Value, count?: number): void {
    this.builder.set(this.state.frame, frame);
    this.builder.set(this.state.count, count ?? this.builder.load('i32', frame));
  }

  private leaveAllCalls(): void {
    const frame = this.builder.i32(this.program.argumentStack);
    this.builder.store(frame, this.builder.i32(-1));
    this.useArguments(frame, -1);
  }

  frame = (): Value => this.builder.get(this.state.frame);
  depth = (): Value => this.builder.get(this.state.depth);
  argumentCount = (): Value => this.builder.get(this.state.count);

  poll(): void {
    if (this.program.session?.polls) poll(this.builder, 'pollInterrupt');
  }

  value(expression: Expression): Value {
    const { builder } = this;
    switch (expression.kind) {
      case 'number':
        return builder.f64(expression.value);
      case 'cell':
        return lvalueOf(this, expression).read();
      case 'negate': {
        const operand = this.value(expression.operand);
        return operand.op === 'const' ? builder.f64(-operand.number) : builder.op('neg', operand);
      }
      case 'assign': {
        const [lvalue, value] = [lvalueOf(this, expression.target), this.value(expression.value)];
        lvalue.write(value);
        return value;
      }
      case 'call':
        return lowerCall(this, expression);
      case 'binary':
        if (expression.operator === '&' || expression.operator === '|')
          return builder.convert(this.condition(expression), 'f64');
        return this.arithmetic.binary(expression.operator, this.value(expression.left), this.value(expression.right));
      case 'compare':
        return builder.convert(this.condition(expression), 'f64');
    }
  }

  /** The value of an expression that is about to be compared, with any overflow in it reported first. */
  compared(expression: Expression): Value {
    return this.arithmetic.noticed(this.value(expression));
  }

  /**
   * An i32 that is 1 if the expression is not zero. `&` and `|` do not short-circuit: each operand is evaluated once.
   */
  condition(expression: Expression): Value {
    const { builder } = this;
    if (expression.kind === 'compare') {
      const operands = expression.operands.map((operand) => this.compared(operand));
      return expression.relations
        .map((relation, at) => this.arithmetic.compare(relation, operands[at], operands[at + 1]))
        .reduce((a, b) => builder.op('and', a, b));
    }
    if (expression.kind !== 'binary' || (expression.operator !== '&' && expression.operator !== '|'))
      return builder.op('ne', this.compared(expression), 0);
    return builder.op(
      expression.operator === '&' ? 'and' : 'or',
      this.condition(expression.left),
      this.condition(expression.right),
    );
  }
}
