import { DIRECT_LINE } from '../../../runtime/abi/faults.js';
import { Departure } from '../../../runtime/abi/host-calls.js';
import { TERMINAL_ADDRESS } from '../../../runtime/abi/layouts.js';
import { MAX_LINE_NUMBER } from '../../../runtime/abi/limits.js';
import type { Block, Value, Variable } from '../../ir/ir.js';
import { loadControl } from '../../lowering/target.js';
import type { Pairs } from './blocks.js';
import type { FunctionLowering } from './function-lowering.js';
import { lvalueOf } from './lvalues.js';
import type { Expression, Line, Statement } from './tree.js';

type Loop = Extract<Statement, { kind: 'for' }>;

/** Lowers statements into one function. A stored line is lowered when something first leads to it. */
export class StatementLowering {
  private readonly lineBlocks = new Map<number, Block>();
  /** For each statement that opens a block, the basic blocks of its loop test and of what follows its end. */
  private readonly labels = new Map<Statement, Record<'test' | 'after', Block>>();
  private readonly pending: number[] = [];
  private readonly counter: Variable = { name: 'counter', type: 'f64' };
  private readonly label: Variable = { name: 'label', type: 'f64' };
  /** The switch over all stored lines, which every computed `goto` of the function shares. */
  private search: Block | undefined;
  private pairs: Pairs = new Map();
  /** Lowers the profile's counter for the next part of the current line: the line itself, then each loop within it. */
  private countPart = (): void => undefined;

  /** `afterProgram` is where running off the end of the stored lines leads, if it does not end the run. */
  constructor(
    private readonly fn: FunctionLowering,
    private readonly afterProgram?: Block,
  ) {
    fn.onAbandoned = () => this.passDeparture();
  }

  /** The block of the stored line with this index, or one past the last. */
  blockAt(index: number): Block {
    const { builder, program } = this.fn;
    let block = this.lineBlocks.get(index);
    if (!block) {
      this.lineBlocks.set(
        index,
        (block = builder.func.newBlock({ line: program.stored().lines[index]?.number ?? DIRECT_LINE }, index + 1)),
      );
      this.pending.push(index);
    }
    return block;
  }

  /** Lowers every stored line that has been reached. */
  complete(): void {
    const { builder, program } = this.fn;
    for (let index; (index = this.pending.pop()) !== undefined;) {
      const { lines, pairs } = program.stored();
      Object.assign(builder, { block: this.lineBlocks.get(index), position: index + 1 });
      if (index < lines.length) this.lowerLine(lines[index], pairs);
      if (index < lines.length) builder.jump(this.blockAt(index + 1));
      else this.leave(Departure.finished);
    }
  }

  lowerLine({ number, source, statement }: Line, pairs: Pairs): void {
    const { builder, program } = this.fn;
    builder.line = number;
    this.pairs = pairs;
    let part = 0;
    this.countPart = () => program.target.countLine(builder, source, part++);
    this.countPart();
    if (number === DIRECT_LINE && statement.kind === 'expression' && statement.value.kind !== 'assign')
      this.print([statement.value], true);
    else this.lower(statement);
  }

  /** Abandons the stored lines, and all pending calls. */
  leave(departure: number): void {
    const { builder, program, isCalled } = this.fn;
    if (program.session) {
      builder.call('depart', departure);
    } else if (isCalled && program.departure && departure !== Departure.quit) {
      builder.store(program.departure, builder.i32(departure + 1));
      builder.return(builder.f64(0));
    } else if (departure === Departure.run) {
      program.forgetValues(builder);
      builder.jump(this.blockAt(0));
    } else if (departure === Departure.finished && this.afterProgram) {
      builder.jump(this.afterProgram);
    } else {
      builder.call('exitProgram');
    }
    builder.stop();
  }

  /** A function passes a departure up to its caller, and the top level carries it out. */
  private passDeparture(): void {
    const { builder, program, isCalled } = this.fn;
    if (isCalled) return builder.return(builder.f64(0));
    const address = program.departure as number;
    const isRun = builder.op('eq', builder.load('i32', address), Departure.run + 1);
    builder.store(address, builder.i32(0));
    if (program.restarts) builder.when(isRun, () => this.leave(Departure.run));
    this.leave(Departure.finished);
  }

  /** Jumps to the line whose number is `target`, truncated to an integer. */
  goTo(target: Value): void {
    const { builder, program } = this.fn;
    const { indices, lines } = program.stored();
    if (target.op === 'const') {
      const index = indices.get(Math.trunc(target.number));
      return index === undefined ? builder.fail('missingLine') : builder.jump(this.blockAt(index));
    }
    builder.set(this.label, builder.op('trunc', target));
    if (!this.search) {
      const here = builder.block;
      builder.block = this.search = builder.newBlock();
      builder.jumpAmong(
        builder.call('listedIndex', builder.get(this.label)),
        lines.map((_, index) => this.blockAt(index)),
      );
      builder.block = here;
    }
    builder.check(builder.op('le', 0, builder.call('listedIndex', builder.get(this.label))), 'missingLine');
    builder.jump(this.search);
  }

