/** Tells the BASICs that basjit does not have, so that one message can stand in the place of many. */
import { codeOf } from '../source/code-of.js';
import { type Diagnostic, positionIn, type SourceLine } from '../source/diagnostic.js';
import { isNumbered } from '../source/numbering.js';

interface Family {
  readonly name: string;
  /** Its first group is what gives the family away. */
  readonly mark: RegExp;
}

const atStatement = (words: string): RegExp => new RegExp(`(?:^\\s*\\d*|:|THEN|ELSE)\\s*(${words})`, 'di');
const ALONE = '(?=\\s*(?::|$))';

const QUICKBASIC: Family = {
  name: 'QuickBASIC',
  mark: atStatement(
    `END +(?:IF|SUB|FUNCTION|SELECT|TYPE)\\b|SELECT +CASE\\b|CASE\\b(?= +[^ =])|ELSEIF\\b|DECLARE\\b(?= +\\w)|DIM +SHARED\\b|` +
      `(?:DO|LOOP)(?:${ALONE}| +(?:WHILE|UNTIL)\\b)|EXIT +(?:DO|FOR|SUB)\\b|(?:CONST|REDIM|FUNCTION)(?= +\\w)`,
  ),
};

/** In a text without line numbers, Microsoft's own statements are marks too. */
const UNNUMBERED_QUICKBASIC: Family = {
  name: QUICKBASIC.name,
  mark: atStatement(
    `CLS${ALONE}|(?:SCREEN|LOCATE|COLOR|SLEEP)(?= +\\d)|DEF(?:INT|LNG|SNG|DBL|STR)\\b|RANDOMIZE TIMER|KEY OFF|CALL(?= +\\w+ *\\()`,
  ),
};

const FAMILIES: Family[] = [
  QUICKBASIC,
  {
    name: 'Applesoft BASIC',
    mark: atStatement(
      `(?:HOME|HGR2?|GR|TEXT|INVERSE|NORMAL|FLASH)${ALONE}|(?:[HV]TAB|H?PLOT|[HV]LIN|ONERR)(?! *=)|HCOLOR|PR *#`,
    ),
  },
  {
    name: 'Commodore BASIC',
    mark: atStatement(`SYS(?= *\\d)|CLR${ALONE}|GET *#?\\d*,?[A-Z]\\w?\\$|OPEN *\\d+,\\d|POKE *5[34]\\d{3}`),
  },
  { name: 'TRS-80 BASIC', mark: atStatement('PRINT *@|(?:SET|RESET)(?= *\\()') },
];

/** Multics parts statements with a backslash too, but is seldom written in capitals. */
const DEC: Family = {
  name: 'DEC BASIC',
  mark: /(\\(?= *(?:[A-Z]\w?[$%]? *[=(]|PRINT|GO ?TO|GOSUB|IF|LET|NEXT|FOR|INPUT|RETURN|$))|\bUNLESS\b|\bAS FILE\b)/d,
};

/** Of a listing's lines, at least this share must be marked. A port to GW-BASIC often keeps a stray line of its origin. */
const TELLING_SHARE = 1 / 30;

function refusal(line: SourceLine, [at, end]: [number, number], name: string, hint: string): Diagnostic {
  const message = `This looks like ${name}, which basjit does not have: "${line.text.slice(at, end)}" is from there`;
  return { ...positionIn(line, { at, end }), severity: 'error', code: 'unsupported-dialect', message, hint };
}

/** One error, if the lines that are in each list of `objections` are plainly another BASIC's. */
export function explainForeign(
  lines: readonly SourceLine[],
  objections: readonly (readonly Diagnostic[])[],
  isGuessed: boolean,
): Diagnostic | undefined {
  const rows = objections.map((each) => new Set(each.map(({ line }) => line)));
  const faulty = lines.filter(({ row }) => rows.every((each) => each.has(row)));
  const isUnnumbered = 2 * lines.filter(isNumbered).length < lines.length;
  const marksOf = ({ name, mark }: Family, among: readonly SourceLine[]) =>
    among.flatMap((line) => {
      const place = mark.exec(codeOf(line.text))?.indices?.[1];
      return place ? { name, line, place } : [];
    });
  const marks = [...FAMILIES, ...(isGuessed ? [DEC] : [])]
    .map((family) => marksOf(family, faulty))
    .reduce((most, each) => (each.length > most.length ? each : most));
  if (marks.length === 0 && isUnnumbered) marks.push(...marksOf(UNNUMBERED_QUICKBASIC, lines));
  const [first] = marks;
  if (!first || (marks.length < TELLING_SHARE * lines.length && !isUnnumbered)) return undefined;
  return refusal(first.line, first.place, first.name, 'rewrite it for one of the dialects in the manual');
}

/** HP's part of a string, as in `W$[2,4]`. The others would take it for an element of an array, and print nothing. */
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
