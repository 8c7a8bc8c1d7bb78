import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { WebSocketServer, type WebSocket } from 'ws';
import { z } from 'zod';
import { FRAMES, ROS, stampOf, vectorOf } from '../link/ros/messages.ts';
import { writeOdometry, writeOffset } from '../link/ros/odometry.ts';
import { writeLaserScans, writePointCloud } from '../link/ros/ranges.ts';
import { readTrajectory, trajectorySchema } from '../link/ros/trajectory.ts';
import { LinkError } from '../link/vehicle.ts';
import type { Mission } from '../mission/schema.ts';
import { pace } from './pacer.ts';
import type { Simulator, Tick } from './simulator.ts';

export interface ServedVehicle {
  url: string;
  close(): Promise<void>;
}

const operationSchema = z.object({
  op: z.string(),
  id: z.union([z.string(), z.number()]).optional(),
  topic: z.string().default(''),
  service: z.string().default(''),
  msg: z.unknown().optional(),
});

/** A client that falls this many bytes behind misses messages. */
const MOST_BUFFERED = 16 * 2 ** 20;

/** Serves a simulator over the rosbridge protocol on loopback. Its clock starts when odometry is first subscribed to. */
export async function serveRos(
  simulator: Simulator,
  mission: Mission,
  port: number,
  speed: number,
): Promise<ServedVehicle> {
  const server = new WebSocketServer({ host: '127.0.0.1', port, maxPayload: 8 * 2 ** 20 });
  await once(server, 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new LinkError(
      `cannot listen on port ${port}: ${error.code === 'EADDRINUSE' ? 'it is in use' : error.message}`,
    );
  });
  const subscriptions = new Map<WebSocket, Set<string>>();
  let stop: (() => void) | undefined;

  function publish({ name }: { name: string }, msg: object): void {
    const text = JSON.stringify({ op: 'publish', topic: name, msg });
    for (const [socket, topics] of subscriptions)
      if (topics.has(name) && socket.bufferedAmount < MOST_BUFFERED) socket.send(text);
  }

  function report({ navigation, scan, truth, collided }: Tick): void {
    const stamp = stampOf(navigation.t, 1);
    const { sensor } = mission.vehicle;
    publish(ROS.truth, { header: { stamp, frame_id: FRAMES.world }, point: vectorOf(truth) });
    publish(ROS.transforms, writeOffset(navigation.offset, { stamp, frame_id: FRAMES.world }));
    publish(ROS.odometry, writeOdometry(navigation, { stamp, frame_id: FRAMES.odometry }));
    if (collided) publish(ROS.collision, { data: true });
    if (!scan) return;
    const header = { stamp, frame_id: FRAMES.body };
    if (sensor.type !== 'scanning-sonar') publish(ROS.pointCloud, writePointCloud(scan.points, header));
    else for (const message of writeLaserScans(scan.points, header, sensor.range)) publish(ROS.laserScan, message);
  }

  function obey({ op, id, topic, service, msg }: z.infer<typeof operationSchema>, socket: WebSocket): void {
    if (op === 'subscribe') subscriptions.get(socket)!.add(topic);
    else if (op === 'unsubscribe') subscriptions.get(socket)!.delete(topic);
    else if (op === 'publish' && topic === ROS.trajectory.name)
      simulator.follow(readTrajectory(trajectorySchema.parse(msg)));
    else if (op === 'call_service') {
      const result = service === ROS.hold.name || service === ROS.emergency.name;
      if (result) simulator.hold();
      const values = result ? { success: true, message: 'stopping' } : `there is no service ${service}`;
      socket.send(JSON.stringify({ op: 'service_response', id, service, result, values }));
    }
    if (op === 'subscribe' && topic === ROS.odometry.name)
      stop ??= pace(speed, () => {
        simulator.step();
        report(simulator.observe());
      });
  }

  server.on('connection', (socket) => {
    subscriptions.set(socket, new Set());
    socket.on('close', () => subscriptions.delete(socket));
    socket.on('error', () => socket.terminate());
    socket.on('message', (data) => {
      try {
        obey(operationSchema.parse(JSON.parse(String(data))), socket);
      } catch (error) {
        socket.send(JSON.stringify({ op: 'status', level: 'error', msg: (error as Error).message }));
      }
    });
  });
  return {
    url: `ws://127.0.0.1:${(server.address() as AddressInfo).port}`,
    async close() {
      stop?.();
      for (const socket of server.clients) socket.terminate();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}
