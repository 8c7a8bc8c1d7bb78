import { capitalised } from '../../core/events/describe-event.ts';

/** What taking control does to the vehicle on a link: the `acts` for a button to name, and a sentence about them. */
export function engagementOf(link: string | null | undefined): { acts: string[]; text: string } {
  const url = link ? URL.parse(link.trim()) : null;
  if (!url || ['ws:', 'wss:'].includes(url.protocol)) return { acts: [], text: 'Searoom will command the vehicle.' };
  const mode = 'Searoom will change the vehicle’s mode to GUIDED (OFFBOARD on PX4)';
  return url.searchParams.get('arm')?.toLowerCase() === 'no'
    ? { acts: ['change mode'], text: `${mode}. The link has arm=no, so it must be armed already.` }
    : { acts: ['change mode', 'arm'], text: `${mode}, and arm it if it is disarmed. Its motors will run.` };
}

/** Such as "Change mode, arm and launch". */
export function inWords(acts: string[]): string {
  return capitalised(new Intl.ListFormat('en-GB').format(acts));
}
