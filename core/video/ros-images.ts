import { z } from 'zod';
import { Bridge } from '../link/ros/bridge.ts';
import { ROS } from '../link/ros/messages.ts';
import { wallSeconds } from '../link/vehicle-clock.ts';
import { H264Stream } from './h264.ts';
import { LARGEST_PICTURE, RETRY_MS, type PictureListener } from './source.ts';

/** A connection is made again after this long without a picture. */
const QUIET_MS = 5000;
const SIGNATURES = { jpeg: Buffer.of(0xff, 0xd8, 0xff), png: Buffer.from('\x89PNG', 'latin1') } as const;

/** JSON has bytes in base 64. */
const imageSchema = z.object({
  format: z.string().default(''),
  data: z.union([z.instanceof(Uint8Array), z.string().transform((text) => Buffer.from(text, 'base64'))]),
});

/** Listens to a topic of compressed images, on a connection of its own, so that commands never wait behind a picture. */
export function subscribeToImages(url: string, topic: string, listener: PictureListener): void {
  const subscription = { topic, type: ROS.camera.type, isBinary: true, throttle: 0, queue: 1 };
  const h264 = new H264Stream();
  function listen(bridge: Bridge): void {
    const quiet = setInterval(() => {
      listener.problem(`no ${ROS.camera.type} comes on ${topic}`);
      bridge.hangUp();
    }, QUIET_MS);
    bridge.listener = {
      opened: () => bridge.subscribe(subscription),
      message(_, message) {
        quiet.refresh();
        const { format = '', data = new Uint8Array() } = imageSchema.safeParse(message).data ?? {};
        const [bytes, pts] = [Buffer.from(data.buffer, data.byteOffset, data.length), wallSeconds()];
        const codec = (['jpeg', 'png'] as const).find((each) => bytes.subarray(0, 4).includes(SIGNATURES[each]));
        const isVideo = !codec && /h\.?264/i.test(format);
        const picture = codec ? { codec, isKey: true, pts, data: bytes } : isVideo && h264.take(bytes, pts);
        if (picture && bytes.length <= LARGEST_PICTURE) listener.picture(picture);
        else if (!isVideo) listener.problem(`the images on ${topic} are not JPEG, PNG or H.264 of up to 8 MiB`);
      },
      warn() {},
      closed() {},
    };
    bridge.listener.opened();
  }
  Bridge.open(url).then(listen, ({ message }: Error) => {
    listener.problem(message);
    setTimeout(subscribeToImages, RETRY_MS, url, topic, listener);
  });
}
