import { byId, throttled } from './dom.js';

type Style = 'output' | 'message' | 'reply';

interface Chunk {
  readonly style: Style;
  text: string;
}

/** How much output is kept. */
const SCROLLBACK = { lines: 5000, characters: 500_000 };
const NEAR_END_PIXELS = 40;

/** The printed output, with the field for a reply at its end. */
export class Terminal {
  private readonly screen = byId('terminal');
  private readonly output = byId('output');
  private readonly form = byId<HTMLFormElement>('prompt');
  private readonly field = byId<HTMLInputElement>('reply');
  private readonly dropped = byId('dropped');
  private chunks: Chunk[] = [];
  /** The element of each chunk that has been painted. The last of them may be out of date. */
  private elements: HTMLElement[] = [];
  private size = { lines: 0, characters: 0 };
  private readonly repaint = throttled(() => this.paint());
  /** Replies that have not been asked for yet. */
  private typedAhead: (string | undefined)[] = [];
  private isAsking = false;

  /** `onReply` gets undefined for the end of the input. */
  constructor(private readonly onReply: (line: string | undefined) => void) {
    this.form.addEventListener('submit', (event) => {
      event.preventDefault();
      this.enter([this.field.value], '');
    });
    this.field.addEventListener('keydown', (event) => {
      if (!event.ctrlKey || event.key !== 'd' || this.field.value !== '') return;
      event.preventDefault();
      this.enter([undefined], '');
    });
    this.field.addEventListener('paste', (event) => this.paste(event));
    this.screen.addEventListener('click', () => getSelection()?.isCollapsed && this.field.focus());
  }

  clear(): void {
    this.chunks = [];
    this.elements = [];
    this.typedAhead = [];
    this.size = { lines: 0, characters: 0 };
    this.dropped.hidden = true;
    this.field.value = '';
    this.output.replaceChildren();
  }

  print(printed: string, style: Style): void {
    const text = printed.replace(/[^\P{Cc}\n\t]/gu, '');
    const last = this.chunks.at(-1);
    // Chunks are kept small, so that adding or dropping output leaves most of the elements untouched.
    if (last?.style === style && last.text.length < 2000) last.text += text;
    else this.chunks.push({ style, text });
    this.count(text, 1);
    while (this.chunks.length > 1 && this.isOverfull()) {
      this.count((this.chunks.shift() as Chunk).text, -1);
      this.elements.shift();
      this.dropped.hidden = false;
    }
    this.repaint();
  }

  /** The field stays from the first prompt to the end of the run, so that nothing typed between prompts is lost. */
  ask(): void {
    this.isAsking = true;
    this.form.hidden = false;
    this.answer();
    if (!this.isAsking) return;
    this.paint();
    this.field.focus();
  }

  endRun(): void {
    // Hiding the field would drop the focus, and someone who works by keyboard would have to find it again.
    if (document.activeElement === this.field) this.screen.focus({ preventScroll: true });
    this.isAsking = false;
    this.form.hidden = true;
    this.paint();
  }

  private enter(lines: (string | undefined)[], unfinished: string): void {
    this.typedAhead = this.typedAhead.concat(lines);
    this.field.value = unfinished;
    this.answer();
  }

  private answer(): void {
    if (!this.isAsking || this.typedAhead.length === 0) return;
    const line = this.typedAhead.shift();
    this.isAsking = false;
    if (line !== undefined) this.print(`${line}\n`, 'reply');
    this.screen.scrollLeft = 0;
    this.onReply(line);
  }

  private paste(event: ClipboardEvent): void {
    const pasted = event.clipboardData?.getData('text/plain') ?? '';
    if (!/[\r\n]/.test(pasted)) return;
    event.preventDefault();
    const { value, selectionStart, selectionEnd } = this.field;
    const lines = (value.slice(0, selectionStart ?? 0) + pasted + value.slice(selectionEnd ?? 0)).split(/\r\n?|\n/);
    this.enter(lines.slice(0, -1), lines[lines.length - 1]);
  }

  private count(text: string, sign: 1 | -1): void {
    this.size.lines += sign * (text.split('\n').length - 1);
    this.size.characters += sign * text.length;
  }

  private isOverfull(): boolean {
    return this.size.lines > SCROLLBACK.lines || this.size.characters > SCROLLBACK.characters;
  }

  private paint(): void {
    const { screen, elements, chunks } = this;
    const isAtEnd = screen.scrollHeight - screen.scrollTop - screen.clientHeight < NEAR_END_PIXELS;
    // The elements of dropped chunks are removed only here, or the terminal would be empty until the next paint.
    while (this.output.firstChild && this.output.firstChild !== elements[0]) this.output.firstChild.remove();
    for (let index = Math.max(0, elements.length - 1); index < chunks.length; index++) {
      const element = (elements[index] ??= this.output.appendChild(document.createElement('span')));
      const { style, text } = chunks[index];
      element.className = style;
      element.append(text.slice(element.textContent.length));
    }
    if (isAtEnd) screen.scrollTop = screen.scrollHeight;
  }
}
