import type { CommandEvent, CommandName, CommandOptions } from '../events/events.ts';
import type { Answer } from '../link/vehicle.ts';
import { LACKS } from './failsafes.ts';
import type { Supervised } from './supervised.ts';

/** Carries out an operator's command, and logs how it fared. `done` is called as that is first known, and again if it changes. */
export function command(
  supervisor: Supervised,
  name: CommandName,
  { mayTakeControl = false }: CommandOptions = {},
  done: () => void = () => {},
): void {
  const { control, log } = supervisor;
  const isStop = name === 'hold' || name === 'abort' || name === 'handover';
  // One that is refused because another stop stands is not what is being repeated.
  const isGiven = isStop && (name === 'abort' || control.can('stop'));
  const unsent = isStop && control.state === 'piloted' && 'nothing was sent, since Searoom does not have control';
  const tell = (news: Pick<CommandEvent, 'status' | 'detail' | 'repeating'>): void =>
    log.record({ type: 'command', t: supervisor.t, name, ...news });
  const answer: Answer = (error) => {
    const isRepeated = isGiven && control.order.status === 'overdue';
    if (error) tell({ status: 'failed', detail: error.message, ...(isRepeated && { repeating: true }) });
    else tell({ status: 'acknowledged', ...(unsent && { detail: unsent }) });
    done();
  };
  tell({ status: 'sent' });
  if (control.state === 'watching') answer(new Error('no mission is under way'));
  else if (name === 'hold') control.hold('operator', answer);
  else if (name === 'abort')
    control.stop({ outcome: 'stopped', reason: 'the operator aborted the mission' }, 'emergency', answer);
  else if (name === 'handover' && control.state === 'stopping') answer(new Error(control.whyEnding));
  else if (name === 'handover' && supervisor.piloting.source === 'live')
    control.stop({ outcome: 'piloted', reason: 'the pilot ended the run' }, 'hold', answer);
  else if (name === 'handover')
    control.stop({ outcome: 'stopped', reason: 'the operator handed the vehicle over to its pilot' }, 'hold', answer);
  else if (name === 'rejoin') rejoin(supervisor, answer);
  else if (name === 'skip') skip(supervisor, answer);
  else proceed(supervisor, name === 'return', mayTakeControl, answer);
}

/** Why the vehicle cannot be set going, if it cannot. */
export function whyNotProceed({ control, assumptions }: Supervised, mayTakeControl: boolean): string | undefined {
  const lack = LACKS.find((each) => control.holds.has(each));
  if (control.ending) return control.whyEnding;
  if (lack === 'estimate') return assumptions.distrust ?? 'the navigation is not trusted';
  if (lack === 'uplink') return 'commands are not reaching the vehicle';
  if (lack) return `the vehicle's ${lack} is silent`;
  if (control.state === 'piloted' && !mayTakeControl)
    return 'Searoom does not have control, and taking it needs a confirmation';
  return undefined;
}

/** Calls off a return. A vehicle that is held stays so. */
function rejoin({ control, autonomy, restartState, piloting }: Supervised, answer: Answer): void {
  if (control.ending) return answer(new Error(control.whyEnding));
  if (piloting.source) return answer(new Error('this run has no mission to go back to'));
  if (!restartState.isHomeward) return answer(new Error('the vehicle is not returning'));
  autonomy.post(restartState.rejoin());
  answer();
}

/** Leaves out the present goal or lane. A vehicle that is held stays so. */
function skip({ control, autonomy, restartState }: Supervised, answer: Answer): void {
  if (control.ending) return answer(new Error(control.whyEnding));
  if (restartState.isHomeward) return answer(new Error('the vehicle is returning, so it has no goal to skip'));
  autonomy.post({ kind: 'skip' });
  answer();
}

function proceed(supervisor: Supervised, homeward: boolean, mayTakeControl: boolean, answer: Answer): void {
  const { autonomy, restartState, piloting } = supervisor;
  const isPilots = !homeward && !restartState.isHomeward && !restartState.diversion;
  const why = whyNotProceed(supervisor, mayTakeControl);
  if (why) return answer(new Error(why));
  if (isPilots && piloting.source === 'live') return answer(new Error('this run has no mission to go on with'));
  if (homeward) autonomy.post(restartState.returnHome('the operator ordered a return'));
  if (isPilots && piloting.source) return takeSticks(supervisor, mayTakeControl, answer);
  piloting.leave();
  setGoing(supervisor, answer);
}

/** Gives the vehicle to the sticks. A mission waits meanwhile, for Resume. */
export function takeSticks(supervisor: Supervised, mayTakeControl: boolean, answer: Answer): void {
  const why = supervisor.control.isOnMission ? whyNotProceed(supervisor, mayTakeControl) : 'no run is under way';
  if (why) return answer(new Error(why));
  supervisor.piloting.take(() => setGoing(supervisor, answer));
}

function setGoing({ control, assumptions }: Supervised, answer: Answer): void {
  // The operator has judged the set. If it goes on, it is found again.
  if (control.holds.has('operator')) assumptions.tracking.place.forget();
  // Lifted first, so that a Hold given while control is being taken still stands.
  control.lift('operator');
  if (control.state === 'piloted') control.engage(answer);
  else answer();
}
