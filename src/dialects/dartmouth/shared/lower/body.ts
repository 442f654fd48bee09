/**
 * Lowers a list of statements: the body of a unit, or of a `def` of several lines. Each statement starts a basic block,
 * so that any line can be jumped to. This file also emits what surrounds a statement: the profile counter, the poll,
 * the trace and the release of temporaries.
 */
import { TERMINAL_ADDRESS } from '../../../../../runtime/abi/layouts.js';
import type { Block } from '../../../../ir/ir.js';
import { storeControl } from '../../../../lowering/target.js';
import { arrayBytes, lineStarts } from '../check/unit.js';
import { jumpsOf, operandsOf, type Statement } from '../syntax/tree.js';
import { DynamicLoops } from './dynamic-loops.js';
import { mayChangeStrings } from './function-effects.js';
import { LexicalLoops, type LoopLowering } from './loops.js';
import type { DirectNeeds } from './program.js';
import type { Scope } from './scope.js';
import { lowerStatement } from './statements.js';

/** The statements of one IR function, each with its first basic block. */
export class Body {
  /** A block for each statement, and then one for the exit. */
  readonly blocks: Block[];
  readonly loops: LoopLowering;
  private readonly starts: Map<number, number>;

  constructor(
    readonly scope: Scope,
    readonly statements: readonly Statement[],
  ) {
    const locations = statements.map((statement) => scope.unit.locationOf(statement, scope.procedure));
    locations.push(locations.at(-1) ?? scope.builder.location);
    this.blocks = locations.map((location, index) => scope.func.newBlock(location, index));
    this.starts = lineStarts(statements);
    this.loops = scope.dialect.loops === 'lexical' ? new LexicalLoops(this) : new DynamicLoops(this);
  }

  get exit(): Block {
    return this.blocks[this.statements.length];
  }

  /** The block that a jump to `line` goes to. If there is no such line, the block raises a fault. */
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
    // In a profile, part 0 of a line counts the calls of a function that the line defines.
    part = statements[index - 1]?.source === source ? part + 1 : 1;
    Object.assign(builder, { block: body.blocks[index], location: body.blocks[index].location, position: index });
    if (!DECLARATIONS.has(kind)) {
      target.countLine(builder, source, part);
      if (scope.session) storeControl(builder, 'resumeLine', scope.session.idOf(statement));
      if (kind === 'next' || jumpsOf(statement).some((jump) => jump.line <= line)) scope.poll();
      if (direct?.polls && isLargeMat(scope, statement)) storeControl(builder, 'interruptCountdown', 0);
    }
    if (direct?.trace && line >= 0 && part === 1 && source.text !== '') trace(scope, direct.trace, line);
    if (!DECLARATIONS.has(kind)) {
      scope.stringsMayChange = mayChangeStrings(unit, statement, scope.inside);
      const callsBefore = scope.temporaryCalls;
      lowerStatement(body, statement, index);
      if (scope.temporaryCalls > callsBefore) scope.releaseAtStartOf(body.blocks[index]);
    }
    builder.jump(body.blocks[index + 1]);
  });
  Object.assign(builder, { block: body.exit, position: statements.length });
}

const SMALL_ARRAY_BYTES = 1024;

/** A `mat` statement on large arrays may take as long as many iterations, so it makes the next poll look for Ctrl-C. */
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

/** Prints a message of the system's, such as `STOP AT 20`, on a line of its own. */
export function printNotice(scope: Scope, text: string): void {
  putLine(scope, text);
  scope.call('endPrint', TERMINAL_ADDRESS);
}

/** Writes a line without `endPrint`, which would discard the unread values of a reply to `input`. */
export function putLine(scope: Scope, text: string): void {
  scope.call('endLine', TERMINAL_ADDRESS);
  scope.call('putText', TERMINAL_ADDRESS, scope.text(text));
  scope.call('printNewline', TERMINAL_ADDRESS);
}
