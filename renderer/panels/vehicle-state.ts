import type { RunState } from '../../core/events/timeline.ts';
import { formatTime, OUTCOMES, type Tone } from '../format.ts';

/** Navigation older than this many seconds is shown as stale. */
const STALE_AFTER = 1.5;

export const isStale = (linkAge: number): boolean => linkAge > STALE_AFTER;

/** What the vehicle is known to be doing, which need not be what it was told. */
export function describeState(run: RunState, stale: boolean, imported?: boolean): { value: string; tone?: Tone } {
  const { end, phase, cycle, control, navigation } = run;
  if (end) return { value: OUTCOMES[end.outcome].label, tone: OUTCOMES[end.outcome].tone };
  if (imported) return { value: '▶ From a log' };
  if (stale) return { value: navigation ? '⚠ Link lost' : '⚠ No news yet', tone: 'bad' };
  if (control?.order === 'overdue') return { value: '⚠ Unconfirmed', tone: 'bad' };
  switch (control?.state) {
    case 'watching':
      return { value: '◉ Watching' };
    case 'engaging':
      return { value: '… Taking control', tone: 'warn' };
    case 'piloted':
      return { value: '◉ Pilot has it', tone: 'warn' };
    case 'adrift':
      return { value: cycle?.evading ? '⚠ Evading' : '⚠ Adrift', tone: 'bad' };
    case 'stopping':
    case 'ending':
    case 'releasing':
      return { value: '… Stopping', tone: 'warn' };
  }
  if (control?.order) return { value: '… Stopping', tone: 'warn' };
  if (phase === 'holding') return { value: '❚❚ Holding', tone: 'warn' };
  if (run.pilot?.isOn) return { value: cycle?.looking ? '↻ Looking' : '✥ Piloting', tone: 'good' };
  if (run.diversion) return { value: '➤ Going there', tone: 'warn' };
  if (phase === 'returning') return { value: '↩ Returning', tone: 'warn' };
  if (cycle?.waiting !== undefined) return { value: `◷ Waiting ${formatTime(Math.ceil(cycle.waiting))}`, tone: 'good' };
  if (cycle?.looking) return { value: '↻ Looking' };
  return cycle?.route ? { value: '▶ Under way', tone: 'good' } : { value: '… Planning' };
}
