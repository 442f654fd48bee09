/** The choice of a dialect, from a file's name and from what each front end says of its text. */
import type { Analysis, AnalysisOptions } from '../dialects/front-end.js';
import { isError, type SourceLine } from '../source/diagnostic.js';
import { BY_PRECEDENCE, DEFAULT_DIRECT_MODE, type DialectName, FRONT_ENDS } from './dialects.js';

/** A file taken in one dialect. */
export interface Reading {
  readonly dialect: DialectName;
  readonly analysis: Analysis;
}

/** `lines` are the file's as that dialect reads it. */
export function readAs(
  dialect: DialectName,
  file: string,
  lines: readonly SourceLine[],
  options: AnalysisOptions,
): Reading {
  return { dialect, analysis: FRONT_ENDS[dialect].analyze(file, lines, options) };
}

export const isValid = ({ analysis }: Reading): boolean => !analysis.diagnostics.some(isError);

function ownersOfExtension(file: string): DialectName[] {
  const extension = /\.[^./\\]*$/.exec(file)?.[0].toLowerCase();
  return BY_PRECEDENCE.filter((dialect) => FRONT_ENDS[dialect].extension === extension);
}

/** The dialects that a file of this name may be in, likeliest first. A shared extension only puts its first owner ahead. */
export function candidatesFor(file: string): DialectName[] {
  const owners = ownersOfExtension(file);
  return owners.length === 1 ? owners : [...new Set([...owners.slice(0, 1), ...BY_PRECEDENCE])];
}

/** What counts against a reading. The last resort loses to one that is only suspect, and wins over one that is misread. */
const Weight = { suspect: 4, refusal: 4, lastResort: 5, misread: 6, objection: 8 };

export function bestOf(readings: readonly Reading[]): Reading {
  const weightOf = (reading: Reading): number => {
    const { objections, isSuspect, isMisread } = reading.analysis.fit;
    if (FRONT_ENDS[reading.dialect].isLastResort) return Weight.objection * objections.length + Weight.lastResort;
    const doubt = isMisread ? Weight.misread : Weight.suspect * Number(isSuspect);
    return Weight.objection * objections.length + Weight.refusal * Number(!isValid(reading)) + doubt;
  };
  return lightest(
    readings.filter((reading) => !overlooksFaults(reading, readings)),
    weightOf,
  );
}

/** Whether the text is another dialect's, with only such faults as this one does not notice. */
function overlooksFaults(reading: Reading, readings: readonly Reading[]): boolean {
  const { overlooks = [] } = reading.analysis.fit;
  return readings.some((other) => {
    const { objections } = other.analysis.fit;
    return other !== reading && objections.length > 0 && objections.every(({ code }) => overlooks.includes(code));
  });
}

/** The dialect for a session that starts with this file: the one its name demands, or the direct mode that fits best. */
export function directDialectOf(file: string, lines: readonly SourceLine[], options: AnalysisOptions): DialectName {
  const candidates = candidatesFor(file);
  if (candidates.length === 1) return candidates[0];
  const hasDirectMode = (dialect: DialectName): boolean => FRONT_ENDS[dialect].directMode !== undefined;
  if (lines.length === 0) return ownersOfExtension(file).find(hasDirectMode) ?? DEFAULT_DIRECT_MODE;
  // Only errors count, since the names that a file leaves unset may yet be typed.
  const weightOf = ({ analysis }: Reading): number =>
    2 * analysis.diagnostics.filter(isError).length + Number(analysis.fit.isSuspect);
  const readings = candidates.filter(hasDirectMode).map((dialect) => readAs(dialect, file, lines, options));
  return lightest(readings, weightOf).dialect;
}

/** Of equals, the first. */
function lightest(readings: readonly Reading[], weightOf: (reading: Reading) => number): Reading {
  return readings.reduce((best, reading) => (weightOf(reading) < weightOf(best) ? reading : best));
}
