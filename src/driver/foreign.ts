/**
 * Recognizes programs in BASICs that basjit does not have, so that one message can replace an error on every line. Each
 * family of BASICs is known by a few telltale statements, such as Applesoft's `VTAB`.
 */
import { codeOf } from '../source/code-of.js';
import { type Diagnostic, positionIn, type SourceLine } from '../source/diagnostic.js';
import { isNumbered } from '../source/numbering.js';

interface Family {
  readonly name: string;
  /** Matches a line's code. The first group is the text that gives the family away. */
  readonly telltale: RegExp;
}

const atStatement = (words: string): RegExp => new RegExp(`(?:^\\s*\\d*|:|THEN|ELSE)\\s*(${words})`, 'di');
const ALONE = '(?=\\s*(?::|$))';

const QUICKBASIC: Family = {
  name: 'QuickBASIC',
  telltale: atStatement(
    `END +(?:IF|SUB|FUNCTION|SELECT|TYPE)\\b|SELECT +CASE\\b|CASE\\b(?= +[^ =])|ELSEIF\\b|DECLARE\\b(?= +\\w)|DIM +SHARED\\b|` +
      `(?:DO|LOOP)(?:${ALONE}| +(?:WHILE|UNTIL)\\b)|EXIT +(?:DO|FOR|SUB)\\b|(?:CONST|REDIM|FUNCTION)(?= +\\w)`,
  ),
};

/** In a text without line numbers, statements that GW-BASIC also has point to QuickBASIC. */
const UNNUMBERED_QUICKBASIC: Family = {
  name: QUICKBASIC.name,
  telltale: atStatement(
    `CLS${ALONE}|(?:SCREEN|LOCATE|COLOR|SLEEP)(?= +\\d)|DEF(?:INT|LNG|SNG|DBL|STR)\\b|RANDOMIZE TIMER|KEY OFF|CALL(?= +\\w+ *\\()`,
  ),
};

const FAMILIES: Family[] = [
  QUICKBASIC,
  {
    name: 'Applesoft BASIC',
    telltale: atStatement(
      `(?:HOME|HGR2?|GR|TEXT|INVERSE|NORMAL|FLASH)${ALONE}|(?:[HV]TAB|H?PLOT|[HV]LIN|ONERR)(?! *=)|HCOLOR|PR *#`,
    ),
  },
  {
    name: 'Commodore BASIC',
    telltale: atStatement(`SYS(?= *\\d)|CLR${ALONE}|GET *#?\\d*,?[A-Z]\\w?\\$|OPEN *\\d+,\\d|POKE *5[34]\\d{3}`),
  },
  { name: 'TRS-80 BASIC', telltale: atStatement('PRINT *@|(?:SET|RESET)(?= *\\()') },
];

/** Multics also separates statements with a backslash, but is seldom written in capitals. */
const DEC: Family = {
  name: 'DEC BASIC',
  telltale:
    /(\\(?= *(?:[A-Z]\w?[$%]? *[=(]|PRINT|GO ?TO|GOSUB|IF|LET|NEXT|FOR|INPUT|RETURN|$))|\bUNLESS\b|\bAS FILE\b)/d,
};

/** The share of lines that must have a telltale. One is too few: a port to GW-BASIC often keeps a stray line. */
const TELLING_SHARE = 1 / 30;

function refusal(line: SourceLine, [at, end]: [number, number], name: string, hint: string): Diagnostic {
  const message = `This looks like ${name}, which basjit does not have: "${line.text.slice(at, end)}" is from there`;
  return { ...positionIn(line, { at, end }), severity: 'error', code: 'unsupported-dialect', message, hint };
}

/**
 * Returns one error if the faulty lines clearly belong to another BASIC. `objections` has a list for each reading, and
 * a line is faulty only if every list has it.
 */
export function explainForeign(
  lines: readonly SourceLine[],
  objections: readonly (readonly Diagnostic[])[],
  isGuessed: boolean,
): Diagnostic | undefined {
  const rows = objections.map((each) => new Set(each.map(({ line }) => line)));
  const faulty = lines.filter(({ row }) => rows.every((each) => each.has(row)));
  const isUnnumbered = 2 * lines.filter(isNumbered).length < lines.length;
  const matchesOf = ({ name, telltale }: Family, among: readonly SourceLine[]) =>
    among.flatMap((line) => {
      const span = telltale.exec(codeOf(line.text))?.indices?.[1];
      return span ? { name, line, span } : [];
    });
  const matches = [...FAMILIES, ...(isGuessed ? [DEC] : [])]
    .map((family) => matchesOf(family, faulty))
    .reduce((most, each) => (each.length > most.length ? each : most));
  if (matches.length === 0 && isUnnumbered) matches.push(...matchesOf(UNNUMBERED_QUICKBASIC, lines));
  const [first] = matches;
  if (!first || (matches.length < TELLING_SHARE * lines.length && !isUnnumbered)) return undefined;
  return refusal(first.line, first.span, first.name, 'rewrite it for one of the dialects in the manual');
}

/**
 * Recognizes HP BASIC's substrings, as in `W$[2,4]`. basjit's dialects would take that for an element of an array, and
 * print nothing.
 */
export function explainSubstrings(lines: readonly SourceLine[]): Diagnostic | undefined {
  const codes = lines.map(({ text }) => (text.includes('$') ? codeOf(text).toUpperCase() : ''));
  const isDim = (code: string): boolean => /^[\s\d]*DIM/.test(code);
  const namesIn = (texts: string[], pattern: RegExp): Set<string> =>
    new Set(texts.flatMap((code) => [...code.matchAll(pattern)].map(([name]) => name)));
  const scalars = namesIn(codes, /[A-Z]\d?\$(?! *[[(])/g);
  const tables = namesIn(codes.filter(isDim), /[A-Z]\d?\$(?= *[[(][^\])]*,)/g);
  for (const [index, code] of codes.entries()) {
    const parts = isDim(code) ? [] : [...code.matchAll(/([A-Z]\d?\$)\[[^\]]*,[^\]]*\]/g)];
    const part = parts.find(([, name]) => scalars.has(name) && !tables.has(name));
    if (part)
      return refusal(
        lines[index],
        [part.index, part.index + part[0].length],
        'HP BASIC',
        'in GW-BASIC, MID$ gives part of a string',
      );
  }
  return undefined;
}
