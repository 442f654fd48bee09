/**
 * The script of the page that `basjit build --emit html` writes. It starts a worker for each run, and hands the
 * worker's reports to the terminal, the screen, the picture, the speaker and the list of files.
 */
import { fromBase64 } from '../abi/text.js';
import { byId } from './dom.js';
import { FileList } from './file-list.js';
import { Picture } from './picture.js';
import { PICTURE_FILE, type Report, type Request } from './protocol.js';
import { Screen } from './screen.js';
import { Speaker } from './speaker.js';
import { Terminal } from './terminal.js';

const module = fromBase64(byId('module').textContent);
const workerUrl = URL.createObjectURL(new Blob([byId('worker').textContent], { type: 'text/javascript' }));
const [runButton, stopButton] = ['run', 'stop'].map(byId<HTMLButtonElement>);
const files = new FileList();
const picture = new Picture();
const terminal = new Terminal((line) => {
  showState('Running');
  send({ kind: 'reply', line });
});
const screen = new Screen((key) => send({ kind: 'key', key }));
const speaker = new Speaker();
let worker: Worker | undefined;

const send = (request: Request): void => worker?.postMessage(request);

function showState(state: string): void {
  byId('state').textContent = state;
  files.isInUse = worker !== undefined;
  if (!worker && document.activeElement === stopButton) runButton.focus();
  stopButton.disabled = !worker;
}

function start(): void {
  interrupt();
  terminal.clear();
  picture.hide();
  screen.hide();
  const started = (worker = new Worker(workerUrl));
  started.onmessage = ({ data }: MessageEvent<Report>) => started === worker && receive(data);
  started.onerror = () => stop('The program cannot run in this browser');
  send({ kind: 'run', module, files: files.entries });
  showState('Running');
}

function interrupt(): void {
  speaker.silence();
  stop('Stopped');
}

function stop(state: string): void {
  speaker.finish();
  if (!worker) return;
  worker.terminate();
  worker = undefined;
  terminal.endRun();
  screen.endRun();
  showState(state);
}

function receive(report: Report): void {
  if (report.kind === 'output') return terminal.print(report.text, report.isMessage ? 'message' : 'output');
  if (report.kind === 'end') return stop(report.status === 0 ? 'Finished' : 'Ended with an error');
  if (report.kind === 'tone') return speaker.play(report.frequency, report.seconds);
  if (report.kind === 'silence') return speaker.silence();
  if (report.kind === 'frame') {
    // The screen already shows what was printed so far. From here on, the terminal has only messages and the printer's
    // text.
    if (!screen.isShown) terminal.clear();
    return screen.show(report.frame);
  }
  if (report.kind === 'read') {
    showState('Waiting for input');
    return terminal.ask();
  }
  const file = files.apply(report);
  if (file && report.name === PICTURE_FILE) picture.update(file);
}

runButton.addEventListener('click', start);
stopButton.addEventListener('click', interrupt);
addEventListener('keydown', (event) => {
  const isBreak = event.ctrlKey && event.key === 'c' && screen.isShown && getSelection()?.isCollapsed;
  // Esc stops the run only if the screen has not taken it as a key for the program.
  if (isBreak || (event.key === 'Escape' && !event.defaultPrevented)) interrupt();
  if (event.key === 'Enter' && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    start();
  }
});
start();
