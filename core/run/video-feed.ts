import type { Recorder } from '../events/recorder.ts';
import { WALL_CLOCK } from '../link/clock.ts';
import { videoSourceOf, withoutPassword } from '../video/address.ts';
import { Camera, type CameraNews, type FromCamera } from '../video/camera.ts';
import type { Supervisor } from './supervisor.ts';

/** Seconds between the times that the camera is told. */
const CLOCK_PERIOD = 0.05;

/** A connection's camera. It keeps the camera on the clock of the run under way, and logs how it fares. */
export class VideoFeed {
  /** Told of each picture, as a `RunFrame` in CBOR. */
  onFrame: (frame: Uint8Array, isKey: boolean) => void = () => {};
  /** The pictures that follow are another camera's. */
  onChange: () => void = () => {};
  private readonly connection: { readonly recorder: Recorder; readonly supervisor: Supervisor };
  private readonly terms: { link: string; db: string };
  private showing: { address: string; camera: Camera; stopClock: () => void } | undefined;
  private news: CameraNews = {};
  /** The run whose log knows of all this. */
  private toldRun: number | undefined;

  constructor(connection: VideoFeed['connection'], terms: VideoFeed['terms']) {
    this.connection = connection;
    this.terms = terms;
  }

  /** Shows and records the video at `address`, or without one, none. It throws only for an address that makes no sense. */
  async show(address: string | undefined): Promise<void> {
    const source = address === undefined ? undefined : videoSourceOf(address, this.terms.link);
    if (address === this.showing?.address) return;
    const closed = this.close();
    this.onChange();
    if (source) {
      const camera = new Camera({ source, db: this.terms.db }, (message) => this.hear(message));
      this.showing = {
        address: address!,
        camera,
        stopClock: WALL_CLOCK.every(CLOCK_PERIOD, () => this.tellTime()),
      };
    }
    this.tell();
    await closed;
  }

  async close(): Promise<void> {
    const { showing } = this;
    [this.showing, this.news] = [undefined, {}];
    showing?.stopClock();
    await showing?.camera.close();
  }

  /** The run's clock goes on by ours between reports, and through a silence, as its log does. */
  private tellTime(): void {
    const { recorder, supervisor } = this.connection;
    const { latest, heardAt } = supervisor.assumptions;
    if (recorder.run !== this.toldRun) this.tell();
    if (latest) this.showing!.camera.tellTime(recorder.run, latest.t - recorder.epoch + WALL_CLOCK.now() - heardAt);
  }

  private hear(message: FromCamera): void {
    if ('frame' in message) return this.onFrame(message.frame, message.isKey);
    const { log } = this.connection.supervisor;
    const { problem, unrecorded } = message.news;
    if (problem && !this.news.problem) log.say('message', `No video: ${problem}`);
    if (!problem && this.news.problem) log.say('message', 'Video is coming in');
    const isNews = unrecorded && unrecorded !== this.news.unrecorded;
    this.news = message.news;
    if (isNews) this.warn();
    this.tell();
  }

  private warn(): void {
    const text = `The video is not being recorded: ${this.news.unrecorded}.`;
    this.connection.supervisor.log.raise('video', text, () => !!this.news.unrecorded, 'unrecorded');
  }

  private tell(): void {
    const { recorder, supervisor } = this.connection;
    if (recorder.run !== this.toldRun && this.news.unrecorded) this.warn();
    this.toldRun = recorder.run;
    supervisor.log.record({
      type: 'video',
      t: supervisor.t,
      source: this.showing && withoutPassword(this.showing.address.trim()),
      problem: this.news.problem,
    });
  }
}
