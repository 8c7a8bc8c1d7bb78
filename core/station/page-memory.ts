import { randomUUID } from 'node:crypto';
import type { Store } from '../store/store.ts';

/** What a page starts from. */
export interface Memory {
  /** Tells this database from another that is served at the same address. */
  database: string;
  values: Record<string, unknown>;
}

/** Keeps what pages remember, such as the open mission. A browser's own storage is tied to the port, which may change. */
export class PageMemory {
  private readonly store: Store;
  private readonly database: string;

  constructor(store: Store) {
    this.store = store;
    this.database = store.setting('identity') ?? randomUUID();
    store.offerSetting('identity', this.database);
  }

  recall(): Memory {
    return { database: this.database, values: this.store.setting('remembered') ?? {} };
  }

  /** A page that was opened on another database must not save its missions here. */
  suits(url: string): boolean {
    return (URL.parse(url, 'http://host')?.searchParams.get('database') ?? this.database) === this.database;
  }

  /** Null forgets a value. */
  remember(changes: Memory['values']): void {
    const values = Object.entries({ ...this.recall().values, ...changes }).filter(([, value]) => value !== null);
    this.store.offerSetting('remembered', Object.fromEntries(values));
  }
}
