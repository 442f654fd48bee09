import { type Diagnostic, positionIn } from '../../source/diagnostic.js';
import { restOf } from '../../source/span.js';
import { builtinValue, type Cell, type Line, nodesIn, nodesOf, targetsIn } from './tree.js';

/** A warning for each name that is read but never assigned. */
export function unsetNames(lines: readonly Line[]): Diagnostic[] {
  const key = ({ name, subscripts }: Cell): string => name + (subscripts.length > 0 ? '[]' : '');
  const known = new Set(targetsIn(nodesOf(lines)).map(key));
  const warnings: Diagnostic[] = [];
  for (const { source, statement } of lines) {
    for (const node of nodesIn(statement)) {
      if (node.kind !== 'cell' || known.has(key(node)) || builtinValue(key(node)) < 0) continue;
      known.add(key(node));
      warnings.push({
        ...positionIn(source, node),
        severity: 'warning',
        code: 'unset-variable',
        message: `"${key(node)}" is read but never set`,
        hint: 'give it a value, or correct its name',
      });
    }
  }
  return warnings;
}

/** A warning for each stored line that nothing can lead to. */
export function unreachableLines(lines: readonly Line[], stored: readonly Line[]): Diagnostic[] {
  const nodes = nodesOf(lines);
  const computesTargets = nodes.some(
    (node) =>
      (node.kind === 'goto' && node.value.kind !== 'number') || (node.kind === 'call' && node.callee.kind === 'binary'),
  );
  if (computesTargets) return [];
  const mentioned = new Set(nodes.filter((node) => node.kind === 'number').map(({ value }) => Math.trunc(value)));
  return stored.flatMap(({ number, source, statement }, index) => {
    const isCutOff =
      ['goto', 'return', 'done'].includes(stored[index - 1]?.statement.kind) &&
      !['empty', 'next', 'else', 'fi'].includes(statement.kind);
    if (!isCutOff || mentioned.has(number)) return [];
    return {
      ...positionIn(source, restOf(source.text)),
      severity: 'warning',
      code: 'unreachable-line',
      message: `Line ${number} is unreachable`,
      hint: 'nothing jumps to it, calls it or falls through to it',
    };
  });
}
