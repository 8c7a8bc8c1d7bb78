import { dirname, extname, sep } from 'node:path';
import { MAP_ENDINGS } from '../../formats/maps/read-map.ts';
import { writeQgcPlan } from '../../formats/plans/qgc-plan.ts';
import { writeWhole } from '../../formats/write-whole.ts';
import { InputError } from '../../mission/input-error.ts';
import type { Store } from '../../store/store.ts';
import type { Handlers, Push } from '../api.ts';
import { Desk } from '../desk.ts';
import type { Library } from '../library.ts';
import { Depot } from './depot.ts';

type Method =
  | 'importFiles'
  | 'importMap'
  | 'exportRun'
  | 'exportPreview'
  | 'missionOnMap'
  | 'deleteRun'
  | 'backUp'
  | 'cancelTransfer';

/** Of several files, the one with the first of these endings names the others. */
const LEADING = ['.yaml', '.yml', '.json', '.gltf'];

/** The API's work on files, done on a thread of its own with progress and cancelling. */
export class Transfers {
  readonly depot: Depot;
  readonly handlers: Pick<Handlers, Method>;
  private readonly desk = new Desk();

  constructor(store: Store, library: Library, push: (push: Push) => void) {
    const { desk } = this;
    const [depot, db] = [(this.depot = new Depot(store.file)), store.file];
    const onProgress = (share: number): void => push({ push: 'progress', share });
    this.handlers = {
      importFiles: ({ batch, name, ...options }) =>
        this.fromBatch(batch, name, async (file) => {
          const imported = await desk.run('import', { db, file, ...options }, onProgress);
          const { prior, world } =
            'run' in imported ? store.runs.require(imported.run).mission : library.get(imported.id);
          if (!prior.file && !world.file) depot.discard(batch);
          return imported;
        }),
      importMap: ({ batch, name, options }) =>
        this.fromBatch(batch, name, async (file) => {
          const checked = await desk.run('checkMap', { file, ...options }, onProgress);
          library.admitFile(file);
          return checked;
        }),
      exportRun: ({ id, ending }) =>
        depot.offer(`${store.runs.require(id).summary.name.slice(0, 40)} run ${id}${ending}`, (file) =>
          desk.run('export', { db, id, file }, onProgress),
        ),
      exportPreview: ({ mission, path }) =>
        depot.offer(`${mission.name.slice(0, 50)}.plan`, async (file) =>
          writeWhole(file, writeQgcPlan(library.validated(mission, false), path, file)),
        ),
      missionOnMap: async ({ id }) =>
        library.admit(await desk.run('missionOnMap', { db, id, file: depot.keep(`run-${id}.bt`) })),
      deleteRun: ({ id }) => desk.run('deleteRun', { db, id }),
      backUp: () =>
        depot.offer(`searoom ${new Date().toISOString().slice(0, 10)}.db`, (file) => desk.run('backUp', { db, file })),
      cancelTransfer: () => desk.cancel(),
    };
  }

  async close(): Promise<void> {
    await this.desk.finish();
    this.depot.close();
  }

  /** Works on a batch's main file. What it says names files as the operator knows them, without the station's folder. */
  private async fromBatch<Result extends { notes: string[] }>(
    batch: string,
    name: string | undefined,
    work: (file: string) => Promise<Result>,
  ): Promise<Result> {
    const files = this.depot.filesOf(batch);
    const plain = (text: string): string => text.replaceAll(dirname(files[0]) + sep, '');
    const rank = (file: string): number =>
      [...LEADING, ...MAP_ENDINGS, extname(file).toLowerCase()].indexOf(extname(file).toLowerCase());
    try {
      const result = await work(
        files.find((file) => plain(file) === name) ?? files.toSorted((a, b) => rank(a) - rank(b))[0],
      );
      return { ...result, notes: result.notes.map(plain) };
    } catch (error) {
      this.depot.discard(batch);
      throw new InputError(plain((error as Error).message));
    }
  }
}
