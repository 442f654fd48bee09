/** A key, as a host hands it to a module: four bytes, in the order of these shifts. */
import { CODE_PAGE_437 } from './code-page.js';

/** A key without a `character` has an `extended` code, which INKEY$ gives after a zero. */
export const KeyShift = { character: 0, extended: 8, scan: 16, modifiers: 24 } as const;
export const KEY_BYTES = 4;

export const Modifier = { shift: 3, control: 4, alt: 8 } as const;

/** The scan codes of the keys that are not on `ROWS`. */
export const Scan = {
  F1: 59,
  Home: 71,
  ArrowUp: 72,
  PageUp: 73,
  ArrowLeft: 75,
  ArrowRight: 77,
  End: 79,
  ArrowDown: 80,
  PageDown: 81,
  Insert: 82,
  Delete: 83,
} as const;

export const FUNCTION_KEYS = 10;

/** The PC's keyboard: a row's first scan code, and its keys without Shift and with it. */
const ROWS = [
  [1, '\x1b1234567890-=\b\tqwertyuiop[]\r', '\x1b!@#$%^&*()_+\b\tQWERTYUIOP{}\r'],
  [30, "asdfghjkl;'`", 'ASDFGHJKL:"~'],
  [43, '\\zxcvbnm,./', '|ZXCVBNM<>?'],
  [57, ' ', ' '],
] as const;

const CONTROLS: Record<string, string | undefined> = { Enter: '\r', Backspace: '\b', Tab: '\t', Escape: '\x1b' };
const WITH_CONTROL: Record<string, number | undefined> = {
  ArrowLeft: 115,
  ArrowRight: 116,
  End: 117,
  PageDown: 118,
  Home: 119,
  PageUp: 132,
};
/** Alt and the row of digits count up from here. */
const ALT_DIGITS = 120 - 2;

/** The key that a browser would call `name`, or undefined if the PC has none such. `modifiers` are `Modifier`s. */
export function keyNamed(name: string, modifiers = 0): number | undefined {
  const [hasShift, hasControl, hasAlt] = Object.values(Modifier).map((bits) => (modifiers & bits) !== 0);
  const key = (character: number, extended: number, scan: number, held = modifiers): number =>
    character | (extended << KeyShift.extended) | (scan << KeyShift.scan) | (held << KeyShift.modifiers);

  const functionKey = Number(/^F(\d+)$/.exec(name)?.[1]) - 1;
  if (functionKey < FUNCTION_KEYS)
    return key(0, functionKey + (hasAlt ? 104 : hasControl ? 94 : hasShift ? 84 : Scan.F1), Scan.F1 + functionKey);
  if (Object.hasOwn(Scan, name)) {
    const scan = Scan[name as keyof typeof Scan];
    return key(0, (hasControl && WITH_CONTROL[name]) || scan, scan);
  }

  const character = CONTROLS[name] ?? name;
  if (character.length !== 1) return undefined;
  const [first, unshifted, shifted] = ROWS.find((row) => (row[1] + row[2]).includes(character)) ?? [0, character, ''];
  const isShifted = !unshifted.includes(character);
  const scan = first + (isShifted ? shifted : unshifted).indexOf(character);
  const code = character < '\x80' ? character.charCodeAt(0) : CODE_PAGE_437.indexOf(character);
  if (hasAlt) return scan ? key(0, scan >= 2 && scan <= 13 ? scan + ALT_DIGITS : scan, scan) : undefined;
  if (character === '\t' && hasShift) return key(0, scan, scan);
  if (hasControl && /[a-z[\\\]^_]/i.test(character)) return key(code & 31, 0, scan);
  return key(code < 0 ? '?'.charCodeAt(0) : code, 0, scan, modifiers | (isShifted ? Modifier.shift : 0));
}
