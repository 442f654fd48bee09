/** ava loads this before each file of tests, so that no session's copies go to the real state folder. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'basjit-state-'));
process.env.BASJIT_STATE_DIR = folder;
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
