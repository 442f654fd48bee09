/** Lowers one statement. Assignments and jumps are here, and the other kinds are handed to their own files. */
import { Departure } from '../../../../../runtime/abi/host-calls.js';
import { MAX_GOSUB_DEPTH } from '../../../../../runtime/abi/limits.js';
import { Use } from '../../../../../runtime/abi/options.js';
import { type Block, edgeTo, type Value } from '../../../../ir/ir.js';
import { storeControl } from '../../../../lowering/target.js';
import type { Expression, Statement } from '../syntax/tree.js';
import { type Body, printNotice } from './body.js';
import { lowerCall } from './calls.js';
import { channelOf, lowerCondition, lowerExpression, lowerParts } from './expressions.js';
import { lowerInput, lowerRestore } from './input.js';
import { lowerMatrixAssignment } from './matrices.js';
import { lowerOutput } from './output.js';
import { arrayOf, assign, lvalueOf, read } from './lvalues.js';
import type { Scope } from './scope.js';

const CHARACTER_BITS = 9;

/** Lowers a statement other than a declaration. Unless it ends its basic block, control falls through to the next. */
export function lowerStatement(body: Body, statement: Statement, index: number): unknown {
  const { scope } = body;
  const { builder } = scope;
  const value = (expression: Expression): Value => lowerExpression(scope, expression);
  const bits = (given?: Expression): Value | number => (given ? value(given) : CHARACTER_BITS);
  switch (statement.kind) {
    case 'let':
      return lowerAssignment(scope, statement);
    case 'if':
      return builder.jumpIf(lowerCondition(scope, statement.condition), body.label(statement.target.line));
    case 'goto':
      return builder.jump(body.label(statement.target.line));
    case 'gosub':
      return lowerGosub(scope, statement, body.label(statement.target.line), body.blocks[index + 1]);
    case 'on':
      return lowerOn(body, statement, body.blocks[index + 1]);
    case 'return':
      return lowerReturn(scope);
    case 'for':
      return body.loops.lowerFor(statement, index);
    case 'next':
      return body.loops.lowerNext(statement, index);
    case 'stop':
      return lowerStop(body, statement);
    case 'end':
    case 'subend':
    case 'fnend':
      return builder.jump(body.exit);
    case 'fetch':
      if (!scope.unit.program.direct) return builder.fail('needsCompiler');
      scope.call('depart', Departure.fetch);
      return builder.stop();
    case 'call':
      return lowerCall(scope, statement);
    case 'mat':
      return lowerMatrixAssignment(scope, statement);
    case 'read':
    case 'input':
    case 'linput':
    case 'matRead':
    case 'matInput':
    case 'matLinput':
      return lowerInput(scope, statement);
    case 'print':
    case 'printUsing':
    case 'write':
    case 'matPrint':
    case 'matPrintUsing':
    case 'matWrite':
      return lowerOutput(scope, statement);
    case 'restore':
      return lowerRestore(scope, statement);
    case 'randomize':
      return scope.randomize();
    case 'setdigits':
      return scope.call('setDigits', scope.record(), value(statement.count));
    case 'file':
      return scope.call('openFile', scope.record(), value(statement.file), value(statement.name));
    case 'scratch':
      return scope.call('scratchFile', channelOf(scope, statement.file, Use.any)());
    case 'margin':
    case 'resetFile': {
      const channel = channelOf(scope, statement.file, Use.any);
      const operand = statement.kind === 'margin' ? statement.width : statement.position;
      const number = operand && value(operand);
      return number
        ? scope.call(statement.kind === 'margin' ? 'setMargin' : 'resetRandom', channel(), number)
        : scope.call('resetText', channel());
    }
    case 'changeToVector':
      return scope.call(
        'changeToVector',
        value(statement.value),
        arrayOf(scope, statement.vector.name).escape(),
        bits(statement.bits),
      );
    case 'changeToString':
      return assign(
        scope,
        lvalueOf(scope, statement.target),
        scope.call('changeToString', arrayOf(scope, statement.vector.name).escape(), bits(statement.bits)),
      );
    default:
      throw new Error(`"${statement.kind}" is not run`);
  }
}

