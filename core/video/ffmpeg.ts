import { spawn, type ChildProcess } from 'node:child_process';
import { withoutPassword } from './address.ts';

/** Characters kept of what ffmpeg says. */
const MAX_SAID = 2000;
const MISSING =
  'it needs the program ffmpeg, which was not found: install it from ffmpeg.org or with your package manager, or name it in SEAROOM_FFMPEG';

/** Starts ffmpeg with pipes 0 to 3. `ended` settles with why it failed, if it did. */
export function runFfmpeg(args: string[]): { child: ChildProcess; ended: Promise<string | undefined> } {
  const child = spawn(process.env.SEAROOM_FFMPEG || 'ffmpeg', ['-v', 'error', '-nostdin', ...args], {
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    windowsHide: true,
  });
  let said = '';
  child.stdin!.on('error', () => {});
  child.stderr!.setEncoding('utf8').on('data', (text: string) => (said = (said + text).slice(-MAX_SAID)));
  const ended = new Promise<string | undefined>((resolve) => {
    child.on('error', ({ code, message }: NodeJS.ErrnoException) => resolve(code === 'ENOENT' ? MISSING : message));
    child.on('close', (status) => {
      const last = said
        .trim()
        .split('\n')
        .at(-1)!
        .replace(/^(\[.*?\] )+/, '');
      resolve(status === 0 ? undefined : `ffmpeg says: ${withoutPassword(last) || 'nothing'}`);
    });
  });
  return { child, ended };
}
