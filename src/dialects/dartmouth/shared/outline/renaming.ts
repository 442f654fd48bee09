import type { SourceLine } from '../../../../source/diagnostic.js';
import type { NameUse } from '../../../../source/outline.js';
import { typeOfName } from '../syntax/tree.js';
import { spelling } from './names.js';

/** See `Analysis.obstacleToRenaming`. */
export function obstacleToRenaming(
  lines: readonly SourceLine[],
  [use]: readonly NameUse[],
  name: string,
): string | undefined {
  const [old, type] = [typeOfName(spelling(use.source, use)), typeOfName(name)];
  if (old !== type) return `it is a ${old}, and would become a ${type}: only the name of a string ends in $`;
  const readsBooks = lines.some(({ text }) => /^\d*(fetch|load)/i.test(text.replace(/\s/g, '')));
  return readsBooks && use.kind !== 'parameter' ? 'the books that it brings in share its names' : undefined;
}
