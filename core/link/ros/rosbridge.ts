import { decode } from 'cbor2';
import { z } from 'zod';
import { LARGEST_MESSAGE, type Dialect, type Subscription, type Wire } from './dialect.ts';
import { parseJson } from './json.ts';

/** Seconds after which rosbridge gives a call up. One that is too old to know this option waits for ever. */
const CALL_TIMEOUT = 2;

const operationSchema = z.object({
  op: z.string(),
  id: z.unknown().optional(),
  topic: z.string().default(''),
  msg: z.unknown().optional(),
  result: z.boolean().default(true),
  values: z.unknown().optional(),
});

/** The rosbridge v2 protocol. */
export class Rosbridge implements Dialect {
  private readonly wire: Wire;

  constructor(wire: Wire) {
    this.wire = wire;
  }

  receive(data: Buffer, isBinary: boolean): void {
    let operation: z.infer<typeof operationSchema>;
    try {
      const bytes = new Uint8Array(data.buffer, data.byteOffset, data.length);
      operation = operationSchema.parse(isBinary ? decode(bytes) : parseJson(data.toString()));
    } catch {
      return this.wire.unreadable();
    }
    if (operation.op === 'publish') this.wire.message(operation.topic, operation.msg);
    if (operation.op === 'service_response') this.wire.answer(Number(operation.id), operation);
  }

  /**
   * CBOR is smaller than JSON and keeps infinities. rosbridge fails when it tries to split it, which ROS 2's does above
   * 10 MB unless it is given another `fragment_size`.
   */
  subscribe({ topic, type, isBinary, throttle, queue }: Subscription): void {
    const limits = { throttle_rate: throttle, queue_length: queue, fragment_size: LARGEST_MESSAGE };
    this.send({ op: 'subscribe', id: topic, topic, type, compression: isBinary ? 'cbor' : 'none', ...limits });
  }

  unsubscribe(topic: string): void {
    this.send({ op: 'unsubscribe', id: topic, topic });
  }

  advertise(topic: string, type: string): void {
    this.send({ op: 'advertise', id: topic, topic, type });
  }

  unadvertise(topic: string): void {
    this.send({ op: 'unadvertise', id: topic, topic });
  }

  publish(topic: string, msg: object): void {
    this.send({ op: 'publish', topic, msg });
  }

  call(id: number, service: string, args: object): void {
    this.send({ op: 'call_service', id: String(id), service, args, timeout: CALL_TIMEOUT });
  }

  private send(operation: object): void {
    this.wire.send(JSON.stringify(operation));
  }
}
