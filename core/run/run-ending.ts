import { describeSet } from './assumptions/set-watch.ts';
import { type RunEnding } from './control.ts';
import type { Supervised } from './supervised.ts';

/** Seconds for which a stop is repeated, on a connection that would close with the run. */
const MAX_UNCONFIRMED = { silent: 10, heard: 30 };

interface Closable extends Supervised {
  close(ending: RunEnding): void;
  interrupt(reason: string): void;
}

/** Takes a run whose outcome is settled through its last states, as the vehicle comes to rest or falls silent. */
export function endIfDue(
  run: Closable,
  { isSilent, mayLeave, staysConnected }: Record<'isSilent' | 'mayLeave' | 'staysConnected', boolean>,
): void {
  const { assumptions, control, t } = run;
  if (control.ending && control.isOnMission && (isSilent || (t >= control.restAt && mayLeave))) {
    const { outcome, reason } = control.ending;
    const drifts = control.state !== 'piloted' && assumptions.tracking.set;
    control.finish({ outcome, reason: drifts ? `${reason}; it is still being set ${describeSet(drifts)}` : reason });
  }
  const patience = MAX_UNCONFIRMED[isSilent ? 'silent' : 'heard'];
  if (control.state === 'stopping' && !staysConnected && control.order.overdueFor > patience) return run.interrupt('');
  if (control.state !== 'ending' || !(isSilent || t >= control.restAt)) return;
  if (staysConnected) control.release();
  else run.close(control.ending!);
}
