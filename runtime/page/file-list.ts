import { memoryFiles } from '../host/memory-system.js';
import { byId, throttled } from './dom.js';
import type { FileChange } from './protocol.js';

const MAX_LISTED = 200;

/** The page's list of in-memory files. They last as long as the page, and the user can add to them and save them. */
export class FileList {
  readonly entries = new Map<string, Uint8Array>();
  /** This copy needs no limit on its size, since the worker has already applied one. */
  private readonly files = memoryFiles(this.entries, Infinity);
  private readonly chooser = byId<HTMLInputElement>('add-files');
  private readonly repaint = throttled(() => this.paint());

  constructor() {
    this.chooser.addEventListener('change', async () => {
      for (const file of Array.from(this.chooser.files ?? []))
        this.entries.set(file.name, new Uint8Array(await file.arrayBuffer()));
      this.chooser.value = '';
      this.repaint();
    });
  }

  /** No file can be added during a run, since the run has its own copy of the files and would miss it. */
  set isInUse(isInUse: boolean) {
    this.chooser.disabled = isInUse;
  }

  /** Applies a change that the worker has reported, and returns the file's contents if it still exists. */
  apply(change: FileChange): Uint8Array | undefined {
    const open = () => this.files.open(change.name, { access: 'both', create: true });
    if (change.kind === 'write') open().write(change.bytes, change.offset);
    if (change.kind === 'resize') open().resize(change.size);
    if (change.kind === 'remove') this.files.remove(change.name);
    if (change.kind === 'rename') this.files.rename(change.name, change.newName);
    if (!this.entries.has(change.name)) byId('file-list').replaceChildren();
    this.repaint();
    return this.entries.get(change.name);
  }

  /** Rows are reused until a file is removed, so that a button keeps the focus while its file grows. */
  private paint(): void {
    const list = byId('file-list');
    byId('file-count').textContent = ` (${this.entries.size})`;
    let index = 0;
    for (const [name, { length }] of this.entries) {
      const row = list.children[index] ?? list.appendChild(this.rowFor(name));
      (row.lastChild as Text).data = ` ${length.toLocaleString('en')} ${length === 1 ? 'byte' : 'bytes'}`;
      if (++index === MAX_LISTED) break;
    }
  }

  private rowFor(name: string): HTMLElement {
    const button = Object.assign(document.createElement('button'), { textContent: name, title: 'Save this file' });
    button.addEventListener('click', () => {
      const contents = this.entries.get(name) as Uint8Array<ArrayBuffer>;
      const href = URL.createObjectURL(new Blob([contents], { type: 'application/octet-stream' }));
      Object.assign(document.createElement('a'), { href, download: name }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
    });
    const row = document.createElement('li');
    row.append(button, '');
    return row;
  }
}