function lowerAssignment(scope: Scope, { targets, value }: Statement<'let'>): void {
  const [first, ...others] = targets.map((target) => lvalueOf(scope, target));
  const parts = lowerParts(scope, value);
  assign(scope, first, ...parts);
  // A string result may be a view of the first target's old block, so the other targets copy its new value.
  for (const lvalue of others)
    assign(scope, lvalue, parts[0].type === 'i64' ? read(scope, targets[0].name, first) : parts[0]);
}

function lowerOn(body: Body, statement: Statement<'on'>, following: Block): void {
  const { selector, targets, isCall } = statement;
  const { scope } = body;
  const { builder, dialect } = scope;
  const number = lowerExpression(scope, selector);
  const mayMiss = dialect.onOutOfRange === 'next';
  const position = builder.op(
    'sub',
    builder.op(dialect.subscripts, mayMiss ? scope.arithmetic.finite(number) : number),
    1,
  );
  if (mayMiss)
    for (const isOutside of [builder.op('lt', position, 0), builder.op('le', targets.length, position)])
      builder.jumpIf(isOutside, following);
  const labels = targets.map(({ line }) => body.label(line));
  const arms = isCall ? labels.map(() => builder.newBlock()) : labels;
  builder.finish({
    kind: 'switch',
    value: builder.index(position, targets.length, 'onRange'),
    edges: arms.map((to) => edgeTo(to)),
  });
  if (!isCall) return;
  arms.forEach((arm, at) => {
    builder.block = arm;
    lowerGosub(scope, statement, labels[at], following);
  });
}

/** The address of the entry for `depth`, in the `gosub` stack whose key is `stack`. */
function stackEntry({ builder, unit }: Scope, stack: string, depth: Value): Value {
  return builder.op(
    'add',
    builder.op('shl', depth, 2),
    unit.program.target.memory.persistent(stack, 4 * MAX_GOSUB_DEPTH),
  );
}

/** The key of a session's second `gosub` stack, which holds statement ids and so stays valid across recompiling. */
export const GOSUB_LINES = 'gosub lines';

function lowerGosub(scope: Scope, call: Statement, subroutine: Block, following: Block): void {
  const { builder } = scope;
  const depth = builder.get(scope.depth);
  builder.check(builder.op('lt', depth, MAX_GOSUB_DEPTH), 'gosubTooDeep');
  builder.set(scope.depth, builder.op('add', depth, 1));
  if (scope.session) builder.store(stackEntry(scope, GOSUB_LINES, depth), builder.i32(scope.session.idOf(call)));
  builder.finish({
    kind: 'gosub',
    value: stackEntry(scope, 'gosub sites', depth),
    edges: [edgeTo(subroutine), edgeTo(following)],
  });
}

function lowerReturn(scope: Scope): void {
  const { builder } = scope;
  const depth = builder.op('sub', builder.get(scope.depth), 1);
  const isOurs = builder.op('le', scope.entryDepth, depth);
  builder.check(scope.session ? builder.op('le', 0, depth) : isOurs, 'returnWithoutGosub');
  builder.set(scope.depth, depth);
  if (scope.session) {
    // This `gosub` was made by an earlier module, so only its statement id is valid. The session resumes after that.
    builder.when(builder.op('not', isOurs), () => {
      storeControl(builder, 'resumeLine', builder.load('i32', stackEntry(scope, GOSUB_LINES, depth)));
      scope.call('depart', Departure.resumeAfter);
      builder.stop();
    });
  }
  builder.finish({ kind: 'gosubReturn', value: stackEntry(scope, 'gosub sites', depth), edges: [] });
}

function lowerStop({ scope, exit }: Body, { line }: Statement<'stop'>): void {
  const { builder, unit } = scope;
  const { stopNotice } = scope.dialect.printing;
  if (stopNotice) printNotice(scope, `${stopNotice} ${line}`);
  if (scope.session) scope.call('depart', Departure.stopped);
  else if (scope.inside && unit.storage.storageClass === 'session') return void scope.call('pauseInCall', 1);
  // From inside a function, the whole unit has to be left.
  else if (scope.inside) scope.call('abandonUnit');
  builder.jump(exit);
}
