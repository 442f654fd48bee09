/** The choice of a dialect, from a file's name and from what each front end says of its text. */
import type { Analysis, AnalysisOptions } from '../dialects/front-end.js';
import { type Diagnostic, isError, type SourceLine } from '../source/diagnostic.js';
import { BY_PRECEDENCE, DEFAULT_DIRECT_MODES, type DialectName, FRONT_ENDS } from './dialects.js';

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

/** So many lines, or objections, tell enough of a long text. */
export const SAMPLED_LINES = 40;

/** What counts against a reading. The last resort loses to one that is only suspect, and wins over one that is misread. */
const Weight = { suspect: 4, refusal: 4, lastResort: 5, misread: 6, objection: 8 };

function weightOf(reading: Reading): number {
  const { objections, isSuspect, isMisread } = reading.analysis.fit;
  const doubt = isMisread ? Weight.misread : Weight.suspect * Number(isSuspect);
  return Weight.objection * objections.length + Weight.refusal * Number(!isValid(reading)) + doubt;
}

/** The last resort is weighed by its faulty lines. */
const weightOfLines = ({ analysis }: Reading): number =>
  Weight.objection * new Set(analysis.fit.objections.map(({ line }) => line)).size;

/** Whether `bestOf` comes out the same without a reading that has so many faulty lines, as long as it has `other`. */
export function isBeatenBy(faultyLines: number, other: Reading): boolean {
  if (other.analysis.fit.overlooks?.length) return false;
  const weight = isLastResort(other) ? weightOfLines(other) + Weight.lastResort : weightOf(other);
  return Weight.objection * faultyLines > weight;
}

export function bestOf(readings: readonly Reading[]): Reading {
  const lastResort = readings.find(isLastResort);
  const rivals = readings.filter((reading) => reading !== lastResort && !overlooksFaults(reading, readings));
  if (rivals.length === 0) return lastResort as Reading;
  const rival = lightest(rivals);
  if (!lastResort) return rival;
  const faults = lastResort.analysis.fit.objections;
  const isShared = ({ line, endColumn }: Diagnostic): boolean =>
    faults.some((each) => each.line === line && each.column <= endColumn);
  // With as many faulty lines, it wins only by getting past something that stops the other.
  const handicap = rival.analysis.fit.objections.slice(0, SAMPLED_LINES).every(isShared) ? Weight.lastResort : 0;
  return weightOfLines(lastResort) + handicap < weightOf(rival) ? lastResort : rival;
}

export const isLastResort = ({ dialect }: Reading): boolean => !!FRONT_ENDS[dialect].isLastResort;

/** Whether the text is another dialect's, with only such faults as this one does not notice. */
function overlooksFaults(reading: Reading, readings: readonly Reading[]): boolean {
  const { overlooks = [] } = reading.analysis.fit;
  return readings.some((other) => {
    const { objections } = other.analysis.fit;
    return (
      other !== reading &&
      !isLastResort(other) &&
      objections.length > 0 &&
      objections.every(({ code }) => overlooks.includes(code))
    );
  });
}

/** The dialect for a session that starts with no program, or with an empty file of this name. */
export function dialectForEmpty(file: string): DialectName {
  const owners = ownersOfExtension(file);
  return DEFAULT_DIRECT_MODES.find((each) => owners.includes(each)) ?? owners.at(0) ?? DEFAULT_DIRECT_MODES[0];
}

/** Of equals, the first. */
function lightest(readings: readonly Reading[]): Reading {
  return readings.reduce((best, reading) => (weightOf(reading) < weightOf(best) ? reading : best));
}
