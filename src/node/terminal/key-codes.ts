/** Translates the characters and escape sequences that a terminal sends into the PC's keys. */
import { keyNamed, Modifier } from '../../../runtime/abi/microsoft/keys.js';

const ESCAPE = '\x1b';

/**
 * Key names by the last character of a sequence, or by the number before its `~`. The Linux console sends `[A` to `[E`
 * for F1 to F5.
 */
const NAMES: Record<string, string | undefined> = {
  ...{ A: 'ArrowUp', B: 'ArrowDown', C: 'ArrowRight', D: 'ArrowLeft', H: 'Home', F: 'End', Z: 'Tab' },
  ...{ P: 'F1', Q: 'F2', R: 'F3', S: 'F4', '[A': 'F1', '[B': 'F2', '[C': 'F3', '[D': 'F4', '[E': 'F5' },
  ...{ 1: 'Home', 2: 'Insert', 3: 'Delete', 4: 'End', 5: 'PageUp', 6: 'PageDown', 7: 'Home', 8: 'End' },
  ...Object.fromEntries([11, 12, 13, 14, 15, 17, 18, 19, 20, 21].map((number, at) => [number, `F${at + 1}`])),
};
const CONTROLS: Record<string, string | undefined> = { '\r': 'Enter', '\n': 'Enter', '\x7f': 'Backspace' };
const UNCONTROLLED = `\b\t${ESCAPE}`;

/** These match what follows an Escape: a whole sequence, and the start of one. */
const SEQUENCE = /^(?:\[(?=\[[A-E])|[[O](\d*)(?:;(\d+))?[\d;]*)(\[[A-E]|[@-Z\\-~])/;
const UNFINISHED = /^(?:\[\[|[[O][\d;]*)?$/;

function keyOfCharacter(character: string, modifiers: number): number | undefined {
  if (CONTROLS[character] || character >= ' ' || UNCONTROLLED.includes(character))
    return keyNamed(CONTROLS[character] ?? character, modifiers);
  const letter = String.fromCharCode(character.charCodeAt(0) + 64).toLowerCase();
  return character === '\0' ? undefined : keyNamed(letter, modifiers | Modifier.control);
}

function keyOfSequence([, number, held = '1', last]: RegExpExecArray): number | undefined {
  const bits = (Number(held) - 1) | Number(last === 'Z');
  const modifiers = (bits & 1 && Modifier.shift) | (bits & 2 && Modifier.alt) | (bits & 4 && Modifier.control);
  const name = NAMES[last === '~' ? number : last];
  return name === undefined ? undefined : keyNamed(name, modifiers);
}

/**
 * Decodes the keys in `text`. An unfinished escape sequence at its end is returned as `rest`, unless `isAll` says that
 * no more of it will come.
 */
export function decodeKeys(text: string, isAll: boolean): { keys: number[]; rest: string } {
  const keys: (number | undefined)[] = [];
  let rest = text;
  while (rest !== '') {
    const [first, after] = [rest[0], rest.slice(1)];
    if (first === ESCAPE && !isAll && UNFINISHED.test(after)) break;
    const sequence = first === ESCAPE ? SEQUENCE.exec(after) : null;
    const isAlt = first === ESCAPE && !sequence && /^[a-z\d]/.test(after);
    keys.push(sequence ? keyOfSequence(sequence) : keyOfCharacter(isAlt ? after[0] : first, isAlt ? Modifier.alt : 0));
    rest = after.slice(sequence ? sequence[0].length : Number(isAlt));
  }
  return { keys: keys.flatMap((key) => key ?? []), rest };
}
