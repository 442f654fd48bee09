import { keyNamed, Modifier } from '../abi/microsoft/keys.js';
import { type Frame, looksOf, rgbaOf, runsOf } from '../host/screen.js';
import { byId, throttled } from './dom.js';

/**
 * Whether a key is left to the browser. Shift+Tab leaves the screen, and the others copy, paste, reload, run and zoom.
 */
const isBrowsers = ({ key, shiftKey, ctrlKey, metaKey }: KeyboardEvent): boolean =>
  metaKey || (key === 'Tab' && shiftKey) || (ctrlKey && ['c', 'v', 'r', 'Enter', '+', '-', '0'].includes(key));

/** GW-BASIC's screen. Its text is always in the page as text, which in a graphics mode lies unseen over the canvas. */
export class Screen {
  private readonly box = byId('screen');
  private readonly grid = byId('grid');
  private readonly canvas = byId<HTMLCanvasElement>('pixels');
  /** This input field holds the focus, so that a phone shows its keyboard. */
  private readonly field = byId<HTMLInputElement>('keys');
  private readonly repaint = throttled(() => this.paint());
  private frame: Frame | undefined;
  private isListening = false;

  constructor(onKey: (key: number) => void) {
    const press = (key: number | undefined): boolean => key !== undefined && this.isListening && (onKey(key), true);
    const type = (text: string): void => [...text.replace(/\r?\n/g, '\r')].forEach((each) => press(keyNamed(each)));
    addEventListener('keydown', (event) => {
      const isElsewhere = event.target !== this.field && event.target !== document.body;
      if (!isElsewhere && !isBrowsers(event) && press(keyNamed(event.key, modifiersOf(event)))) event.preventDefault();
    });
    this.field.addEventListener('paste', (event) => {
      event.preventDefault();
      type(event.clipboardData?.getData('text/plain') ?? '');
    });
    this.field.addEventListener('input', () => {
      type(this.field.value);
      this.field.value = '';
    });
    this.box.addEventListener('click', () => getSelection()?.isCollapsed && this.field.focus());
  }

  get isShown(): boolean {
    return !this.box.hidden;
  }

  show(frame: Frame): void {
    this.frame = frame;
    this.repaint();
    if (this.isShown) return;
    [this.box.hidden, this.isListening] = [false, true];
    this.field.focus({ preventScroll: true });
  }

  endRun(): void {
    this.isListening = false;
    this.paint();
  }

  hide(): void {
    [this.box.hidden, this.frame] = [true, undefined];
  }

  private paint(): void {
    const { frame, canvas, grid } = this;
    if (!frame) return;
    const { picture, cursor, columns, rows } = frame;
    const colour = (attribute: number): string => `#${frame.colours[attribute].toString(16).padStart(6, '0')}`;
    const lines = Array.from({ length: rows }, (_, row) =>
      runsOf(frame, row).map(({ text, attribute }) => {
        const { ink, paper, blinks } = looksOf(attribute);
        const span = Object.assign(document.createElement('span'), { textContent: text });
        if (!picture) Object.assign(span.style, { color: colour(ink), background: colour(paper) });
        span.classList.toggle('blinks', blinks);
        return span;
      }),
    );
    grid.replaceChildren(...lines.flatMap((spans) => [...spans, '\n']));
    for (const [name, value] of Object.entries({ columns, rows, row: cursor.row, column: cursor.column }))
      this.box.style.setProperty(`--${name}`, String(value));
    this.box.classList.toggle('has-cursor', cursor.isShown && this.isListening);
    canvas.hidden = !picture;
    if (!picture) return;
    Object.assign(canvas, { width: picture.width, height: picture.height });
    canvas.getContext('2d')?.putImageData(new ImageData(rgbaOf(picture, 4), picture.width), 0, 0);
  }
}

function modifiersOf(event: KeyboardEvent): number {
  // AltGr, and Option on a Mac, only choose a character, and so do not count as Ctrl or Alt.
  const makesCharacter = event.getModifierState('AltGraph') || (event.altKey && /^[^\w]$/.test(event.key));
  const held = (event.ctrlKey ? Modifier.control : 0) | (event.altKey ? Modifier.alt : 0);
  return (event.shiftKey ? Modifier.shift : 0) | (makesCharacter ? 0 : held);
}
