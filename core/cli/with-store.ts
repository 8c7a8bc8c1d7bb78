import { Store } from '../store/store.ts';
import type { CommonOptions } from './output.ts';

/** Opens the database for as long as `work` takes. */
export async function withStore<Result>(
  { db }: CommonOptions,
  work: (store: Store) => Result | Promise<Result>,
): Promise<Result> {
  const store = new Store(db);
  try {
    return await work(store);
  } finally {
    store.close();
  }
}
