/** The lexer, which splits a line's text into tokens. */
import { Rank } from '../../../../../runtime/abi/microsoft/layouts.js';
import type { SourceLine } from '../../../../source/diagnostic.js';
import { characterAt } from '../../../../source/span.js';
import { numberAt } from '../../shared/syntax/numbers.js';
import type { Token } from '../../shared/syntax/token.js';
import { KEYWORDS } from './keywords.js';

/**
 * A line of a file. A tokenized file has already decided which text is a keyword or a number: `storedTokens` has those,
 * by the column at which each starts.
 */
export interface ListingLine extends SourceLine {
  readonly storedTokens?: ReadonlyMap<number, Token>;
}

const NAME_LENGTH = 40;
const PRECEDE_LINE_NUMBERS = new Set(['GOTO', 'GOSUB', 'THEN', 'ELSE', 'RESTORE', 'RESUME', 'RETURN', 'RUN']);

const SIGNS = '(),;:=<>+-*/^';
const WORD = /[A-Z][A-Z\d.]*/iy;
/** The keywords that need no blank after them. */
const PREFIX = /FN|USR/y;
const SPACED_JUMP = /GO +(TO|SUB)(?![A-Z])/iy;
const LONGEST_FIRST = [...KEYWORDS].sort((a, b) => b.length - a.length);
const ANY_KEYWORD = new RegExp(LONGEST_FIRST.join('|').replace(/[$(]/g, '\\$&'), 'iy');

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

/**
 * The tokens of a line from column `from` on, without its remark. Only a whole word is a keyword, unless the line
 * `isCrunched` as older BASICs allowed (`FORI=1TO9`). Then a keyword is found wherever it starts.
 */
export function tokenize({ text, storedTokens }: ListingLine, from: number, isCrunched = false): Token[] {
  const tokens: Token[] = [];
  let wantsLine = false;
  for (let at = from; at < text.length;) {
    if (' \t\n\r'.includes(text[at])) {
      at++;
      continue;
    }
    const word = isCrunched ? crunchedWordAt : storedTokens ? nameAt : wordAt;
    let token: Token = storedTokens?.get(at) ?? signAt(text, at) ?? word(text, at) ?? otherAt(text, at, wantsLine);
    if (token.kind === 'word' && token.text === "'") break;
    const dollar = token.kind === 'word' && token.text === 'INPUT' && matchAt(/ *\$/y, text, token.end)?.[0];
    if (dollar) token = { ...token, text: 'INPUT$', end: token.end + dollar.length };
    tokens.push(token);
    at = token.end;
    const keyword: string = token.kind === 'word' ? token.text : '';
    if (keyword === 'REM') break;
    if (keyword === 'DATA') {
      const [data] = matchAt(/(?:"[^"]*"?|[^":]+)*/y, text, at) as RegExpExecArray;
      tokens.push({ kind: 'data', text: data, at, end: (at += data.length) });
    }
    wantsLine = PRECEDE_LINE_NUMBERS.has(keyword) || (wantsLine && (keyword === ',' || token.kind === 'number'));
  }
  const end = tokens.at(-1)?.end ?? from;
  tokens.push({ kind: 'end', text: '', at: end, end });
  return tokens;
}

const keyword = (text: string, at: number, length = text.length): Token => ({
  kind: 'word',
  text,
  at,
  end: at + length,
});

const signAt = (text: string, at: number): Token | undefined =>
  SIGNS.includes(text[at]) ? keyword(text[at], at) : undefined;

function spacedJumpAt(text: string, at: number): Token | undefined {
  const jump = matchAt(SPACED_JUMP, text, at);
  return jump ? keyword(`GO${jump[1].toUpperCase()}`, at, jump[0].length) : undefined;
}

function wordAt(text: string, at: number): Token | undefined {
  const word = matchAt(WORD, text, at)?.[0].toUpperCase();
  if (!word) return undefined;
  const longer = word + text.charAt(at + word.length);
  if (KEYWORDS.has(longer)) return keyword(longer, at);
  if (KEYWORDS.has(word)) return keyword(word, at);
  const prefix = matchAt(PREFIX, word, 0)?.[0];
  return prefix ? keyword(prefix, at) : (spacedJumpAt(text, at) ?? nameAt(text, at, at + word.length));
}

function crunchedWordAt(text: string, at: number): Token | undefined {
  const keywordAt = (position: number): Token | undefined => {
    const found = matchAt(ANY_KEYWORD, text, position);
    return found ? keyword(found[0].toUpperCase(), position) : spacedJumpAt(text, position);
  };
  if (!/[A-Z]/i.test(text[at])) return undefined;
  let end = at;
  while (/[A-Z\d.]/i.test(text.charAt(end)) && !keywordAt(end)) end++;
  return end === at ? keywordAt(at) : nameAt(text, at, end);
}

function nameAt(text: string, at: number, end = at + (matchAt(WORD, text, at)?.[0].length ?? 0)): Token | undefined {
  if (end === at) return undefined;
  const suffix = /[%!#$]/.test(text.charAt(end)) ? text[end] : '';
  const name = text.slice(at, Math.min(end, at + NAME_LENGTH)).toUpperCase();
  return { kind: 'name', text: name + suffix, at, end: end + suffix.length };
}

function otherAt(text: string, at: number, wantsLine: boolean): Token {
  const digits = wantsLine && matchAt(/\d+/y, text, at)?.[0];
  const number = digits ? { value: Number(digits), rank: Rank.single, end: at + digits.length } : numberAt(text, at);
  if (number) return { kind: 'number', text: text.slice(at, number.end), at, ...number };
  const string = matchAt(/"([^"]*)"?/y, text, at);
  if (string) return { kind: 'string', text: string[1], at, end: at + string[0].length };
  const { end } = characterAt(text, at);
  return keyword(text[at] === '?' ? 'PRINT' : text.slice(at, end), at, end - at);
}
