import { H264RtpPayload, NalUnitType, RtpPacket } from 'werift-rtp';
import type { Endpoint } from '../link/address.ts';
import { listenUdp } from '../link/datagrams.ts';
import { wallSeconds } from '../link/vehicle-clock.ts';
import { H264Stream, hasSequence } from './h264.ts';
import { LARGEST_PICTURE, RETRY_MS, type Picture, type PictureListener } from './source.ts';

/** Ticks of a video's RTP clock in a second. */
const CLOCK_RATE = 90_000;
/** A missing packet is waited for until this many have overtaken it. A sequence that jumps by more has begun again. */
const [MAX_OVERTAKING, MAX_JUMP] = [24, 1000];
/** Seconds for which the stream must be silent before another sender is heeded, and after which its lack of pictures is told. */
const [YIELDS_AFTER, BARREN_FOR] = [0.5, 12];

/** Listens for H.264 over RTP, and keeps trying for a port that is in use. */
export function listenForRtp(endpoint: Endpoint, listener: PictureListener): void {
  const receiver = new RtpReceiver(listener);
  listenUdp(endpoint).then(
    (socket) => socket.on('message', (datagram) => receiver.take(datagram, wallSeconds())),
    ({ message }: Error) => {
      listener.problem(message);
      setTimeout(listenForRtp, RETRY_MS, endpoint, listener);
    },
  );
}

/** Keeps to one sender, which must have shown itself to be H.264. So junk on the same port does not disturb the picture. */
export class RtpReceiver {
  private readonly listener: PictureListener;
  private stream: RtpStream | undefined;
  private heardAt = -Infinity;
  /** Since when datagrams have come, and no picture. */
  private barrenSince: number | undefined;

  constructor(listener: PictureListener) {
    this.listener = listener;
  }

  take(datagram: Buffer, now: number): void {
    this.barrenSince ??= now;
    if (now > this.barrenSince + BARREN_FOR)
      this.listener.problem('packets arrive, but no H.264 key frame with its parameter sets is among them');
    const packet = parsed(datagram);
    if (!packet) return;
    const isOurs = this.stream?.follows(packet) ?? false;
    if (!isOurs && now > this.heardAt + YIELDS_AFTER && hasSequence(payloadOf(packet.payload)))
      this.stream = new RtpStream(packet, (picture) => {
        this.barrenSince = undefined;
        this.listener.picture(picture);
      });
    else if (!isOurs) return;
    this.heardAt = now;
    this.stream!.take(packet);
  }
}

/** Puts one sender's packets in order, and joins them into pictures. A picture that has lost a packet keeps what precedes the loss. */
class RtpStream {
  private readonly source: number;
  private readonly emit: (picture: Picture) => void;
  private readonly h264 = new H264Stream();
  private readonly waiting = new Map<number, RtpPacket>();
  private next: number;
  private timestamp: number;
  /** The clock's ticks since the stream began. Unlike a timestamp, they do not wrap. */
  private ticks = 0;
  private units: Buffer[] = [];
  private size = 0;
  /** Those so far of a unit that is split over several packets. */
  private fragments: Buffer[] = [];

  constructor({ header }: RtpPacket, emit: (picture: Picture) => void) {
    [this.source, this.next, this.timestamp] = [header.ssrc, header.sequenceNumber, header.timestamp];
    this.emit = emit;
  }

  follows({ header }: RtpPacket): boolean {
    return header.ssrc === this.source && Math.abs(this.lead(header.sequenceNumber)) <= MAX_JUMP;
  }

  take(packet: RtpPacket): void {
    const { waiting } = this;
    if (this.lead(packet.header.sequenceNumber) >= 0) waiting.set(packet.header.sequenceNumber, packet);
    const ended = [...waiting.values()].filter(({ header }) => header.marker).length;
    // Nor is a packet waited for once two whole pictures have overtaken it.
    if (!waiting.has(this.next) && (waiting.size > MAX_OVERTAKING || ended > 2)) {
      this.endUnit();
      while (!waiting.has(this.next)) this.next = (this.next + 1) & 0xffff;
    }
    for (let due; (due = waiting.get(this.next)); this.next = (this.next + 1) & 0xffff) {
      waiting.delete(this.next);
      this.join(due);
    }
  }

  private lead(sequenceNumber: number): number {
    return ((sequenceNumber - this.next) << 16) >> 16;
  }

  private join({ header, payload }: RtpPacket): void {
    if (header.timestamp !== this.timestamp) this.endPicture();
    this.ticks += (header.timestamp - this.timestamp) | 0;
    this.timestamp = header.timestamp;
    const isFragment = (payload[0] & 31) === NalUnitType.fu_a;
    const begins = !isFragment || (payload[1] & FRAGMENT.first) !== 0;
    if (begins) this.endUnit();
    if ((this.size += payload.length) <= LARGEST_PICTURE && (begins || this.fragments.length > 0))
      this.fragments.push(begins ? payload : payload.subarray(2));
    if (header.marker) this.endPicture();
  }

  /** The fragments are given to the library as one last fragment, so that a unit whose end was lost is kept too. */
  private endUnit(): void {
    const payload = Buffer.concat(this.fragments.splice(0));
    if ((payload[0] & 31) === NalUnitType.fu_a) payload[1] |= FRAGMENT.last;
    if (payload.length > 0) this.units.push(payloadOf(payload));
  }

  private endPicture(): void {
    this.endUnit();
    const picture = this.size <= LARGEST_PICTURE && this.h264.take(Buffer.concat(this.units), this.ticks / CLOCK_RATE);
    [this.units, this.size] = [[], 0];
    if (picture) this.emit(picture);
  }
}

/** The bits of a fragment's second byte that mark the ends of its unit (RFC 6184, 5.8). */
const FRAGMENT = { first: 0x80, last: 0x40 };

function parsed(datagram: Buffer): RtpPacket | undefined {
  try {
    const packet = RtpPacket.deSerialize(datagram);
    return packet.header.version === 2 && packet.payload.length > 1 ? packet : undefined;
  } catch {
    return undefined;
  }
}

/** In Annex B's form; empty if it is not H.264. */
function payloadOf(payload: Buffer): Buffer {
  try {
    return H264RtpPayload.deSerialize(payload).payload ?? Buffer.alloc(0);
  } catch {
    return Buffer.alloc(0);
  }
}
