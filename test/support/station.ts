import { once } from 'node:events';
import { WebSocket } from 'ws';

/** A window on the station at `url`. `ask` gives the whole reply, and `events` gathers what is pushed of the live run. */
export async function windowOn(url) {
  const socket = new WebSocket(url.replace('http', 'ws').replace('/?', '/api?')).on('error', () => {});
  const [replies, events] = [new Map(), []];
  socket.on('message', (data) => {
    const message = JSON.parse(data);
    if (message.push === 'events') events.push(...message.events);
    replies.get(message.id)?.(message);
  });
  await once(socket, 'open');
  const ask = (method, params = {}) =>
    new Promise((resolve) => {
      const id = replies.size + 1;
      replies.set(id, resolve);
      socket.send(JSON.stringify({ id, method, params }));
    });
  return { socket, ask, events };
}
