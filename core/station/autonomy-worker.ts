// The entry point of the thread that maps and plans during a live run.
import { parentPort, workerData } from 'node:worker_threads';
import { Manager } from '../autonomy/manager/manager.ts';
import { warmUp } from '../autonomy/manager/warm-up.ts';
import { loadPrior } from '../formats/scenery.ts';
import type { AutonomySetup, FromAutonomy, ToAutonomy } from './autonomy-messages.ts';
import { Narrator } from './narrator.ts';

const setup = workerData as AutonomySetup;
const post = (message: FromAutonomy): void => parentPort!.postMessage(message);
const narrator = new Narrator((event) => post({ kind: 'event', event }));
const manager = new Manager(setup.task, loadPrior(setup), setup.seed, {
  decide: narrator.decide,
  progress: narrator.progress,
  report: narrator.report,
  send: (dispatch) => post({ kind: 'dispatch', dispatch }),
  finish: (verdict, reason) => post({ kind: 'finish', verdict, reason }),
});

parentPort!.on('message', (message: ToAutonomy) => {
  switch (message.kind) {
    case 'navigation':
      narrator.t = message.navigation.t;
      return manager.navigate(message.navigation);
    case 'scan':
      manager.sense(message.scan);
      return post({ kind: 'scanned' });
    case 'cycle': {
      if (message.coast) manager.allowForCoast(message.coast);
      const deadline = { seconds: message.wallSeconds, now: () => performance.now() / 1000 };
      narrator.cycle(() => manager.cycle({ ...message, deadline }), manager);
      return post({ kind: 'cycled' });
    }
    case 'amend':
      return manager.amend(message.orders);
    case 'takeOver':
      return manager.takeOver(message.handover);
    case 'return':
      return manager.returnHome(message.reason ?? 'the operator ordered a return');
  }
});
warmUp(setup.task);
post({ kind: 'ready' });
