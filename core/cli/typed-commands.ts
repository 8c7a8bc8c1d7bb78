import { COMMAND_NAMES } from '../events/events.ts';
import type { LiveRun } from '../run/live-run.ts';

/** Typed before a command, this lets it take the vehicle from a pilot. */
const CONSENT = 'take control and arm, then ';

export const TYPED_HELP = `Type ${COMMAND_NAMES.join(', ')} and Enter to command the vehicle.`;

/** Carries out a line that the operator typed. Returns what to tell them, if anything. */
export async function obey(run: LiveRun, line: string): Promise<string | undefined> {
  const words = line.trim().toLowerCase();
  const name = COMMAND_NAMES.find((each) => words === each || words === CONSENT + each);
  if (!name) return words ? TYPED_HELP : undefined;
  const mayTakeControl = words !== name;
  const needsConsent = run.needsControl && !mayTakeControl && (name === 'resume' || name === 'return');
  await run.command(name, { mayTakeControl });
  return needsConsent
    ? `To take control from the pilot, change the mode and arm, type "${CONSENT}${name}".`
    : undefined;
}
