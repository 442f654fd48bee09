/**
 * For the outline, tells the numbers that refer to lines from the others. In bas any value can be jumped to or called,
 * so only a number written directly as the target is sure to be a line's, and a computed target is reported as a doubt.
 */
import type { Diagnostic } from '../../source/diagnostic.js';
import type { LineReference, NameUse } from '../../source/outline.js';
import { builtinValue, type Cell, type Expression, type Statement } from './tree.js';

type Node = Statement | Expression;
export type Use = Pick<LineReference, 'role' | 'picks'>;
type Doubt = Pick<Diagnostic, 'severity' | 'code' | 'message' | 'hint'>;

const isScalar = (node: Node): node is Cell => node.kind === 'cell' && node.subscripts.length === 0;

export class Jumps {
  /** The variables that are jumped to or called. */
  private readonly pointers = new Map<string, Use['role']>();
  /** The variables that are given anything but a built-in function, and so may come to hold a line's number. */
  private readonly numeric = new Set<string>();

  /** `nodes` are those of the whole file. */
  constructor(nodes: readonly Node[]) {
    const assignments = nodes.filter((node) => node.kind === 'assign').filter(({ target }) => isScalar(target));
    const counters = nodes.filter((node) => node.kind === 'for').map(({ counter }) => counter);
    const changed = new Set([...assignments.map(({ target }) => target), ...counters].map(({ name }) => name));
    for (const { name } of counters) this.numeric.add(name);
    for (const { target, value } of assignments)
      if (!isScalar(value) || builtinValue(value.name) === 0 || changed.has(value.name)) this.numeric.add(target.name);
    for (const node of nodes) {
      if (node.kind === 'goto' && isScalar(node.value)) this.pointers.set(node.value.name, 'jump');
      if (node.kind === 'call' && isScalar(node.callee)) this.pointers.set(node.callee.name, 'call');
    }
  }

  kindOf(name: string): NameUse['kind'] {
    return this.pointers.get(name) === 'call' ? 'function' : 'variable';
  }

  /** For the nodes of one line: the use of each number that refers to a line, by column, and the gravest doubt. */
  in(nodes: readonly Node[], line: number | undefined): { uses: Map<number, Use>; doubt?: Doubt } {
    const uses = new Map<number, Use>();
    const doubts: Doubt[] = [];
    const subject = line === undefined ? 'This line' : `Line ${line}`;
    const doubt = (severity: Doubt['severity'], what: string, hint: string): number =>
      doubts.push({ severity, code: 'computed-line', message: `${subject} ${what}`, hint });
    const follow = (value: Expression, use: Use): boolean => value.kind === 'number' && !!uses.set(value.at, use);
    for (const node of nodes) {
      if (node.kind === 'goto' && !follow(node.value, { role: 'jump' }))
        doubt('error', 'has a computed jump', 'only a jump to a plain number, as in goto 100, can be followed');
      if (node.kind === 'call' && !follow(node.callee, { role: 'call' }) && !this.isBuiltin(node.callee))
        doubt('error', 'has a computed call', 'only a call of a plain number, as in 100(x), can be followed');
      if (node.kind === 'call' && asksForOwnLine(node))
        doubt('warning', 'uses arg(0), the number of the line that was called', 'see that the new number suits it');
      if (node.kind === 'list' || node.kind === 'save') {
        const picks = node.operands.length === 1 ? (['equal'] as const) : (['from', 'upTo'] as const);
        const followed = node.operands.filter((each, index) => follow(each, { role: 'mention', picks: picks[index] }));
        if (followed.length < node.operands.length)
          doubt('warning', `computes the lines to ${node.kind}`, 'change that to fit the new numbers');
      }
      // An editor can go to the line that `f = 100` names, though renumbering it would not be safe.
      const role = node.kind === 'assign' && isScalar(node.target) && this.pointers.get(node.target.name);
      if (role) follow(node.value, { role, picks: 'equal' });
    }
    return { uses, doubt: doubts.find(({ severity }) => severity === 'error') ?? doubts.at(0) };
  }

  private isBuiltin(callee: Expression): boolean {
    return isScalar(callee)
      ? !this.numeric.has(callee.name)
      : callee.kind === 'negate' && callee.operand.kind === 'number';
  }
}

const asksForOwnLine = ({ callee, args: [first] }: Extract<Expression, { kind: 'call' }>): boolean =>
  isScalar(callee) && callee.name === 'arg' && first?.kind === 'number' && first.value < 1;
