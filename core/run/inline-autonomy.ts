import type { Scan } from '../autonomy/mapping/scan.ts';
import { AutonomyHost, type HostOptions } from './autonomy-host.ts';
import type { Autonomy, AutonomyListener, AutonomySetup, FromAutonomy, ToAutonomy } from './autonomy-messages.ts';

/** The autonomy on the caller's own thread, where a cycle takes no time on a simulated clock. Its errors are thrown. */
export class InlineAutonomy implements Autonomy {
  readonly host: AutonomyHost;
  private readonly listener: AutonomyListener;
  private readonly answers: FromAutonomy[] = [];

  constructor(setup: AutonomySetup, listener: AutonomyListener, options: HostOptions) {
    this.listener = listener;
    this.host = new AutonomyHost(setup, (message) => this.answers.push(message), options);
  }

  /** As from a thread, the answers come only once the autonomy has finished, so they may lead to more messages. */
  post(message: ToAutonomy): void {
    this.host.handle(message);
    while (this.answers.length > 0) this.listener.message(this.answers.shift()!);
  }

  sense(scan: Scan): void {
    this.post({ kind: 'scan', scan });
  }
}
