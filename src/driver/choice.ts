/**
 * The rules for choosing a file's dialect, which `analyze.ts` applies. The first that gives an answer decides:
 *
 *   1. the `--dialect` option;
 *   2. a remark in the file that names a dialect;
 *   3. an extension that only one dialect uses;
 *   4. the text, which is taken to be in the dialect that objects to the fewest of its lines.
 *
 * A tie goes to the dialect that is earlier in `FRONT_ENDS`, where GW-BASIC is first.
 */
import type { Analysis, AnalysisOptions } from '../dialects/front-end.js';
import type { Source } from '../source/decode.js';
import { type Diagnostic, isError, type SourceLine } from '../source/diagnostic.js';
import { namedDialect } from '../source/named-dialect.js';
import { listed } from '../source/render.js';
import { nearMatch } from '../source/spelling.js';
import { BY_PRECEDENCE, DIALECT_NAMES, type DialectName, FRONT_ENDS } from './dialects.js';

/** A reading is a file as one dialect parses and checks it. */
export interface Reading {
  readonly dialect: DialectName;
  readonly analysis: Analysis;
}

/** `lines` must be the file's lines as that dialect decodes them. */
export function readAs(
  dialect: DialectName,
  file: string,
  lines: readonly SourceLine[],
  options: AnalysisOptions,
): Reading {
  return { dialect, analysis: FRONT_ENDS[dialect].analyze(file, lines, options) };
}

export const isValid = ({ analysis }: Reading): boolean => !analysis.diagnostics.some(isError);

export const titleOf = ({ dialect }: Reading): string => FRONT_ENDS[dialect].title;

/** The dialects that a file may be in, likeliest first; or an error, if its remark names no known dialect. */
export function candidatesOf(source: Source): readonly DialectName[] | Diagnostic {
  const named = namedDialect(source);
  if (!named) return candidatesFor(source.file);
  const dialect = DIALECT_NAMES.find((each) => each === named.name);
  if (dialect) return [dialect];
  const near = nearMatch(named.name, DIALECT_NAMES);
  return {
    ...named.position,
    severity: 'error',
    code: 'unknown-dialect',
    message: named.name ? `There is no dialect "${named.name}"` : 'The remark names no dialect',
    hint: near ? `did you mean "${near}"?` : `the dialects are ${listed(DIALECT_NAMES)}`,
  };
}

/** The dialects that a file may be in, going by its name alone. An extension that several share tells nothing. */
export function candidatesFor(file: string): readonly DialectName[] {
  const extension = /\.[^./\\]*$/.exec(file)?.[0].toLowerCase();
  const owners = BY_PRECEDENCE.filter((dialect) => FRONT_ENDS[dialect].extension === extension);
  return owners.length === 1 ? owners : BY_PRECEDENCE;
}

export const faultyLines = ({ analysis }: Reading): number => new Set(analysis.objections.map(({ line }) => line)).size;

/** The reading with the fewest faulty lines. `readings` must be in order of precedence, which breaks a tie. */
export function bestOf(readings: readonly Reading[]): Reading {
  return readings.reduce((best, reading) => (faultyLines(reading) < faultyLines(best) ? reading : best));
}
