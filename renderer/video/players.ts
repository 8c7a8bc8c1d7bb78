import { decode } from 'cbor2';
import type { RunFrame } from '../../core/store/video.ts';
import type { FrameDecoder } from './decoder.ts';

const RETRY_MS = 1000;
/** A computer that falls this many frames behind skips to the next key frame. */
const MAX_BACKLOG = 30;
/** A cursor that has been still for this long has come to rest. */
const REST_MS = 120;
/** Seconds past a group's last frame at which another is asked for. */
const PAST_GROUP = 0.02;

/** Plays the station's live video. Returns what stops it. */
export function playLive(decoder: FrameDecoder): () => void {
  let [socket, retry]: [WebSocket?, ReturnType<typeof setTimeout>?] = [];
  function open(): void {
    socket = Object.assign(new WebSocket(`ws://${location.host}/video`), { binaryType: 'arraybuffer' as const });
    socket.onmessage = ({ data }: MessageEvent<ArrayBuffer>) => {
      const frame = decode<RunFrame>(new Uint8Array(data));
      if (frame.isKey && decoder.backlog > MAX_BACKLOG) decoder.reset();
      decoder.give(frame);
    };
    socket.onclose = () => (retry = setTimeout(open, RETRY_MS));
  }
  open();
  return () => {
    clearTimeout(retry);
    socket!.onclose = null;
    socket!.close();
    decoder.reset();
  };
}

/** Shows the picture that a stored run had at any moment. */
export class RunPlayer {
  private readonly decoder: FrameDecoder;
  private readonly run: number;
  private group: RunFrame[] = [];
  /** The latest time at which that group is known to be the right one, and how many of its frames the decoder has had. */
  private holdsUntil = -Infinity;
  private given = 0;
  private t = 0;
  private isFetching = false;
  private resting: ReturnType<typeof setTimeout> | undefined;
  private isClosed = false;

  constructor(decoder: FrameDecoder, run: number) {
    this.decoder = decoder;
    this.run = run;
  }

  /** One request at a time, until the answer is for the latest moment. */
  async seek(t: number): Promise<void> {
    this.t = t;
    if (this.isFetching) return;
    this.isFetching = true;
    try {
      for (let shown; shown !== this.t && !this.isClosed;) {
        shown = this.t;
        if (!(shown >= this.group[0]?.t && shown <= this.holdsUntil)) await this.fetchGroup(shown);
        if (!this.isClosed) this.show(shown);
      }
    } finally {
      this.isFetching = false;
    }
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.resting);
    this.decoder.reset();
  }

  private async fetchGroup(t: number): Promise<void> {
    const response = await fetch(`/video/${this.run}/${t.toFixed(3)}`).catch(() => undefined);
    const group = response?.ok ? decode<RunFrame[]>(new Uint8Array(await response.arrayBuffer())) : [];
    if (group[0]?.t !== this.group[0]?.t) this.given = 0;
    [this.group, this.holdsUntil] = [group, Math.max(t, (group.at(-1)?.t ?? 0) + PAST_GROUP)];
  }

  private show(t: number): void {
    const { decoder, group } = this;
    const count = group.filter((frame) => frame.t <= t + 1e-3).length;
    if (count === this.given) return;
    if (count < this.given || this.given === 0 || !decoder.isInStep) {
      decoder.reset();
      this.given = 0;
    }
    for (; this.given < count; this.given++) decoder.give(group[this.given], this.given === count - 1);
    clearTimeout(this.resting);
    this.resting = setTimeout(() => void decoder.drain(), REST_MS);
  }
}
