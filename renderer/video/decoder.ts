import type { RunFrame } from '../../core/store/video.ts';

/** Microseconds in a second. */
const MICRO = 1e6;

/** The codec string of a key frame's H.264, from the three bytes that follow the header of its sequence parameter set. */
function codecOf(data: Uint8Array): string {
  const at = data.findIndex(
    (byte, i) => (byte & 31) === 7 && data[i - 1] === 1 && data[i - 2] === 0 && data[i - 3] === 0,
  );
  return `avc1.${[...data.subarray(at + 1, at + 4)].map((byte) => byte.toString(16).padStart(2, '0')).join('')}`;
}

/** Decodes a run's frames in the order that they came, and draws those that are wanted on a canvas. */
export class FrameDecoder {
  /** Called with each frame's `t` as it is drawn, and with why none can be. */
  onDrawn: (t: number) => void = () => {};
  onFault: (cause: string) => void = () => {};
  private readonly canvas: HTMLCanvasElement;
  private decoder: VideoDecoder | undefined;
  private codec = '';
  /** The `t` of each frame that is being decoded and is to be drawn, by its timestamp. */
  private readonly wanted = new Map<number, number>();
  /** Images are decoded side by side. One is drawn unless a later one has been. */
  private images = { given: 0, drawn: 0 };

  constructor(canvas: HTMLCanvasElement) {
    this.canvas = canvas;
  }

  /** How many frames wait to be decoded. */
  get backlog(): number {
    return this.decoder?.decodeQueueSize ?? 0;
  }

  /** Whether it can go on from the last frame. Otherwise it needs a key frame. */
  get isInStep(): boolean {
    return this.decoder?.state === 'configured';
  }

  give(frame: RunFrame, isWanted: boolean = true): void {
    if (frame.codec !== 'h264') return void (isWanted && this.drawImage(frame));
    if (typeof VideoDecoder === 'undefined')
      return this.onFault('A browser decodes H.264 only on a page from its own computer. Open Searoom at 127.0.0.1.');
    if (frame.isKey && (!this.isInStep || codecOf(frame.data) !== this.codec)) this.begin(codecOf(frame.data));
    if (!this.isInStep) return;
    const timestamp = Math.round(frame.pts * MICRO);
    if (isWanted) this.wanted.set(timestamp, frame.t);
    try {
      this.decoder!.decode(new EncodedVideoChunk({ type: frame.isKey ? 'key' : 'delta', timestamp, data: frame.data }));
    } catch {
      this.reset();
    }
  }

  /** Draws what the decoder has kept back. It then needs a key frame. */
  async drain(): Promise<void> {
    const { decoder } = this;
    if (!this.isInStep || this.wanted.size === 0) return;
    this.decoder = undefined;
    await decoder!.flush().then(
      () => decoder!.close(),
      () => {},
    );
  }

  reset(): void {
    if (this.isInStep) this.decoder!.close();
    this.decoder = undefined;
    this.wanted.clear();
  }

  /** A damaged frame may close the decoder. The next key frame then opens another. */
  private begin(codec: string): void {
    this.reset();
    this.codec = codec;
    this.decoder = new VideoDecoder({
      output: (picture) => {
        const t = this.wanted.get(picture.timestamp);
        this.wanted.delete(picture.timestamp);
        if (t !== undefined) this.draw(picture, picture.displayWidth, picture.displayHeight, t);
        picture.close();
      },
      error: ({ name }) => name === 'NotSupportedError' && this.onFault(`This browser cannot decode ${codec}.`),
    });
    this.decoder.configure({ codec, optimizeForLatency: true });
  }

  private async drawImage({ data, t }: RunFrame): Promise<void> {
    const { images } = this;
    const turn = ++images.given;
    const image = await createImageBitmap(new Blob([data as Uint8Array<ArrayBuffer>])).catch(() => undefined);
    if (image && turn > images.drawn) {
      images.drawn = turn;
      this.draw(image, image.width, image.height, t);
    }
    image?.close();
  }

  private draw(picture: CanvasImageSource, width: number, height: number, t: number): void {
    const { canvas } = this;
    if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
    canvas.getContext('2d')!.drawImage(picture, 0, 0, width, height);
    this.onDrawn(t);
  }
}
