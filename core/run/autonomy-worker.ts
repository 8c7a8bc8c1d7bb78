// The entry point of the thread that maps and plans during a live run.
import { parentPort, workerData } from 'node:worker_threads';
import { Manager } from '../autonomy/manager/manager.ts';
import { warmUp } from '../autonomy/manager/warm-up.ts';
import { loadPrior } from '../formats/scenery.ts';
import type { AutonomySetup, FromAutonomy, ToAutonomy } from './autonomy-messages.ts';
import { ManagerEvents } from '../events/manager-events.ts';

const setup = workerData as AutonomySetup;
const post = (message: FromAutonomy): void => parentPort!.postMessage(message);
const managerEvents = new ManagerEvents((event) => post({ kind: 'event', event }));
const manager = new Manager(setup.task, loadPrior(setup), setup.seed, {
  decide: managerEvents.decide,
  progress: managerEvents.progress,
  report: managerEvents.report,
  send: (dispatch) => post({ kind: 'dispatch', dispatch }),
  finish: (verdict, reason) => post({ kind: 'finish', verdict, reason }),
});

parentPort!.on('message', (message: ToAutonomy) => {
  switch (message.kind) {
    case 'navigation':
      managerEvents.t = message.navigation.t;
      return manager.navigate(message.navigation);
    case 'scan':
      manager.sense(message.scan);
      return post({ kind: 'scanned' });
    case 'cycle': {
      if (message.coast) manager.allowForCoast(message.coast);
      const deadline = { seconds: message.wallSeconds, now: () => performance.now() / 1000 };
      managerEvents.cycle(() => manager.cycle({ ...message, deadline }), manager);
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
