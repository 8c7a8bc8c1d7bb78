import { readFileSync } from 'node:fs';
import { uptime } from 'node:os';

/** Whether the process that began a run at `started` is still there to finish it. */
export function isWriting(pid: number, started: string): boolean {
  // Process numbers begin again with each boot. The hour allows for a clock that has been set since.
  if (pid !== process.pid && Date.parse(started) < Date.now() - 1000 * (uptime() + 3600)) return false;
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EPERM') return false;
  }
  return !isZombie(pid);
}

/** On Linux, a process that has died but that nobody has waited for still takes signals. */
function isZombie(pid: number): boolean {
  try {
    return /\) [ZX] [^)]*$/.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch {
    return false;
  }
}
