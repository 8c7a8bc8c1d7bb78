import rosmsg from '@foxglove/rosmsg';
import { FoxgloveServer, type IWebSocket } from '@foxglove/ws-protocol';
import type { WebSocket } from 'ws';
import { cdrReader, cdrWriter, standardDefinitions } from '../link/ros/cdr.ts';
import { plainType, ros2Type } from '../link/ros/dialect.ts';
import { TRIGGER } from '../link/ros/foxglove.ts';
import { ROS } from '../link/ros/messages.ts';
import type { Rig } from './rig.ts';
import { RosNode } from './ros-node.ts';
import { MAX_BUFFERED, serveSockets, type ServedVehicle } from './socket-server.ts';

/** The newest foxglove_bridge takes only this. */
const SUBPROTOCOL = 'foxglove.sdk.v1';

/** Serves a rig as foxglove_bridge does, by Foxglove's own library, on loopback. Its clock starts when odometry is first subscribed to. */
export async function serveFoxglove(rig: Rig, port: number): Promise<ServedVehicle> {
  const bridge = new FoxgloveServer({
    name: 'Searoom’s simulator',
    capabilities: ['clientPublish', 'services'],
    supportedEncodings: ['cdr'],
  });
  const channels = new Map<string, { id: number; write(message: object): Uint8Array }>();
  const channelOf = (topic: string, type: string): NonNullable<ReturnType<typeof channels.get>> => {
    if (channels.has(topic)) return channels.get(topic)!;
    const schema = rosmsg
      .stringify(standardDefinitions(type))
      .replace(
        /^(time|duration) /gm,
        (_, name: string) => `builtin_interfaces/${name === 'time' ? 'Time' : 'Duration'} `,
      );
    const id = bridge.addChannel({
      topic,
      encoding: 'cdr',
      schemaName: ros2Type(type),
      schemaEncoding: 'ros2msg',
      schema,
    });
    return channels.set(topic, { id, write: cdrWriter(type) }).get(topic)!;
  };
  const stamp = (): bigint => BigInt(Math.round(1e9 * rig.simulator.time));
  const heard = new Set<number | undefined>();
  bridge.on('subscribe', (id) => heard.add(id));
  bridge.on('unsubscribe', (id) => heard.delete(id));
  const publish = (topic: string, message: object, type: string): void => {
    const { id, write } = channelOf(topic, type);
    bridge.sendMessage(id, stamp(), write(message));
  };
  const node = new RosNode(rig, 2, publish, (topic) => heard.has(channels.get(topic)?.id));
  for (const [topic, type] of node.types) channelOf(topic, type);
  const services = new Map(
    [ROS.hold, ROS.emergency].map(({ name }) => [
      bridge.addService({
        name,
        type: 'std_srvs/srv/Trigger',
        requestSchema: TRIGGER.request,
        responseSchema: TRIGGER.response,
      }),
      name,
    ]),
  );
  // A client's own mistakes are none of the vehicle's.
  bridge.on('error', () => {});
  bridge.on('subscribe', (id) => id === channels.get(ROS.odometry.name)?.id && rig.start());
  bridge.on('advertise', ({ topic, schemaName }) => void channelOf(topic, plainType(schemaName)));
  bridge.on('message', ({ channel: { topic, schemaName }, data }) => {
    bridge.sendMessage(channels.get(topic)!.id, stamp(), data);
    node.hear(topic, cdrReader(plainType(schemaName))(data));
  });
  bridge.on('serviceCallRequest', (request, client) => {
    const data = cdrWriter('', TRIGGER.response)(node.call(services.get(request.serviceId)!)!);
    bridge.sendServiceCallResponse({ ...request, data }, client);
  });

  const { server, served } = await serveSockets(rig, port, {
    autoPong: false,
    verifyClient: ({ req }: { req: { headers: Record<string, unknown> } }) =>
      String(req.headers['sec-websocket-protocol']).includes(SUBPROTOCOL),
    handleProtocols: () => SUBPROTOCOL,
  });
  server.on('connection', (socket) => bridge.handleConnection(behindRadio(socket, rig), 'station'));
  return served;
}

/** Text sets up the session, and is never lost. Messages and calls are binary. */
function behindRadio(socket: WebSocket, rig: Rig): IWebSocket {
  const connection: IWebSocket = {
    ...{ binaryType: '', protocol: socket.protocol, onerror: null, onopen: null, onclose: null, onmessage: null },
    close: () => socket.close(),
    send(data) {
      if (typeof data === 'string') rig.radio.carrySurely(() => socket.send(data));
      else rig.radio.carry(() => socket.bufferedAmount < MAX_BUFFERED && socket.send(data as Uint8Array), 'from');
    },
  };
  rig.receive(() => {});
  socket.on('message', (data, isBinary) =>
    rig.receive(() => connection.onmessage?.({ data: isBinary ? data : String(data) }), !isBinary),
  );
  socket.on('ping', (data) => rig.receive(() => rig.radio.carry(() => socket.pong(data), 'from')));
  socket.on('close', () => connection.onclose?.({}));
  socket.on('error', () => socket.terminate());
  return connection;
}