  private labelsOf(opener: Statement): Record<'test' | 'after', Block> {
    const { builder, program } = this.fn;
    let labels = this.labels.get(opener);
    if (!labels) {
      this.labels.set(opener, (labels = { test: builder.newBlock(), after: builder.newBlock() }));
      // The other end of a block may lie on a line that nothing else has led to.
      for (const index of program.linesAround(opener)) this.blockAt(index);
    }
    return labels;
  }

  private lower(statement: Statement): unknown {
    const { fn } = this;
    const { builder, program } = fn;
    switch (statement.kind) {
      case 'empty':
        return undefined;
      case 'expression':
        return fn.value(statement.value);
      case 'print':
      case 'prompt':
        return this.print(statement.items, statement.kind === 'print');
      case 'if': {
        const condition = fn.condition(statement.condition);
        const { body } = statement;
        return body
          ? builder.when(condition, () => this.lower(body))
          : builder.jumpIf(builder.op('not', condition), this.labelsOf(statement).after);
      }
      case 'else':
        builder.jump(this.labelsOf(statement).after);
        return builder.enter(this.labelsOf(this.pairs.get(statement) as Statement).after);
      case 'fi':
        return builder.enter(this.labelsOf(this.pairs.get(statement) as Statement).after);
      case 'for':
        return this.beginLoop(statement);
      case 'next':
        return this.endLoop(this.pairs.get(statement) as Loop);
      case 'goto':
        fn.poll();
        return this.goTo(fn.value(statement.value));
      case 'return': {
        const value = statement.value ? fn.value(statement.value) : builder.f64(0);
        return fn.isCalled ? builder.return(value) : builder.fail('returnWithoutGosub');
      }
      case 'done':
        return this.leave(Departure.quit);
      case 'run':
        return this.leave(Departure.run);
      case 'list':
      case 'save': {
        const [first = builder.f64(0), last = statement.operands.length > 0 ? first : builder.f64(MAX_LINE_NUMBER)] =
          statement.operands.map((operand) => fn.value(operand));
        if (statement.kind === 'list') return builder.call('printListing', first, last);
        return program.session ? builder.call('saveLines', first, last) : builder.fail('needsCompiler');
      }
      case 'dump':
        return builder.call('dumpCells');
      case 'erase':
        return builder.call('erasePicture');
      case 'draw': {
        const [x, y, pen] = statement.operands.map((operand) => fn.value(operand));
        return builder.call(
          'drawTo',
          x,
          y,
          pen ? builder.op('ne', fn.arithmetic.noticed(pen), 0) : 1,
          program.pictureName(),
        );
      }
      case 'display':
        return this.display(statement.items);
    }
  }

  private text(item: Expression | string): Value {
    const { builder, program } = this.fn;
    return typeof item === 'string'
      ? builder.i64(program.target.text(item))
      : builder.call('formatBas', this.fn.value(item));
  }

  private print(items: (Expression | string)[], endsLine: boolean): void {
    const { builder } = this.fn;
    for (const item of items) builder.call('putText', TERMINAL_ADDRESS, this.text(item));
    if (endsLine) builder.call('printNewline', TERMINAL_ADDRESS);
    builder.call('endPrint', TERMINAL_ADDRESS);
  }

  private display(items: (Expression | string)[]): void {
    const { builder, program } = this.fn;
    const watermark = loadControl(builder, 'temporaries');
    const text = items.reduce(
      (joined, item) => builder.call('concatenate', joined, this.text(item), 0, 0),
      builder.i64(0),
    );
    builder.call('displayText', text, program.pictureName());
    builder.call('releaseTemporaries', watermark);
  }

  /**
   * The limit is evaluated before every iteration, and compared with the value that the counter had just before that.
   */
  private beginLoop(loop: Loop): void {
    const { fn } = this;
    const { builder } = fn;
    const { test, after } = this.labelsOf(loop);
    builder.set(this.counter, fn.compared({ kind: 'assign', target: loop.counter, value: loop.start }));
    builder.enter(test);
    // An element's subscripts must not be evaluated again, so its value is carried to the test in `counter`.
    const isElement = loop.counter.subscripts.length > 0;
    const counter = fn.arithmetic.noticed(isElement ? builder.get(this.counter) : fn.value(loop.counter));
    builder.jumpIf(builder.op('lt', fn.compared(loop.limit), counter), after);
    if (!loop.body) return;
    this.countPart();
    this.lower(loop.body);
    this.endLoop(loop);
  }

  private endLoop(loop: Loop): void {
    const { fn } = this;
    const { builder } = fn;
    const { test, after } = this.labelsOf(loop);
    fn.poll();
    const lvalue = lvalueOf(fn, loop.counter);
    const next = builder.op('add', lvalue.read(), 1);
    lvalue.write(next);
    builder.set(this.counter, next);
    builder.jump(test);
    builder.block = after;
  }
}
