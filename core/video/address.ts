import { InputError } from '../mission/input-error.ts';

/** Where a vehicle's video comes from. */
export type VideoSource =
  | { kind: 'rtp'; host: string; port: number }
  | { kind: 'rtsp'; url: string }
  | { kind: 'ros'; url: string; topic: string };

const FORMS = 'udp://0.0.0.0:5600, rtsp://192.168.2.2:8554/video or ros:/camera/image/compressed';

/** `link` is the vehicle's, which a ROS topic comes over. */
export function videoSourceOf(address: string, link: string): VideoSource {
  const refuse = (cause: string): never => {
    throw new InputError(`the video "${withoutPassword(address)}": ${cause}`);
  };
  const text = address.trim();
  if (/^ros:/i.test(text)) {
    const topic = text.replace(/^ros:\/*/i, '/');
    if (!/^(\/\w+)+$/.test(topic)) refuse('it needs a topic, as in ros:/camera/image/compressed');
    const url = URL.parse(link.trim());
    if (!url || !/^wss?:$/.test(url.protocol))
      return refuse('a ROS topic needs a link to ROS, such as ws://vehicle:9090');
    url.search = '';
    return { kind: 'ros', url: url.href, topic };
  }
  const url = URL.parse(text.replace(/^udp:\/\/@?:/i, 'udp://0.0.0.0:'));
  if (url?.hostname && /^rtsps?:$/.test(url.protocol)) return { kind: 'rtsp', url: url.href };
  if (url?.protocol !== 'udp:') return refuse(`it is not an address such as ${FORMS}`);
  if (!url.hostname || !Number(url.port)) refuse('it needs the host and port to listen on, as in udp://0.0.0.0:5600');
  return { kind: 'rtp', host: url.hostname.replace(/^\[|\]$/g, ''), port: Number(url.port) };
}

/** `text`, with any address in it fit for a log. */
export function withoutPassword(text: string): string {
  return text.replace(/(?<=:\/\/)\S*@/g, '');
}
