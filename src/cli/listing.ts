/** The work of the commands `list` and `renumber`. Each function returns its exit status. */
import { fstatSync } from 'node:fs';
import { standardStreams } from '../../runtime/host/node-streams.js';
import { driftOf, listSource } from '../driver/list.js';
import { renumberSource } from '../driver/renumber.js';
import type { Source } from '../source/decode.js';
import type { Numbering } from '../source/number-map.js';
import { printable } from '../source/render.js';
import { isSameFile, readSource, sourceName, STANDARD_STREAM, statOf, writeOutput } from '../node/files.js';
import { complain, deliver, showDiagnostics, Status, UsageError } from '../node/report.js';
import type { LanguageChoices } from '../node/system.js';

export const listFile = (path: string, choices: LanguageChoices): number =>
  list({ file: sourceName(path), contents: readSource(path) }, choices);

function list(source: Source, choices: LanguageChoices): number {
  const { text, dialect, diagnostics } = listSource(source, choices);
  if (text !== undefined) deliver(standardStreams.isTerminal(1) ? text.split('\n').map(printable).join('\n') : text);
  // Only a listing that goes to a file will be run, so only then does it matter what dialect it is taken for.
  const isKept = text && dialect && !choices.dialect && fstatSync(1).isFile();
  const drift = isKept ? driftOf({ ...source, contents: text }, dialect, choices) : [];
  showDiagnostics([...diagnostics, ...drift], choices.quiet);
  return text === undefined ? Status.refused : Status.done;
}

export function renumberFile(
  path: string,
  output: string | undefined,
  choices: LanguageChoices,
  numbering: Numbering,
): number {
  const source = { file: sourceName(path), contents: readSource(path) };
  const target = output ?? path;
  if (output === undefined && path !== STANDARD_STREAM && !statOf(path)?.isFile())
    throw new UsageError(`"${path}" is not a file that can be replaced: say where the result goes with -o`);
  const { contents, diagnostics } = renumberSource(source, choices, numbering);
  // Any warning or note means that the result may behave differently, and the source may be the only copy.
  const isInDoubt = contents !== undefined && contents !== source.contents && diagnostics.length > 0;
  const sparesSource = isInDoubt && target !== STANDARD_STREAM && isSameFile(path, target);
  showDiagnostics(diagnostics, choices.quiet && !sparesSource);
  if (!contents || sparesSource) {
    const why = sparesSource ? ', since the result may not work as it does: write that to another file with -o' : '';
    complain(`"${source.file}" is not renumbered${why}`);
    return Status.refused;
  }
  if (target === STANDARD_STREAM) {
    // A terminal could make nothing of tokens or of another encoding.
    if (standardStreams.isTerminal(1)) return list({ ...source, contents }, choices);
    deliver(contents);
  } else if (target !== path || contents !== source.contents) writeOutput(target, contents);
  return Status.done;
}
