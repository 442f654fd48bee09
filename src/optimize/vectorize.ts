import { Builder } from '../ir/builder.js';
import { appendCopy } from '../ir/clone.js';
import { edgeTo, type Func, isConstant, isInteger, isPure, jumpTo, type Op, type Value } from '../ir/ir.js';
import { type Loop, withPreheaders } from '../ir/loops.js';
import { type CountedLoop, countedLoop, isBrief } from './counted-loops.js';
import { linearForm, sumOf } from './linear.js';
import { allOf } from './version.js';

const LANEWISE = new Set<Op>(['add', 'sub', 'mul', 'div', 'neg', 'abs', 'sqrt']);
const ELEMENT_BYTES = 8;
/** Shorter loops are left to the plain code. */
const MIN_PASSES = 4;

/**
 * Runs two passes at a time of a loop that only computes elements from elements, so that each result has the
 * same bits. The plain loop follows, and always does the last pass.
 */
export function vectorize(func: Func): void {
  const loops = withPreheaders(func);
  for (const loop of loops.all) {
    const { header } = loop;
    const counted =
      loop.blocks.size === 1 && header.params.length === 1 && !header.isFallback && countedLoop(loop, loops);
    if (!counted || !counted.ascends || !isConstant(counted.step, 1) || isBrief(loop, loops)) continue;
    const strides = stridesOf(loop, counted.counter);
    if (strides) addVectorLoop(new Builder(func, loops.preheader(loop)), loop, counted, strides);
  }
}

/** How far each access moves per pass: one element, or for a load not at all. Undefined if the loop does not qualify. */
function stridesOf(loop: Loop, counter: Value): Map<Value, number> | undefined {
  const strides = new Map<Value, number>();
  for (const value of loop.header.instructions) {
    const { op, type, args } = value;
    if (op === 'load' || op === 'store') {
      const { terms } = linearForm(args[0], (term) => loop.isInvariant(term));
      const stride = terms.get(counter) ?? 0;
      const isLinear = [...terms.keys()].every((term) => term === counter || loop.isInvariant(term));
      const isMovingOn = stride === ELEMENT_BYTES || (stride === 0 && op === 'load');
      if (!isLinear || !isMovingOn || value.region === undefined || (args[1] ?? value).type !== 'f64') return undefined;
      strides.set(value, stride);
    } else if (!(type === 'f64' ? LANEWISE.has(op) : isPure(value) && args.every((arg) => isInteger(arg.type)))) {
      return undefined;
    }
  }
  return [...strides.keys()].some(({ op }) => op === 'store') ? strides : undefined;
}

function addVectorLoop(
  builder: Builder,
  loop: Loop,
  { counter, start, lastPassing }: CountedLoop,
  strides: Map<Value, number>,
): void {
  const { func } = builder;
  const [entry, body] = [builder.newBlock(), builder.newBlock()];
  // One past the last counter that passes the test is the last with which the loop runs.
  const last = builder.op('add', lastPassing(builder), 1);
  const passes = builder.op('sub', last, builder.convert(start, 'i64'));
  const conditions = [
    builder.op('le', MIN_PASSES, passes),
    builder.op('lt', passes, 2 ** 28),
    ...independence(builder, loop, counter, start, builder.convert(passes, 'i32'), strides),
  ];
  builder.finish(
    { kind: 'branch', value: allOf(builder, conditions), edges: [edgeTo(entry), edgeTo(loop.header, [start])] },
    entry,
  );
  const end = builder.op('sub', builder.convert(last, 'i32'), 1);
  entry.end = jumpTo(body, [start]);

  const inner = new Builder(func, body);
  const copies = new Map<Value, Value>([[counter, func.addParam(body, 'i32')]]);
  const copyOf = (value: Value): Value =>
    copies.get(value) ?? (value.type === 'f64' ? builder.convert(value, 'v128') : value);
  for (const value of loop.header.instructions) {
    const copy = appendCopy(func, body, value, value.args.map(copyOf));
    const isBroadcast = strides.get(value) === 0;
    if (value.type === 'f64' && !isBroadcast) copy.type = 'v128';
    copies.set(value, isBroadcast ? inner.convert(copy, 'v128') : copy);
  }
  const next = inner.op('add', copyOf(counter), 2);
  body.end = {
    kind: 'branch',
    value: inner.op('lt', next, end),
    edges: [edgeTo(body, [next]), edgeTo(loop.header, [next])],
  };
}

/** Conditions under which no pass touches what its neighbour writes. */
function independence(
  builder: Builder,
  loop: Loop,
  counter: Value,
  start: Value,
  passes: Value,
  strides: Map<Value, number>,
): Value[] {
  const firstAddress = (access: Value): Value => {
    const { terms, constant } = linearForm(access.args[0], (term) => loop.isInvariant(term));
    const atStart = [...terms].map(([term, factor]): [Value, number] => [term === counter ? start : term, factor]);
    return sumOf(builder, atStart, builder.i32((constant + access.number) | 0));
  };
  const accesses = [...strides.keys()];
  return accesses
    .filter(({ op }) => op === 'store')
    .flatMap((store) =>
      accesses
        .filter((other) => other !== store && other.region === store.region)
        .flatMap((other) => {
          const distance = builder.op('sub', firstAddress(other), firstAddress(store));
          if (strides.get(other) === 0)
            return builder.op('not', builder.op('below', distance, builder.op('mul', passes, ELEMENT_BYTES)));
          return [builder.op('ne', distance, ELEMENT_BYTES), builder.op('ne', distance, -ELEMENT_BYTES)];
        }),
    );
}
