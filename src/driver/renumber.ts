import { readLines } from '../source/decode.js';
import { aboutFile, type Diagnostic, isError } from '../source/diagnostic.js';
import type { Numbering } from '../source/number-map.js';
import { patchText } from '../source/patch.js';
import { applyEdits, type Edit, renumber } from '../source/renumber.js';
import { type Analyzed, analyzeSource, type Choices } from './analyze.js';
import { candidatesFor } from './choice.js';
import { type DialectName, FRONT_ENDS } from './dialects.js';
import { driftOf } from './list.js';

interface SourceFile {
  readonly file: string;
  readonly contents: Uint8Array;
}

export interface Renumbered {
  /** Absent if it is refused, and the very bytes that were given if no number changes. */
  readonly contents?: Uint8Array;
  /** What has changed, for an editor that holds the text. */
  readonly edits?: readonly Edit[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The file with new line numbers, and all its other bytes as they were. Mistakes that hide no number do not matter. */
export function renumberSource(source: SourceFile, choices: Choices, numbering: Numbering): Renumbered {
  const analyzed = analyzeSource(source, choices);
  const { draft, dialect } = analyzed;
  if (!draft || !dialect) return { diagnostics: analyzed.diagnostics };
  const { edits, diagnostics } = renumber(draft.outline(), numbering);
  if (diagnostics.some(isError)) return { diagnostics: explainRefusal(diagnostics, analyzed) };
  if (edits.length === 0) return { contents: source.contents, diagnostics };

  const frontEnd = FRONT_ENDS[dialect];
  const contents =
    frontEnd.patch?.(source.contents, draft.lines, edits) ?? patchText(source.contents, draft.lines, edits);
  const made = { ...source, contents };
  const reread = frontEnd.read?.(made) ?? readLines(made);
  if ('severity' in reread) return { diagnostics: [reread] };
  // The file may be the only copy, so it is not replaced on trust.
  const wanted = applyEdits(draft.lines, edits);
  const odd = wanted.find(({ text }, index) => reread.at(index)?.text !== text);
  if (odd || reread.length !== wanted.length)
    throw new Error(`line ${odd?.row ?? wanted.length} of the file would not be read back as it was renumbered`);

  if (choices.dialect) return { contents, edits, diagnostics };
  const mayBeOthers = analyzed.diagnostics.some(({ code }) => code === 'dialect-guessed');
  const dissent = mayBeOthers ? dissentFrom({ dialect, edits }, source, choices, numbering) : [];
  return { contents, edits, diagnostics: [...diagnostics, ...dissent, ...driftOf(made, dialect, choices)] };
}

/** Where lines do not parse, `check` may know one cause for them all, or the dialect in which they do. */
function explainRefusal(own: readonly Diagnostic[], { diagnostics }: Analyzed): readonly Diagnostic[] {
  if (!own.some(({ code }) => code === 'unparsed-line')) return own;
  const isCause = ({ code }: Diagnostic): boolean => code === 'unsupported-dialect' || code === 'missing-line-number';
  const isSummed = diagnostics.some(isCause) || diagnostics.some(({ code }) => code === 'other-dialect-fits');
  return isSummed ? diagnostics : [...own, ...diagnostics.filter(({ severity }) => severity === 'note')];
}

/** A warning, if another dialect fits the text and would renumber it otherwise: `RESTORE 20` names a line in only one. */
function dissentFrom(
  taken: { dialect: DialectName; edits: readonly Edit[] },
  source: SourceFile,
  choices: Choices,
  numbering: Numbering,
): Diagnostic[] {
  const dissents = (dialect: DialectName): boolean => {
    const { analysis } = analyzeSource(source, { ...choices, dialect });
    if (analysis?.fit.objections.length !== 0) return false;
    return renumber(analysis.outline(), numbering).edits.length !== taken.edits.length;
  };
  const rival = candidatesFor(source.file).find((dialect) => dialect !== taken.dialect && dissents(dialect));
  if (!rival) return [];
  const [own, other] = [taken.dialect, rival].map((dialect) => FRONT_ENDS[dialect].title);
  const message = `This is renumbered as ${own}, but it also fits ${other}, where other numbers name lines`;
  return [aboutFile(source.file, 'warning', 'dialect-guessed', message, 'choose with --dialect')];
}
