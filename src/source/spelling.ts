import editDistance from 'damerau-levenshtein';

/**
 * The candidate that `word` is most likely a typo for: one edit away, or two in a long word. An edit inserts, deletes
 * or changes a letter, or swaps two neighbours, as in `pirnt`.
 */
export function nearMatch(word: string, candidates: Iterable<string>): string | undefined {
  let [best, least] = [undefined as string | undefined, word.length > 6 ? 3 : 2];
  for (const candidate of word.length > 20 ? [] : candidates) {
    if (fewestEdits(word, candidate) >= least) continue;
    const edits = editDistance(word, candidate).steps;
    if (edits < least && edits < candidate.length - 1) [best, least] = [candidate, edits];
  }
  return best;
}

/**
 * A cheap lower bound on the edit distance, since a listing may have an unknown word on every line. Each letter of `a`
 * that `b` lacks takes an edit, and so does each letter by which `b` is longer.
 */
function fewestEdits(a: string, b: string): number {
  let lacking = 0;
  for (let at = 0; at < a.length; at++) if (!b.includes(a[at])) lacking++;
  return lacking + Math.max(0, b.length - a.length);
}
