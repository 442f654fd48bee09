/** Reads the files that SAVE writes without `,A`: tokenized, and perhaps protected. */
import { Rank } from '../../../../../runtime/abi/microsoft/layouts.js';
import type { Span } from '../../../../source/span.js';
import { characterOf } from '../../shared/syntax/characters.js';
import type { Literal } from '../../shared/syntax/numbers.js';
import type { Token } from '../../shared/syntax/token.js';
import { WORDS_BY_CODE } from './keywords.js';
import type { ListingLine } from './tokens.js';

export const [TOKENIZED, PROTECTED] = [0xff, 0xfe];
export const CONTROL_Z = 0x1a;
export const MAX_LINE_NUMBER = 65_529;

export const hasTokenizedSignature = (bytes: Uint8Array): boolean => bytes[0] === TOKENIZED || bytes[0] === PROTECTED;

const FIRST_KEY = [0xa9, 0x84, 0x8d, 0xcd, 0x75, 0x83, 0x43, 0x63, 0x24, 0x83, 0x19, 0xf7, 0x9a];
const SECOND_KEY = [0x1e, 0x1d, 0xc4, 0x77, 0x26, 0x97, 0xe0, 0x74, 0x59, 0x88, 0x7c];

export const deciphered = (byte: number, at: number): number =>
  ((byte - 11 + (at % 11)) ^ FIRST_KEY[at % 13] ^ SECOND_KEY[at % 11]) + 13 - (at % 13);

export const enciphered = (byte: number, at: number): number =>
  ((byte - 13 + (at % 13)) ^ FIRST_KEY[at % 13] ^ SECOND_KEY[at % 11]) + 11 - (at % 11);

/** Where a line lies in a file. Offsets count from the byte after the file's signature. */
export interface LineLayout {
  readonly start: number;
  /** The bytes of each token or character, by the column at which its text ends. */
  readonly parts: Map<number, Span>;
}

/** What is wrong with a file, in words for the user. */
export class DamagedFileError extends Error {}

/**
 * The lines as LIST would show them. Throws a `DamagedFileError`. If `layouts` is given, each line's layout is added to
 * it.
 */
export function readTokenized(file: string, contents: Uint8Array, layouts?: LineLayout[]): ListingLine[] {
  const bytes = contents[0] === PROTECTED ? contents.subarray(1).map(deciphered) : contents.subarray(1);
  // SAVE ends a file with a Ctrl-Z, and copying has cut some short of their closing zeros.
  const length = bytes.length - Number(contents.at(-1) === CONTROL_Z);
  const lines: ListingLine[] = [];
  let [at, previous] = [0, -1];
  const isAtEnd = (): boolean => bytes.subarray(at, Math.min(at + 2, length)).every((byte) => byte === 0);
  if (length < 2) throw new DamagedFileError('it ends before its first line');
  while (!isAtEnd()) {
    const number = bytes[at + 2] + 256 * bytes[at + 3];
    if (at + 4 > length) throw new DamagedFileError(`it is cut short${previous < 0 ? '' : ` after line ${previous}`}`);
    if (number <= previous) throw new DamagedFileError(`line ${number} follows line ${previous}`);
    const line = new LineReader(bytes.subarray(0, length), at + 4, number);
    layouts?.push({ start: at, parts: new Map() });
    at = line.read(layouts?.at(-1)?.parts);
    lines.push({ file, row: lines.length + 1, text: line.text, storedTokens: line.storedTokens });
    previous = number;
  }
  return lines;
}

class LineReader {
  text: string;
  readonly storedTokens = new Map<number, Token>();
  /** Whether the text ends in a token, which a following letter or digit must be kept apart from. */
  private followsToken = false;

  constructor(
    private readonly bytes: Uint8Array,
    private at: number,
    private readonly number: number,
  ) {
    this.text = `${number} `;
  }

  /** Reads the line, and gives the offset after it. */
  read(parts?: LineLayout['parts']): number {
    for (let byte = this.next(); byte !== 0; byte = this.next()) {
      const at = this.at - 1;
      const literal = this.literal(byte);
      if (literal) this.add('number', literal.text, literal);
      else if (byte >= 0x80) this.keyword(byte);
      else this.addCharacter(byte);
      parts?.set(this.text.length, { at, end: this.at });
    }
    return this.at;
  }

  private next(): number {
    if (this.at >= this.bytes.length) throw new DamagedFileError(`it is cut short in line ${this.number}`);
    return this.bytes[this.at++];
  }

  private skips(...wanted: number[]): boolean {
    const areThere = wanted.every((byte, ahead) => this.bytes[this.at + ahead] === byte);
    if (areThere) this.at += wanted.length;
    return areThere;
  }

