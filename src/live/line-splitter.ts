import { MAX_INPUT_LINE_LENGTH } from '../../runtime/abi/limits.js';
import { decode, withoutPadding } from '../source/decode.js';

const [LINE_FEED, CARRIAGE_RETURN] = [10, 13];

/** Cuts bytes that arrive in pieces into lines of text, however they were saved. */
export class LineSplitter {
  private readonly lines: string[] = [];
  private taken = 0;
  private partial: number[] = [];
  private afterCarriageReturn = false;
  /** Null if the input is not UTF-16, and undefined until that is known. */
  private wide: TextDecoder | null | undefined;

  /** Without `bytes`, the input has ended. */
  push(bytes?: Uint8Array): void {
    if (!bytes) return void (this.partial.length > 0 && this.endLine());
    if (this.wide === undefined) {
      const order = bytes[0] === 0xfe || bytes[0] === 0 ? 'be' : (bytes[0] === 0xff || bytes[1] === 0) && 'le';
      this.wide = order ? new TextDecoder(`utf-16${order}`) : null;
    }
    for (const byte of this.wide ? new TextEncoder().encode(this.wide.decode(bytes, { stream: true })) : bytes) {
      const isSecondHalf = this.afterCarriageReturn && byte === LINE_FEED;
      this.afterCarriageReturn = byte === CARRIAGE_RETURN;
      if (isSecondHalf) continue;
      if (byte === LINE_FEED || byte === CARRIAGE_RETURN) this.endLine();
      // One byte past the limit is enough for the line to be refused.
      else if (this.partial.length <= MAX_INPUT_LINE_LENGTH) this.partial.push(byte);
    }
  }

  private endLine(): void {
    this.lines.push(withoutPadding(decode(Uint8Array.from(this.partial))));
    this.partial = [];
  }

  take(): string | undefined {
    if (this.taken < this.lines.length) return this.lines[this.taken++];
    this.lines.length = this.taken = 0;
    return undefined;
  }
}
