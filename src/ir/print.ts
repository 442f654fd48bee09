/** The IR as text, for `--emit ir`, `--emit passes` and the tests. `testing/parse.ts` reads it back. */
import { reversePostorder } from './graph.js';
import { type Block, type Edge, type Func, type Program, type Value } from './ir.js';
import type { Location } from './location.js';

export const NARROW_ACCESSES = { 1: 'byte', 2: 'short' };

export function printProgram(program: Program): string {
  return program.functions.map(printFunction).join('\n');
}

/** Collects each function's IR after every pass that changes it. */
export class PassLog {
  text = '';
  private readonly latest = new Map<Func, string>();

  readonly record = (pass: string, func: Func): void => {
    const printed = printFunction(func);
    if (printed !== this.latest.get(func)) this.text += `;; after ${pass}\n${printed}\n`;
    this.latest.set(func, printed);
  };
}

/** Blocks and values are numbered afresh, in the order in which they appear, so equal code prints alike. */
function printFunction(func: Func): string {
  const blocks = reversePostorder(func);
  const labels = new Map(blocks.map((block, index) => [block, `b${index}`]));
  const results = blocks
    .flatMap((block) => [...block.params, ...block.instructions])
    .filter(({ type }) => type !== 'none');
  const names = new Map(results.map((value, index) => [value, `%${index}`]));

  const name = (value: Value): string => (value.op === 'const' ? String(value.number) : (names.get(value) ?? '%?'));
  const list = (items: string[]): string => (items.length > 0 ? `(${items.join(', ')})` : '');
  const edge = ({ to, args }: Edge): string => `${labels.get(to)}${list(args.map(name))}`;

  const instruction = (value: Value): string => {
    const subject =
      value.variable?.name ??
      value.routine ??
      value.callee?.name ??
      value.fault ??
      (value.deopt && `deopt${value.deopt.point}`);
    const words = [value.op, value.bytes ? NARROW_ACCESSES[value.bytes] : subject, value.args.map(name).join(', ')];
    if (value.outputs?.length) words.push(`to ${value.outputs.map((variable) => variable?.name ?? '_').join(', ')}`);
    if (value.number !== 0) words.push(`+${value.number}`);
    if (value.aliasClass) words.push(`in ${value.aliasClass}`);
    if (value.op === 'fits')
      words.push(`${value.bounds?.whole ? 'whole ' : ''}${value.bounds?.low}..${value.bounds?.high}`);
    return `  ${value.type === 'none' ? '' : `${name(value)}: ${value.type} = `}${words.filter(Boolean).join(' ')}`;
  };

  const block = (each: Block): string[] => {
    const params = list(each.params.map((param) => `${name(param)}: ${param.type}`));
    const notes = [describe(each.location), each.isFallback && 'fallback'].filter(Boolean).join(', ');
    const { kind, value, edges } = each.end;
    const operands = [...(value ? [name(value)] : []), ...edges.map(edge)].join(', ');
    return [
      `${labels.get(each)}${params}:${notes && `  ; ${notes}`}`,
      ...each.instructions.map(instruction),
      `  ${kind} ${operands}`.trimEnd(),
    ];
  };

  return [
    `function ${func.name}${func.result === 'none' ? '' : `: ${func.result}`}`,
    ...blocks.flatMap(block),
    '',
  ].join('\n');
}

/** Such as `line 120, inlined at line 40`. Empty for code that has no line. */
function describe({ line, inlinedAt }: Location): string {
  const caller = inlinedAt && describe(inlinedAt);
  return [line >= 0 && `line ${line}`, caller && `inlined at ${caller}`].filter(Boolean).join(', ');
}
