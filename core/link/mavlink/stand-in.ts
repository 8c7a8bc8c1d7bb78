import { setTimeout as sleep } from 'node:timers/promises';
import { common } from 'node-mavlink';
import { clamp } from '../../autonomy/geometry/vector.ts';
import type { Intake } from '../intake.ts';
import { LinkError, type Accessory } from '../vehicle.ts';
import type { Channel } from './channel.ts';
import { message } from './frames.ts';
import type { Inquiry } from './inquiry.ts';

/** ArduSub's numbers for what a joystick button does, as in BTNn_FUNCTION. */
const BUTTON_FUNCTIONS = { 'lights-up': 32, 'lights-down': 33 } as const;
const BUTTON_PARAMETERS = Array.from({ length: 16 }, (_, button) => `BTN${button}_FUNCTION`);
/** Degrees by which one press tilts the camera, and the furthest that it is tilted. */
const [TILT_STEP, MAX_TILT] = [15, 45];
/** For which a button is held, and for which its parameter is waited for. */
const [PRESS_MS, ASKING_MS] = [120, 2000];
/** Between the centred sticks that Searoom sends in place of a pilot's. ArduSub's throttle is centred at 500. */
const [STICKS_MS, CENTRED_THROTTLE] = [200, 500];

/** What Searoom does in the place of an ArduSub pilot's station: it keeps the vehicle armed, and works its lights and camera. */
export class StandIn {
  private readonly channel: Channel;
  private readonly inquiry: Inquiry;
  private readonly intake: Intake;
  private timer: NodeJS.Timeout | undefined;
  private buttons = 0;
  private tilt = 0;

  constructor(channel: Channel, inquiry: Inquiry, intake: Intake) {
    this.channel = channel;
    this.inquiry = inquiry;
    this.intake = intake;
  }

  /** As its only station, Searoom must send ArduSub a pilot's input, or it disarms. It stops if a real station appears. */
  start(): void {
    this.timer ??= setInterval(() => this.sendSticks(), STICKS_MS);
    this.sendSticks();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  operate(accessory: Accessory): Promise<void> {
    if (accessory === 'lights-up' || accessory === 'lights-down') return this.press(BUTTON_FUNCTIONS[accessory]);
    const step = accessory === 'tilt-up' ? TILT_STEP : -TILT_STEP;
    return this.tiltTo(clamp(this.tilt + step, -MAX_TILT, MAX_TILT));
  }

  /** A button may have been set to arm or to change the mode, so only one that is known to do this is pressed. */
  private async press(wanted: number): Promise<void> {
    const { inquiry } = this;
    if (inquiry.pilot !== 'searoom')
      throw new LinkError(
        'ArduSub takes its lights only from the pilot’s station. To be that, add gcs=255 to the link, and close any other',
      );
    const find = (): number => inquiry.valuesOf(BUTTON_PARAMETERS).indexOf(wanted);
    for (let waited = 0; find() < 0 && waited < ASKING_MS; waited += PRESS_MS) await sleep(PRESS_MS);
    if (find() < 0)
      throw new LinkError(`none of the vehicle’s BTN0_FUNCTION to BTN15_FUNCTION is ${wanted}, which works the lights`);
    this.sendSticks((this.buttons = 1 << find()));
    await sleep(PRESS_MS);
    this.sendSticks((this.buttons = 0));
  }

  private async tiltTo(degrees: number): Promise<void> {
    const parameters = [degrees, 0, 0, 0, 0, 0, common.MavMountMode.MAVLINK_TARGETING];
    const result = await this.channel.command('tilt', common.MavCmd.DO_MOUNT_CONTROL, parameters);
    if (result !== common.MavResult.ACCEPTED)
      throw new LinkError('the vehicle refused to tilt its camera: check MNT1_TYPE');
    this.intake.status({ cameraTilt: (this.tilt = degrees) });
  }

  private sendSticks(buttons: number = this.buttons): void {
    const { channel } = this;
    if (this.inquiry.pilot === 'searoom')
      channel.send(message(common.ManualControl, { target: channel.peer.system, z: CENTRED_THROTTLE, buttons }));
  }
}
