import { createSocket } from 'node:dgram';
import { common, minimal } from 'node-mavlink';
import { isArmed, modeName } from '../../core/link/mavlink/autopilots.ts';
import { commandLong } from '../../core/link/mavlink/channel.ts';
import { Framer, FrameSplitter } from '../../core/link/mavlink/frames.ts';

const MANUAL = 19;

/** A pilot's own ground station, linked to a simulated ArduSub. `sees` is the vehicle's latest heartbeat. */
export function pilotOf(url) {
  const [socket, framer, splitter] = [createSocket('udp4'), new Framer(255, 190), new FrameSplitter()];
  const order = (command, parameters) =>
    socket.send(
      framer.write(Object.assign(commandLong(command, parameters), { targetSystem: 1 })),
      Number(new URL(url).port),
      '127.0.0.1',
    );
  const pilot = {
    sees: undefined,
    beats: 0,
    takeOverAndDisarm() {
      order(common.MavCmd.DO_SET_MODE, [1, MANUAL]);
      order(common.MavCmd.COMPONENT_ARM_DISARM, [0]);
    },
    close: () => socket.close(),
  };
  socket.on('message', (datagram) => {
    for (const frame of splitter.push(datagram)) {
      const heartbeat = frame.as(minimal.Heartbeat);
      if (!heartbeat) continue;
      pilot.sees = `${modeName(heartbeat)}, ${isArmed(heartbeat) ? 'armed' : 'disarmed'}`;
      pilot.beats++;
    }
  });
  // The vehicle answers only stations that have spoken.
  order(common.MavCmd.REQUEST_MESSAGE, [minimal.Heartbeat.MSG_ID]);
  return pilot;
}
