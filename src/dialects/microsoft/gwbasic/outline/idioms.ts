/**
 * Finds text that GW-BASIC accepts, but that means something else in an older BASIC. Such an idiom is only a suspicion
 * that the dialect was guessed wrongly: it counts if the whole text is valid in the other dialect too.
 */
import { codeOf } from '../../../../source/code-of.js';
import { positionIn } from '../../../../source/diagnostic.js';
import type { Span } from '../../../../source/span.js';
import { builtinIdiom, type Idiom } from '../../../front-end.js';
import { constantOf, type Expression } from '../../shared/syntax/tree.js';
import type { Statement } from '../syntax/tree.js';
import { namesIn } from './names.js';

/** The names that a program declares or assigns. */
type Names = ReadonlySet<string>;
type Finder = (statement: Statement, names: Names) => Idiom | Idiom[] | undefined;

export function findIdioms(statements: readonly Statement[]): Idiom[] {
  const names = new Set<string>();
  for (const statement of statements) {
    const { assigned = [], declared = [] } = namesIn(statement);
    for (const span of [...assigned, ...declared]) names.add(textAt(statement, span).replace(/\s*[([].*/, ''));
    if (statement.kind === 'def') for (const { name } of statement.parameters) names.add(name);
  }
  const finders = [multipleAssignment, apostrophes, doubledQuote, ampersand, separator, runTogether, unsetNames];
  const found = finders.flatMap((find: Finder) => statements.flatMap((each) => find(each, names) ?? []));
  return [...found, ...stuckRandom(statements)];
}

const textAt = ({ source }: Statement, { at, end }: Span): string => source.text.slice(at, end).toUpperCase();

function idiom({ source }: Statement, span: Span, construct: string, here: string, there: string): Idiom {
  return { ...positionIn(source, span), construct, here, there };
}

/** Where a pattern is first found in a line, from the start of a statement on. */
function search({ at }: Statement, text: string, pattern: RegExp): Span | undefined {
  const match = pattern.exec(text.slice(at));
  return match ? { at: at + match.index, end: at + match.index + match[0].length } : undefined;
}

/** `LET A=B=0`. With the comparison in brackets, only Microsoft's sense is possible. */
function multipleAssignment(statement: Statement): Idiom | undefined {
  if (statement.kind !== 'let') return undefined;
  const isChain = (value: Expression): boolean =>
    value.kind === 'binary' &&
    value.operator === '=' &&
    (value.left.kind === 'variable' || value.left.kind === 'element' || isChain(value.left));
  const rest = textAt(statement, { at: statement.target.end, end: statement.end });
  if (!isChain(statement.value) || /^\s*=\s*\(/.test(rest)) return undefined;
  return idiom(statement, statement, 'multipleAssignment', 'assigns the result of a comparison', 'sets every variable');
}

/** `PRINT 'HELLO'` */
function apostrophes(statement: Statement): Idiom | undefined {
  if (statement.kind !== 'print') return undefined;
  const { text } = statement.source;
  const quoted = /^\s*'[^']*'(?=\s*($|[,;']))/.exec(text.slice(statement.end))?.[0];
  if (!quoted) return undefined;
  const span = { at: statement.end + quoted.indexOf("'"), end: statement.end + quoted.length };
  return idiom(statement, span, "'", 'is a remark', 'is a string to print');
}

const valuesPrintedBy = (statement: Statement): Expression[] =>
  statement.kind === 'print' ? statement.items.flatMap((item) => (item.kind === 'value' ? item.value : [])) : [];

/** `PRINT "SAY ""YES"""` */
function doubledQuote(statement: Statement): Idiom | undefined {
  const strings = valuesPrintedBy(statement).filter(({ kind }) => kind === 'string');
  const second = strings.find(({ at }, index) => index > 0 && strings[index - 1].end === at);
  const span = second && { at: second.at - 1, end: second.at + 1 };
  return span && idiom(statement, span, 'doubledQuotes', 'ends one string and starts another', 'prints a quote');
}

/** `PRINT A$&B$`. To GW-BASIC the sign starts an octal number, which needs no digits. */
function ampersand(statement: Statement): Idiom | undefined {
  const sign = valuesPrintedBy(statement).find((value) => value.kind === 'number' && textAt(statement, value) === '&');
  return sign && idiom(statement, sign, 'ampersand', 'is the number 0', 'joins two strings');
}

