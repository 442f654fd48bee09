import { restOf } from '../../source/span.js';
import { BasCompileError } from './parser.js';
import type { Line, Statement } from './tree.js';

/** For each `next`, its `for`; for each `else` and `fi`, the `if` or `else` that it closes. */
export type Pairs = Map<Statement, Statement>;

/** Pairs the block statements by their nesting in the text. Throws a `BasCompileError` if they do not balance. */
export function pairBlocks(lines: readonly Line[]): Pairs {
  const pairs: Pairs = new Map();
  const open: Record<'loops' | 'conditions', { statement: Statement; line: Line }[]> = { loops: [], conditions: [] };
  for (const line of lines) {
    let { statement } = line;
    while ((statement.kind === 'if' || statement.kind === 'for') && statement.body) statement = statement.body;
    const { kind } = statement;
    const stack = kind === 'for' || kind === 'next' ? open.loops : open.conditions;
    if (kind === 'next' || kind === 'else' || kind === 'fi') {
      const opener = stack.pop()?.statement;
      if (!opener || (kind === 'else' && opener.kind === 'else')) throw imbalance(line, kind === 'next', true);
      pairs.set(statement, opener);
    }
    if (kind === 'for' || kind === 'if' || kind === 'else') stack.push({ statement, line });
  }
  const unclosed = open.loops.at(-1) ?? open.conditions.at(-1);
  if (unclosed) throw imbalance(unclosed.line, unclosed.statement.kind === 'for', false);
  return pairs;
}

function imbalance({ source }: Line, isOfLoop: boolean, showsLine: boolean): BasCompileError {
  const message = isOfLoop ? 'for/next imbalance' : 'if...else...fi imbalance';
  return new BasCompileError(source, restOf(source.text), 'unbalanced-block', message, showsLine);
}
