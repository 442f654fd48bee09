import { stemOf } from '../../shared/syntax/types.js';
import type { Statement } from '../syntax/tree.js';

/** How loops pair up in the text. The original finds a loop's end by counting nesting, whatever the jumps do. */
export interface Pairing {
  /** From each FOR to its NEXT and each WHILE to its WEND, and back. */
  readonly partners: ReadonlyMap<number, number>;
  /** For a FOR whose nesting is closed by a NEXT of another variable, that NEXT. */
  readonly mismatches: ReadonlyMap<number, number>;
}

/** Whether a NEXT may name a FOR's variable. A name without a suffix may be the same variable as one with a suffix. */
export function nextMatches(next: Statement<'next'>, loop: Statement<'for'>): boolean {
  const [given, own] = [next.variable?.name ?? loop.variable.name, loop.variable.name];
  return given === own || stemOf(given) === own || given === stemOf(own);
}

export function pairLoops(statements: readonly Statement[]): Pairing {
  const [partners, mismatches] = [new Map<number, number>(), new Map<number, number>()];
  const open: Record<'for' | 'while', number[]> = { for: [], while: [] };
  statements.forEach((statement, index) => {
    const kind = statement.kind === 'invalid' ? statement.keyword.toLowerCase() : statement.kind;
    if (kind === 'endOfText') open.for.length = open.while.length = 0;
    if (kind === 'for' || kind === 'while') open[kind].push(index);
    const start = kind === 'next' ? open.for.pop() : kind === 'wend' ? open.while.pop() : undefined;
    if (start === undefined) return;
    const loop = statements[start];
    if (statement.kind === 'next' && loop.kind === 'for' && !nextMatches(statement, loop)) mismatches.set(start, index);
    else partners.set(start, index).set(index, start);
  });
  return { partners, mismatches };
}
