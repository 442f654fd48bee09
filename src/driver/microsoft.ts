import { codeOf } from '../source/code-of.js';
import { type Diagnostic, isError, positionIn } from '../source/diagnostic.js';

interface Mark {
  readonly pattern: RegExp;
  /** What it is called, if not by its own text. */
  readonly name?: string;
  readonly hint: string;
}

const JUMPS = 'let IF jump to a line number, as in: IF X<Y THEN 100';

/** Constructs that mark a listing for Microsoft's BASIC or one of its relatives. */
const MARKS: Mark[] = [
  { pattern: /\b(ELSE(IF)?|END IF|SELECT CASE)\b/i, hint: JUMPS },
  { pattern: /THEN\s*(?!GO\s*TO)([A-Z]+|\?)/i, name: 'a statement after THEN', hint: JUMPS },
  {
    pattern: /(?<!(#|CALL|(?<!GO\s?)SUB)[^:]*):(?=\s*[A-Z?])/i,
    name: '":" between statements',
    hint: 'give each statement a line',
  },
  { pattern: /INPUT\s*"\s*"\s*;/i, name: 'a prompt in INPUT', hint: 'PRINT the prompt first' },
  { pattern: /(?<=\bIF\b.*)\b(AND|OR|NOT)\b/i, hint: 'give each comparison an IF of its own' },
  { pattern: /\b(WHILE|WEND|DO|LOOP)\b/i, hint: 'make the loop of FOR, or of IF and GOTO' },
  {
    pattern:
      /\b(CLS|HOME|LOCATE|COLOR|SCREEN|POKE|PEEK|INKEY\$|BEEP|SOUND|KEY OFF|TIMER|DEF(INT|SNG|DBL|STR))(?![A-Z])/i,
    hint: 'remove it',
  },
  {
    pattern: /\b(LPRINT|SWAP|OPEN|CLOSE|INSTR|STRING\$|LINE INPUT)(?![A-Z])/i,
    hint: "the dialect's page in the manual lists what there is",
  },
  { pattern: /\b[A-Z][A-Z0-9]*[%!](?=\s*([=,;)(]|$))(?<!IF.*!)/i, name: 'a type suffix on a name', hint: 'remove it' },
];

/** Slips when they come alone, and marks when there are many errors. */
const WEAK_MARKS: Mark[] = [
  { pattern: /\bNEXT\s*$/i, name: 'NEXT without a variable', hint: 'name the variable, as in: NEXT I' },
  {
    pattern: /(?<=(^\s{0,9}\d{1,9}|\bLET|\bFOR)\s)[A-Z]{2}[A-Z0-9]*\$?(?=\s*=)/i,
    name: 'a long variable name',
    hint: 'a name is one letter, or a letter and a digit',
  },
];

/** Up to this many errors, those with other causes are shown too. */
const FEW_ERRORS = 5;
/** Enough to judge by. */
const SAMPLED_ERRORS = 200;

/** If the errors show a Microsoft-style program: the diagnostics, with one error that says so in the place of many. */
export function explainMicrosoft(
  diagnostics: readonly Diagnostic[],
  advise = (error: Diagnostic): Diagnostic => error,
): Diagnostic[] | undefined {
  const errors = diagnostics.filter(isError);
  const sample = errors.slice(0, SAMPLED_ERRORS);
  const isFew = errors.length <= FEW_ERRORS;
  const marked = sample.flatMap((error) => markOf(error, MARKS) ?? []);
  if (!isFew) marked.push(...sample.flatMap((error) => markOf(error, WEAK_MARKS) ?? []));
  // One such slip among many other mistakes is only a slip.
  if (marked.length < (isFew ? 1 : 3)) return undefined;

  const [first] = marked;
  const shown = isFew ? errors.filter(({ line }) => marked.every((each) => each.line !== line)) : [];
  const hidden = errors.length - shown.length - 1;
  const hint =
    hidden > 0 ? `${first.hint} (${hidden} more ${hidden > 1 ? 'errors are' : 'error is'} not shown)` : first.hint;
  return [{ ...first, hint }, ...shown.map(advise)].sort((a, b) => a.line - b.line);
}

function markOf({ file, line, source }: Diagnostic, marks: Mark[]): Diagnostic | undefined {
  const code = codeOf(source);
  for (const { pattern, name, hint } of marks) {
    const match = pattern.exec(code);
    if (!match) continue;
    const message = `This looks like Microsoft-style BASIC: ${name ?? match[0].toUpperCase()} is not supported`;
    const position = positionIn(
      { file, row: line, text: source },
      { at: match.index, end: match.index + match[0].length },
    );
    return { ...position, severity: 'error', code: 'unsupported-dialect', message, hint };
  }
  return undefined;
}
