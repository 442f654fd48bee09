import { readLines } from '../source/decode.js';
import { type Diagnostic, isError } from '../source/diagnostic.js';
import type { Numbering } from '../source/number-map.js';
import { patchText } from '../source/patch.js';
import { applyEdits, type Edit, renumber } from '../source/renumber.js';
import { ambiguityIn, type Analyzed, analyzeSource, type Choices } from './analyze.js';
import { FRONT_ENDS } from './dialects.js';
import { driftOf } from './list.js';

interface SourceFile {
  readonly file: string;
  readonly contents: Uint8Array;
}

export interface Renumbered {
  /** Absent if renumbering is refused. If no number changes, this is the very array that was given. */
  readonly contents?: Uint8Array;
  /** What has changed, for an editor that holds the text. */
  readonly edits?: readonly Edit[];
  readonly diagnostics: readonly Diagnostic[];
}

/** Renumbers a file, and leaves all its other bytes alone. An error matters only if it hides a line number. */
export function renumberSource(source: SourceFile, choices: Choices, numbering: Numbering): Renumbered {
  const analyzed = analyzeSource(source, choices);
  const { draft, dialect } = analyzed;
  // Which numbers name lines depends on the dialect.
  if (!draft || !dialect || ambiguityIn(analyzed)) return { diagnostics: analyzed.diagnostics };
  const { edits, diagnostics } = renumber(draft.outline(), numbering);
  if (diagnostics.some(isError)) return { diagnostics: explainRefusal(diagnostics, analyzed) };
  if (edits.length === 0) return { contents: source.contents, diagnostics };

  const frontEnd = FRONT_ENDS[dialect];
  const contents =
    frontEnd.patch?.(source.contents, draft.lines, edits) ?? patchText(source.contents, draft.lines, edits);
  const made = { ...source, contents };
  const reread = frontEnd.read?.(made) ?? readLines(made);
  if ('severity' in reread) return { diagnostics: [reread] };
  // The file may be the user's only copy, so check that the result reads back as intended.
  const wanted = applyEdits(draft.lines, edits);
  const odd = wanted.find(({ text }, index) => reread.at(index)?.text !== text);
  if (odd || reread.length !== wanted.length)
    throw new Error(`line ${odd?.row ?? wanted.length} of the file would not be read back as it was renumbered`);

  if (choices.dialect) return { contents, edits, diagnostics };
  return { contents, edits, diagnostics: [...diagnostics, ...driftOf(made, dialect, choices)] };
}

/** If lines do not parse, the analysis may know one cause for them all, or a dialect in which they do parse. */
function explainRefusal(own: readonly Diagnostic[], { diagnostics }: Analyzed): readonly Diagnostic[] {
  if (!own.some(({ code }) => code === 'unparsed-line')) return own;
  const isCause = ({ code }: Diagnostic): boolean => code === 'unsupported-dialect' || code === 'missing-line-number';
  const isSummed = diagnostics.some(isCause) || diagnostics.some(({ code }) => code === 'other-dialect-fits');
  return isSummed ? diagnostics : [...own, ...diagnostics.filter(({ severity }) => severity === 'note')];
}
