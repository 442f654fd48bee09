import { byId, throttled } from './dom.js';

const BYTES_PER_PAINT = 2 ** 15;
const NEWLINE = 10;

/**
 * Shows the SVG file that the program draws, which has an opening, one line for each element, and a closing line. Only
 * the new elements are painted, so a paint costs no more as the picture grows. The SVG is loaded as an image, in which
 * no script can run.
 */
export class Picture {
  private readonly canvas = byId<HTMLCanvasElement>('picture');
  private readonly repaint = throttled(() => this.paint());
  private file: Uint8Array = new Uint8Array();
  private painted = 0;
  private erasures = 0;

  constructor() {
    // A scaled canvas loses its thin lines, so the picture is painted again at each new size.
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
    // Only the first paint has the background, which would cover the elements of the earlier ones.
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
