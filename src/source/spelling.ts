/** The candidate that `word` is most likely a slip for: one edit away, or two in a long word. */
export function nearMatch(word: string, candidates: Iterable<string>): string | undefined {
  let [best, least] = [undefined as string | undefined, word.length > 6 ? 3 : 2];
  for (const candidate of word.length > 20 ? [] : candidates) {
    if (fewestEdits(word, candidate) >= least) continue;
    const edits = editDistance(word, candidate);
    if (edits < least && edits < candidate.length - 1) [best, least] = [candidate, edits];
  }
  return best;
}

/** A quick bound, since a listing may have such a word on every line. Each letter that the other lacks takes an edit. */
function fewestEdits(a: string, b: string): number {
  let lacking = 0;
  for (let at = 0; at < a.length; at++) if (!b.includes(a[at])) lacking++;
  return lacking + Math.max(0, b.length - a.length);
}

/** Insertions, deletions, changes and swaps of neighbours. */
function editDistance(a: string, b: string): number {
  const rows = Array.from({ length: a.length + 1 }, (_, i) => Array.from({ length: b.length + 1 }, (_, j) => i + j));
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      const change = rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]);
      rows[i][j] = Math.min(rows[i - 1][j] + 1, rows[i][j - 1] + 1, change, isSwap ? rows[i - 2][j - 2] + 1 : Infinity);
    }
  }
  return rows[a.length][b.length];
}
