import { byId, throttled } from './dom.js';

const BYTES_PER_PAINT = 2 ** 15;
const NEWLINE = 10;

/**
 * Shows the SVG file that the program draws, which is an opening, one line for each element, and a closing line.
 * Only the new elements are painted, so a picture costs no more as it grows. As an image, it can run no script.
 */
export class Picture {
  private readonly canvas = byId<HTMLCanvasElement>('picture');
  private readonly repaint = throttled(() => this.paint());
  private file: Uint8Array = new Uint8Array();
  private painted = 0;
  private erasures = 0;

  constructor() {
    // A canvas that is scaled loses its thin lines.
    new ResizeObserver(() => {
      const pixels = Math.round(this.canvas.clientWidth * devicePixelRatio);
      if (pixels === 0 || pixels === this.canvas.width) return;
      this.canvas.width = this.canvas.height = pixels;
      this.startAgain();
    }).observe(this.canvas);
  }

  hide(): void {
    this.update(new Uint8Array());
    this.canvas.hidden = true;
  }

  update(file: Uint8Array): void {
    this.file = file;
    this.canvas.hidden = false;
    if (file.length === 0) this.startAgain();
    this.repaint();
  }

  private startAgain(): void {
    this.painted = 0;
    this.erasures++;
    this.repaint();
  }

  private async paint(): Promise<void> {
    const { file, painted, erasures, canvas } = this;
    const decode = (start: number, end: number): string => new TextDecoder().decode(file.subarray(start, end));
    const [opening] = /^.*?<g .*?>\n/s.exec(decode(0, 1000)) ?? [];
    if (!opening) return;
    const start = Math.max(painted, opening.length);
    const closingAt = file.lastIndexOf(NEWLINE, -2) + 1;
    const end = Math.max(start, Math.min(file.indexOf(NEWLINE, start + BYTES_PER_PAINT) + 1 || closingAt, closingAt));
    // The background is painted only at first.
    const svg = `${painted ? opening.replace(/<rect.*?>/, '') : opening}${decode(start, end)}</g></svg>`;
    this.painted = end;
    if (end < closingAt) this.repaint();
    const image = new Image(canvas.width, canvas.height);
    image.src = `data:image/svg+xml,${encodeURIComponent(svg)}`;
    await image.decode();
    if (painted === 0 || erasures === this.erasures)
      canvas.getContext('2d')?.drawImage(image, 0, 0, canvas.width, canvas.height);
  }
}
