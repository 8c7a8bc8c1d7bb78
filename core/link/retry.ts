import { LinkError } from './vehicle.ts';

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 4000;
/** With a fifth lost each way, all of this many tries fail about once in 30,000 commands. */
const TRIES = 10;
const TRY_INTERVAL_MS = 400;

/** Makes a connection again, waiting twice as long after each failure. */
export class Reconnector {
  private wait = FIRST_WAIT_MS;
  private timer: NodeJS.Timeout | undefined;
  private stopped = false;

  later(dial: () => void): void {
    if (this.stopped) return;
    this.timer = setTimeout(dial, this.wait);
    this.wait = Math.min(LONGEST_WAIT_MS, 2 * this.wait);
  }

  succeeded(): void {
    this.wait = FIRST_WAIT_MS;
  }

  stop(): void {
    this.stopped = true;
    clearTimeout(this.timer);
  }
}

/** Requests that are sent again until they are answered. */
export class Requests<Key, Answer> {
  private readonly open = new Map<Key, (answer: Answer | Promise<Answer> | LinkError) => void>();

  /** `name` is for the error. A request that is still open under `key` is replaced, and shares the new one's fate. */
  ask(key: Key, name: string, send: (attempt: number) => void): Promise<Answer> {
    const earlier = this.open.get(key);
    let settle!: (answer: Answer | Promise<Answer> | LinkError) => void;
    let attempt = 0;
    const timer = setInterval(() => {
      if (++attempt < TRIES) send(attempt);
      else this.answer(key, new LinkError(`${name}: the vehicle did not answer`));
    }, TRY_INTERVAL_MS);
    const answered = new Promise<Answer>((resolve, reject) => {
      settle = (answer) => {
        clearInterval(timer);
        if (answer instanceof LinkError) reject(answer);
        else resolve(answer);
      };
    });
    earlier?.(answered);
    this.open.set(key, settle);
    send(0);
    return answered;
  }

  answer(key: Key, answer: Answer | LinkError): void {
    this.open.get(key)?.(answer);
    this.open.delete(key);
  }

  /** Stops sending whatever is open. */
  abandon(cause: string): void {
    for (const key of [...this.open.keys()]) this.answer(key, new LinkError(cause));
  }
}
