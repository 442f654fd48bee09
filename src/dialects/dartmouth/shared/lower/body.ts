import { TERMINAL_ADDRESS } from '../../../../../runtime/abi/layouts.js';
import type { Block } from '../../../../ir/ir.js';
import { storeControl } from '../../../../lowering/target.js';
import { arrayBytes, lineStarts } from '../check/unit.js';
import { expressionsIn, jumpsOf, operandsOf, type Statement } from '../syntax/tree.js';
import { DynamicLoops } from './dynamic-loops.js';
import { LexicalLoops, type LoopLowering } from './loops.js';
import type { DirectNeeds } from './program.js';
import type { Scope } from './scope.js';
import { lowerStatement } from './statements.js';

/** The statements of one function, each with its block. */
export class Body {
  /** One more than there are statements: the last is where the body ends. */
  readonly blocks: Block[];
  readonly loops: LoopLowering;
  private readonly starts: Map<number, number>;

  constructor(
    readonly scope: Scope,
    readonly statements: readonly Statement[],
  ) {
    const last = statements.at(-1)?.line ?? scope.builder.line;
    this.blocks = [...statements.map(({ line }) => line), last].map((line, index) => scope.func.newBlock(line, index));
    this.starts = lineStarts(statements);
    this.loops = scope.dialect.loops === 'lexical' ? new LexicalLoops(this) : new DynamicLoops(this);
  }

  get exit(): Block {
    return this.blocks[this.statements.length];
  }

  /** The block of a line, or one that reports that there is none. */
  label(line: number): Block {
    const index = this.starts.get(line);
    if (index !== undefined) return this.blocks[index];
    const { builder } = this.scope;
    const [current, missing] = [builder.block, builder.newBlock()];
    builder.block = missing;
    builder.fail('missingLine');
    builder.block = current;
    return missing;
  }
}

const DECLARATIONS = new Set<Statement['kind']>(['remark', 'data', 'def', 'dim', 'option', 'time', 'sub']);

/** Lowers `statements`, starting at the one with index `entry`, and leaves the builder where they end. */
export function lowerBody(scope: Scope, statements: readonly Statement[], entry = 0): void {
  const { builder, unit } = scope;
  const { direct, target } = unit.program;
  const body = new Body(scope, statements);
  builder.jump(body.blocks[entry]);

  let part = 0;
  statements.forEach((statement, index) => {
    const { line, kind, source } = statement;
    // Part 0 is left for the calls of a function that the line defines.
    part = statements[index - 1]?.source === source ? part + 1 : 1;
    Object.assign(builder, { block: body.blocks[index], line, position: index });
    if (!DECLARATIONS.has(kind)) {
      target.countLine(builder, source, part);
      if (scope.session) storeControl(builder, 'resumeLine', scope.session.idOf(statement));
      if (kind === 'next' || jumpsOf(statement).some((jump) => jump.line <= line)) scope.poll();
      if (direct?.polls && isLargeMat(scope, statement)) storeControl(builder, 'interruptCountdown', 0);
    }
    if (direct?.trace && line >= 0 && part === 1 && source.text !== '') trace(scope, direct.trace, line);
    if (!DECLARATIONS.has(kind)) {
      scope.stringsMayChange =
        unit.functionsHaveEffects && expressionsIn(statement).some((each) => each.kind === 'function');
      const callsBefore = scope.temporaryCalls;
      lowerStatement(body, statement, index);
      if (scope.temporaryCalls > callsBefore) scope.releaseAtStartOf(body.blocks[index]);
    }
    builder.jump(body.blocks[index + 1]);
  });
  Object.assign(builder, { block: body.exit, position: statements.length });
}

const SMALL_ARRAY_BYTES = 1024;

/** One of these may take as long as many loops. */
function isLargeMat({ unit }: Scope, statement: Statement): boolean {
  if (statement.kind !== 'mat') return false;
  const { target, value } = statement;
  const arrays = [target, ...operandsOf(value)];
  const shapes = arrays.flatMap(({ name }) => unit.tree.arrays.get(name) ?? []);
  return shapes.some((shape) => !shape.bounds || arrayBytes(shape) > SMALL_ARRAY_BYTES);
}

function trace(scope: Scope, form: DirectNeeds['trace'], line: number): void {
  if (form === 'notice') return printNotice(scope, `TRACE ${line}`);
  scope.call('putText', TERMINAL_ADDRESS, scope.text(`[${line}]`));
}

/** Prints the system's own words on a line of their own. */
export function printNotice(scope: Scope, text: string): void {
  putLine(scope, text);
  scope.call('endPrint', TERMINAL_ADDRESS);
}

/** Unlike printing, this keeps the values that are left of a reply. */
export function putLine(scope: Scope, text: string): void {
  scope.call('endLine', TERMINAL_ADDRESS);
  scope.call('putText', TERMINAL_ADDRESS, scope.text(text));
  scope.call('printNewline', TERMINAL_ADDRESS);
}
