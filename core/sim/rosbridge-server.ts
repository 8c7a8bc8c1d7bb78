import type { WebSocket } from 'ws';
import { z } from 'zod';
import { ROS } from '../link/ros/messages.ts';
import type { Rig } from './rig.ts';
import { RosNode } from './ros-node.ts';
import { MAX_BUFFERED, serveSockets, type ServedVehicle } from './socket-server.ts';

const operationSchema = z.object({
  op: z.string(),
  id: z.union([z.string(), z.number()]).optional(),
  topic: z.string().default(''),
  service: z.string().default(''),
  msg: z.unknown().optional(),
  args: z.object({ topic: z.string().optional() }).catch({}),
});

/** These set up a session over TCP, so the radio does not lose them. */
const SETS_UP = /"op"\s*:\s*"(un)?(subscribe|advertise)"/;

/** Serves a rig over the rosbridge protocol on loopback. Its clock starts when odometry is first subscribed to. */
export async function serveRosbridge(rig: Rig, port: number): Promise<ServedVehicle> {
  const { server, served } = await serveSockets(rig, port);
  const subscriptions = new Map<WebSocket, Set<string>>();
  const send = (socket: WebSocket, operation: object): void =>
    rig.radio.carry(() => socket.bufferedAmount < MAX_BUFFERED && socket.send(JSON.stringify(operation)), 'from');
  const publish = (topic: string, msg: unknown): void => {
    for (const [socket, topics] of subscriptions) if (topics.has(topic)) send(socket, { op: 'publish', topic, msg });
  };
  const node = new RosNode(rig, 1, publish, (topic) => [...subscriptions.values()].some((topics) => topics.has(topic)));

  function obey(text: string, socket: WebSocket): void {
    try {
      const { op, id, topic, service, msg, args } = operationSchema.parse(JSON.parse(text));
      if (op === 'subscribe') subscriptions.get(socket)?.add(topic);
      else if (op === 'unsubscribe') subscriptions.get(socket)?.delete(topic);
      else if (op === 'publish') {
        publish(topic, msg);
        node.hear(topic, msg);
      } else if (op === 'call_service') {
        const values = node.call(service, args);
        send(socket, {
          op: 'service_response',
          id,
          service,
          result: !!values,
          values: values ?? `there is no service ${service}`,
        });
      }
      if (op === 'subscribe' && topic === ROS.odometry.name) rig.start();
    } catch (error) {
      send(socket, { op: 'status', level: 'error', msg: (error as Error).message });
    }
  }

  server.on('connection', (socket) => {
    subscriptions.set(socket, new Set());
    socket.on('close', () => subscriptions.delete(socket));
    socket.on('error', () => socket.terminate());
    socket.on('message', (data) => rig.receive(() => obey(String(data), socket), SETS_UP.test(String(data))));
  });
  return served;
}
