import { MAX_INPUT_LINE_LENGTH } from '../../runtime/abi/limits.js';
import { withoutPadding } from '../source/decode.js';
import { decode, utf16Transcoder } from '../source/encoding.js';

const [LINE_FEED, CARRIAGE_RETURN] = [10, 13];

/**
 * Cuts piped input, which arrives in chunks, into lines of text. A session must answer a line before it sees the next,
 * so each line is decoded by itself.
 */
export class LineSplitter {
  private readonly lines: string[] = [];
  private taken = 0;
  private partial: number[] = [];
  private afterCarriageReturn = false;
  /** Makes UTF-16 into bytes in which a line end can be found. The first chunk chooses it. */
  private transcode: ((chunk: Uint8Array) => Uint8Array) | undefined;

  /** A call without `bytes` says that the input has ended. */
  push(bytes?: Uint8Array): void {
    if (!bytes) return void (this.partial.length > 0 && this.endLine());
    this.transcode ??= utf16Transcoder(bytes);
    for (const byte of this.transcode(bytes)) {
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