  private addCharacter(byte: number): void {
    const character = characterOf(byte);
    if (character === ':' && this.skips(0x8f, 0xd9)) return this.keyword(0xd9);
    if (character === ':' && this.skips(0xa1)) return this.keyword(0xa1);
    if (this.followsToken && /[\w$]\w/.test(this.text.slice(-1) + character) && !this.text.endsWith('FN'))
      this.text += ' ';
    this.text += character;
    this.followsToken = false;
    if (character === '"') this.copyThrough((each) => each === '"');
  }

  /** Copies characters up to the line's end, or up to and including one for which `ends` holds. */
  private copyThrough(ends: (character: string) => boolean): void {
    while (this.bytes[this.at] !== 0) {
      const character = characterOf(this.next());
      this.text += character;
      if (ends(character)) break;
    }
    this.followsToken = false;
  }

  private keyword(first: number): void {
    const code = first >= 0xfd && this.bytes[this.at] !== 0 ? 256 * first + this.next() : first;
    // A code that is no keyword is a syntax error, as it is to the original.
    const word = WORDS_BY_CODE.get(code) ?? '\ufffd';
    this.add('word', word);
    if (word === 'WHILE') this.skips(0xe9);
    if (word === 'REM' || word === "'") this.copyThrough(() => false);
    let isQuoted = false;
    if (word === 'DATA' && this.bytes[this.at] !== 0x3a)
      this.copyThrough((character) => !(isQuoted = isQuoted !== (character === '"')) && this.bytes[this.at] === 0x3a);
  }

  private add(kind: Token['kind'], text: string, literal?: Literal): void {
    if (/[\w.][\w.&]/.test(this.text.slice(-1) + text[0])) this.text += ' ';
    const at = this.text.length;
    this.text += text;
    this.storedTokens.set(at, { ...literal, kind, text, at, end: this.text.length });
    this.followsToken = true;
  }

  private literal(code: number): (Literal & { text: string }) | undefined {
    const integer = (value: number, text = String(value)) => ({ value: (value << 16) >> 16, rank: Rank.integer, text });
    if (code >= 0x11 && code <= 0x1b) return integer(code - 0x11);
    if (code === 0x0f) return integer(this.next());
    if (code === 0x1d) return single(this.float(3));
    if (code === 0x1f) return double(this.float(7));
    if (![0x0b, 0x0c, 0x0e, 0x1c].includes(code)) return undefined;
    const word = this.next() + 256 * this.next();
    if (code === 0x0e) return { value: word, rank: Rank.single, text: String(word) };
    if (code === 0x1c) return integer((word << 16) >> 16);
    return integer(word, code === 0x0b ? `&O${word.toString(8)}` : `&H${word.toString(16).toUpperCase()}`);
  }

  /** Reads a float in Microsoft Binary Format, with `count` bytes before the exponent. */
  private float(count: number): number {
    let significand = 0n;
    for (let position = 0; position < count; position++) significand |= BigInt(this.next()) << BigInt(8 * position);
    const [exponent, sign] = [this.next(), 1n << BigInt(8 * count - 1)];
    const size = exponent === 0 ? 0 : Number(significand | sign) * 2 ** (exponent - 128 - 8 * count);
    return significand & sign ? -size : size;
  }
}

/**
 * A stored single, as the shortest decimal that has these bits, so that `--extended` sees the number that was typed.
 */
function single(exact: number): Literal & { text: string } {
  let digits = 1;
  while (Math.fround(Number(exact.toPrecision(digits))) !== Math.fround(exact)) digits++;
  const value = Number(exact.toPrecision(digits));
  // So many digits before an exponent would be read as a double, and no suffix can follow one.
  const text = digits > 7 ? withoutExponent(value, digits) : written(value);
  return { value, rank: Rank.single, text: digits > 7 || /^\d+$/.test(text) ? `${text}!` : text };
}

function double(value: number): Literal & { text: string } {
  const text = written(value);
  return { value, rank: Rank.double, text: text.includes('E') ? text.replace('E', 'D') : `${text}#` };
}

const written = (value: number): string => String(value).toUpperCase().replace(/^0\./, '.');

function withoutExponent(value: number, digits: number): string {
  if (!written(value).includes('E')) return written(value);
  const [significand, exponent] = Math.abs(value)
    .toExponential(digits - 1)
    .replace('.', '')
    .split('e');
  const size =
    Number(exponent) < 0
      ? `.${'0'.repeat(-1 - Number(exponent))}${significand}`
      : significand.padEnd(Number(exponent) + 1, '0');
  return value < 0 ? `-${size}` : size;
}
