/**
 * Keeps a program from sending commands to the terminal. Whatever a module or a command writes, a terminal gets only
 * text, while a file or a pipe gets every byte.
 */
import { closeSync, fstatSync, openSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as tty from 'node:tty';

/** `node:tty` brings all of Node's networking with it, so it is loaded only for a device. */
export const loadTty = (): typeof tty => createRequire(import.meta.url)('node:tty') as typeof tty;

export function isTerminal(fd: number): boolean {
  return fstatSync(fd).isCharacterDevice() && loadTty().isatty(fd);
}

/** Every control code but the bell, backspace, tabs, and the ends of lines and pages. */
const CONTROL_CODES = /(?![\cG-\r])\p{Cc}/gu;

/**
 * Makes the output filter for a descriptor. For a terminal, the filter replaces control codes and invalid UTF-8 with
 * U+FFFD, and holds back the start of a character until its end has come.
 */
export function outputFilter(fd: number): (bytes: Uint8Array) => Uint8Array {
  if (!isTerminal(fd)) return (bytes) => bytes;
  const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
  let mayHoldBytes = false;
  return (bytes) => {
    // Most lines are plain ASCII, and decoding them would slow printing by a third.
    if (bytes.length === 0 || (!mayHoldBytes && isPrintableAscii(bytes))) return bytes;
    mayHoldBytes = bytes[bytes.length - 1] >= 0x80;
    return Buffer.from(decoder.decode(bytes, { stream: true }).replace(CONTROL_CODES, '\ufffd'));
  };
}

function isPrintableAscii(bytes: Uint8Array): boolean {
  for (let at = 0; at < bytes.length; at++)
    if (bytes[at] >= 0x7f || (bytes[at] < 0x20 && bytes[at] !== 0x0a)) return false;
  return true;
}

/** Writes to a path that may be a terminal's, or appends to it with the flag `a`. */
export function writeFiltered(path: string, contents: Uint8Array | string, flag: 'w' | 'a'): void {
  const fd = openSync(path, flag);
  try {
    writeFileSync(fd, outputFilter(fd)(Buffer.from(contents)));
  } finally {
    closeSync(fd);
  }
}
