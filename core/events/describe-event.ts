import { formatChance } from '../autonomy/geometry/chance.ts';
import { formatPlace } from '../autonomy/geometry/vector.ts';
import type { Outcome } from '../store/records.ts';
import type { BrokenAssumptions, FeedEvent } from './events.ts';

export type Tone = 'good' | 'warn' | 'bad';

/** Each outcome has a word and a sign, so that colour is never the only signal. */
export const OUTCOMES: Record<Outcome, { label: string; tone: Tone }> = {
  reached: { label: '✓ Reached', tone: 'good' },
  partial: { label: '◐ Partly done', tone: 'warn' },
  returned: { label: '↩ Returned', tone: 'warn' },
  stopped: { label: '■ Stopped', tone: 'warn' },
  timeout: { label: '◷ Timed out', tone: 'warn' },
  collided: { label: '✕ Collided', tone: 'bad' },
  imported: { label: '⇣ Imported', tone: 'good' },
  'part-imported': { label: '⇣ Partly imported', tone: 'warn' },
  watched: { label: '◉ Watched', tone: 'good' },
  piloted: { label: '✓ Piloted', tone: 'good' },
  interrupted: { label: '! Interrupted', tone: 'bad' },
};

export const capitalised = (text: string): string => text[0].toUpperCase() + text.slice(1);

/** Such as 2:08 or 1:02:08. */
export function formatTime(seconds: number): string {
  const whole = Math.max(0, Math.floor(seconds));
  const two = (value: number): string => String(value).padStart(2, '0');
  const minutes = Math.floor(whole / 60);
  return `${minutes < 60 ? minutes : `${Math.floor(minutes / 60)}:${two(minutes % 60)}`}:${two(whole % 60)}`;
}

/** A chance as a percentage, rounded up so that a risk is never shown as smaller than it is. */
export function formatRisk(risk: number): string {
  return risk < 1e-5 ? '< 0.001%' : formatChance(risk);
}

/** Why the risk is unknown; undefined if nothing is broken. */
export function causeOf(broken: BrokenAssumptions): string | undefined {
  return Object.values(broken).join('; ') || undefined;
}

/** An event in the operator's words. One with a tone is also sounded. */
export function describeEvent(event: FeedEvent): { text: string; tone?: Tone } | undefined {
  switch (event.type) {
    case 'end':
      return { text: `${OUTCOMES[event.outcome].label}: ${event.reason}`, tone: OUTCOMES[event.outcome].tone };
    case 'message':
      return { text: event.text };
    case 'note':
      return { text: `✎ ${event.text}` };
    case 'amend': {
      const { p_safe, goals } = event.amendment;
      return { text: `Operator: ${event.changes ?? `p_safe is now ${p_safe}, with ${goals.length} goal(s)`}` };
    }
    case 'divert':
      return event.to && { text: `Operator: go to ${formatPlace(event.to.position)}` };
    case 'pilot':
      return { text: event.isOn ? 'The sticks have the vehicle' : 'The sticks no longer have the vehicle' };
    case 'loop':
      return event.before
        ? { text: `⟲ Closed a loop at ${formatPlace(event.place)}: the position moved ${event.moved.toFixed(2)} m` }
        : {
            text: `△ Dropped a loop that later scans contradict: the position moved ${event.moved.toFixed(2)} m`,
            tone: 'warn',
          };
    case 'missed':
      return { text: `△ Missed, of goal ${event.goal}: ${event.reason}`, tone: 'warn' };
    case 'alert':
      return { text: `⚠ ${event.text}`, tone: 'bad' };
    case 'command':
      if (event.status === 'acknowledged') return undefined;
      return event.status === 'sent'
        ? { text: `Operator: ${event.name === 'rejoin' ? 'the return is called off' : event.name}` }
        : {
            text: `⚠ ${event.name} ${event.repeating ? 'is not confirmed, and is being repeated' : 'failed'}: ${event.detail}`,
            tone: 'bad',
          };
    case 'decision':
      if (event.kind === 'blocked') return { text: `△ Blocked: ${event.text}`, tone: 'warn' };
      if (event.kind === 'promise-broken' || event.kind === 'guard') return { text: `⚠ ${event.text}`, tone: 'bad' };
      return ['no-plan', 'braked', 'strayed', 'contingency', 'traffic', 'held-back'].includes(event.kind)
        ? { text: `△ ${event.text}`, tone: 'warn' }
        : { text: event.text };
  }
}

/** A sentence or clause as part of a longer one. A name such as ROS keeps its capitals. */
export function asClause(text: string): string {
  return text.replace(/\.$/, '').replace(/^(The|An?|No|It|Its|This|Ranges|Every|Only)\b/, (word) => word.toLowerCase());
}
