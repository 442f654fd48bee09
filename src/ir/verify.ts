import { Graph } from './dominators.js';
import { type Block, type Func, isPure, type Value } from './ir.js';
import { isComparison } from './ops.js';
import { isVector, laneOf, type Type } from './types.js';
import { signatureOf } from './routines.js';

/**
 * The IR verifier. Throws unless `func` is in SSA form, well typed and reducible. A failure is a bug in the compiler.
 */
export function verify(func: Func): void {
  const graph = new Graph(func);
  const defined = new Set<Value>();
  for (const block of graph.blocks) {
    const require = (holds: boolean, what: string): void => {
      if (!holds) throw new Error(`invalid IR in ${func.name}, line ${block.location.line}: ${what}`);
    };
    const use = (operands: Value[], types: readonly Type[], user: string): void => {
      require(operands.map(({ type }) => type).join() ===
        types.join(), `${user} takes ${types.join()}, not ${operands.map(({ type }) => type).join()}`);
      for (const operand of operands.filter(({ op }) => op !== 'const')) {
        require(defined.has(operand) &&
          graph.dominates(operand.block as Block, block), `${user} uses a ${operand.op} that does not dominate it`);
      }
    };
    for (const value of [...block.params, ...block.instructions]) {
      require(value.block === block && !value.variable, `a stray ${value.op}`);
      use(value.args, operandTypes(value), value.routine ?? value.op);
      defined.add(value);
    }
    const { kind, value, edges } = block.end;
    require(kind !== 'gosub' && kind !== 'gosubReturn' && kind !== 'catch', `a ${kind} is unresolved`);
    const wanted = { return: func.result, branch: 'i32', switch: 'i32' }[kind as string] as Type | undefined;
    use(value ? [value] : [], wanted && wanted !== 'none' ? [wanted] : [], kind);
    for (const { to, args } of edges) {
      use(
        args,
        to.params.map(({ type }) => type),
        'an edge',
      );
      require(graph.rank(to) > graph.rank(block) || graph.dominates(to, block), 'a loop has two entries');
    }
  }
}

function operandTypes(value: Value): readonly Type[] {
  const { op, type, args, routine, callee } = value;
  const actual = args.map((arg) => arg.type);
  if (routine && op !== 'lookup')
    return [
      ...(op === 'slowPath' ? (['i32', type === 'none' ? 'i32' : type] as const) : []),
      ...signatureOf(routine).parameters,
    ];
  if (callee) return callee.entry.params.map((param) => param.type);
  switch (op) {
    case 'select':
      return [isVector(type) ? 'i32x4' : 'i32', type, type];
    case 'shl':
    case 'shr':
      return [type, isVector(type) ? 'i32' : type];
    case 'withLane':
      return [type, laneOf(type)];
    case 'any':
      return ['i32x4'];
    case 'equalLanes':
      return Array<Type>(args.length > 2 ? 4 : 2).fill('i32x4');
    case 'index':
      return ['f64', 'i32', ...actual.slice(2)];
    case 'demote':
      return [isVector(type) ? 'f64x2' : 'f64'];
    case 'fits':
    case 'nonFinite':
    case 'reinterpret':
    case 'lane':
    case 'shuffle':
    case 'convert':
      return actual;
    case 'join':
      return ['i32', 'i32'];
    case 'high':
      return ['i64'];
    case 'not':
    case 'lookup':
    case 'datum':
      return ['i32'];
    default:
      if (isComparison(op)) return [actual[0], actual[0]];
      return isPure(value) ? actual.map(() => type) : actual.map((given, index) => (index === 0 ? 'i32' : given));
  }
}