const BACKSLASH_BEFORE_STATEMENT =
  /\\(?=\s*(LET|PRINT|INPUT|READ|DATA|GO|IF|ON|FOR|NEXT|RETURN|STOP|DIM|MAT|CALL|[A-Z]\d?\$?\s*(\(.*\)\s*)?=))/i;

/** `A=1 \ B=2` is a division and a comparison. After `GOSUB 100`, or in a remark, the rest is passed over. */
function separator(statement: Statement): Idiom | undefined {
  const { kind, source, end } = statement;
  if (kind === 'if' || kind === 'while' || !source.text.includes('\\')) return undefined;
  const span = search(statement, kind === 'remark' ? source.text : codeOf(source.text), BACKSLASH_BEFORE_STATEMENT);
  if (!span || (span.at > end && source.text.slice(end, span.at).trim() !== '' && kind !== 'remark')) return undefined;
  return idiom(statement, span, '\\', 'starts no statement', 'starts another statement');
}

/** Statements without blanks that read as assignments to long names: `LETX=5`, `IFA=BTHEN90` and `FORI=ATOB`. */
const RUN_TOGETHER = /^(LET[A-Z]\d?\$?\s*[=(]|IF[A-Z]\d?\$?\s*[=(].*(THEN|GOTO)|FOR[A-Z]\d?\s*=.*TO)/;

function runTogether(statement: Statement): Idiom | undefined {
  if (statement.kind !== 'let' || !RUN_TOGETHER.test(textAt(statement, statement))) return undefined;
  const { name, at } = statement.target;
  return idiom(statement, { at, end: at + name.length }, 'freeSpacing', 'is a variable', 'starts with a keyword');
}

/** `COT(X)`, `MAX(A,B)` or `DAT$`, or `NSTEP2`. GW-BASIC takes each for a variable, which is 0 or empty. */
function unsetNames(statement: Statement, names: Names): Idiom[] {
  return statement.uses.flatMap(({ kind, name, at }) => {
    if (kind === 'call' || name.length < 3 || names.has(name)) return [];
    const [construct, there] = /^[A-Z]\d?STEP/.test(name)
      ? ['freeSpacing', 'has the keyword STEP in it']
      : [builtinIdiom(name), 'is a built-in function'];
    return idiom(statement, { at, end: at + name.length }, construct, 'is a variable that nothing sets', there);
  });
}

const RND_CALL = /RND\s*(?:[([]\s*([^()[\]]*?)\s*[)\]])?/gi;

/** Each value that the program assigns or passes to a name, with NaN for any that is not a constant. */
function valuesOf(name: string, statements: readonly Statement[]): number[] {
  const functions = statements.flatMap((each) => (each.kind === 'def' ? each : []));
  return statements.flatMap((statement) => {
    const passed = statement.uses.flatMap((use) =>
      use.kind === 'call'
        ? functions
            .filter((each) => each.name.name === use.name)
            .flatMap(({ parameters }) => use.args.filter((_, at) => parameters[at]?.name === name))
        : [],
    );
    const isSet = namesIn(statement).assigned?.some((span) => textAt(statement, span) === name);
    const assigned = isSet ? [statement.kind === 'let' ? statement.value : undefined] : [];
    return [...passed, ...assigned].map((value) => constantOf(value) ?? NaN);
  });
}

/** `RND(0)` or `RND(-1)`, also by way of a variable, in a program that never asks for a new number. */
function stuckRandom(statements: readonly Statement[]): Idiom[] {
  const valuesFor = (argument = 'none'): number[] =>
    /^[A-Z]\d?$/i.test(argument) ? valuesOf(argument.toUpperCase(), statements) : [Number(argument)];
  const calls = statements
    .filter(({ builtins }) => builtins.includes('RND'))
    .flatMap((statement) => {
      const code = codeOf(statement.source.text.slice(statement.at, statement.end));
      return [...code.matchAll(RND_CALL)].map((match) => ({ statement, match }));
    });
  const [first = 0, ...others] = [...new Set(calls.map(({ match }) => match[1]))].flatMap(valuesFor);
  if (calls.length === 0 || !(first <= 0) || others.some((other) => other !== first)) return [];
  const [{ statement, match }] = calls;
  const span = { at: statement.at + match.index, end: statement.at + match.index + match[0].length };
  return [idiom(statement, span, 'rndArgument', 'repeats one number for ever', 'gives a new random number')];
}
