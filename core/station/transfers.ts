import { dirname, extname, sep } from 'node:path';
import { listed } from '../formats/account.ts';
import { MAP_ENDINGS } from '../formats/maps/read-map.ts';
import { inScreenWords } from '../formats/option-words.ts';
import { writeQgcPlan } from '../formats/plans/qgc-plan.ts';
import { writePlan } from '../formats/plans/write-plan.ts';
import { writeWhole } from '../formats/write-whole.ts';
import { InputError } from '../mission/input-error.ts';
import type { Store } from '../store/store.ts';
import type { Handlers, Push } from './api.ts';
import { JobQueue } from './job-queue.ts';
import type { MissionLibrary } from './mission-library.ts';
import { FileStore } from './file-store.ts';

type Method =
  | 'importFiles'
  | 'importMap'
  | 'importAreas'
  | 'exportRun'
  | 'exportPreview'
  | 'exportPlan'
  | 'missionOnMap'
  | 'deleteRun'
  | 'backUp'
  | 'cancelTransfer';

/** Of several files, the one with the first of these endings names the others. */
const LEADING = ['.yaml', '.yml', '.json', '.gltf'];

/** The API's work on files, done on a thread of its own with progress and cancelling. */
export class Transfers {
  readonly fileStore: FileStore;
  readonly handlers: Pick<Handlers, Method>;
  private readonly jobQueue = new JobQueue();

  constructor(store: Store, library: MissionLibrary, push: (push: Push) => void) {
    const { jobQueue } = this;
    const [fileStore, db] = [(this.fileStore = new FileStore(store.file)), store.file];
    const onProgress = (share: number): void => push({ push: 'progress', share });
    this.handlers = {
      importFiles: ({ batch, name, ...options }) =>
        this.fromBatch(batch, name, async (file) => {
          const imported = await jobQueue.run('import', { db, file, ...options }, onProgress);
          const { prior, world } =
            'run' in imported ? store.runs.require(imported.run).mission : library.get(imported.id);
          if (!prior.file && !world.file) fileStore.discard(batch);
          return imported;
        }),
      importMap: ({ batch, name, options }) =>
        this.fromBatch(batch, name, async (file) => {
          const checked = await jobQueue.run('checkMap', { file, ...options }, onProgress);
          library.admitFile(file);
          return checked;
        }),
      importAreas: ({ batch, name, mission, ...options }) =>
        this.fromBatch(batch, name, async (file) => {
          const added = await jobQueue.run('addAreas', { file, mission, ...options });
          fileStore.discard(batch);
          return added;
        }),
      exportRun: ({ id, ending }) =>
        fileStore.offer(`${store.runs.require(id).summary.name.slice(0, 40)} run ${id}${ending}`, (file) =>
          jobQueue.run('export', { db, id, file }, onProgress),
        ),
      exportPreview: ({ mission, path }) =>
        fileStore.offer(`${mission.name.slice(0, 50)}.plan`, async (file) =>
          writeWhole(file, writeQgcPlan(library.validated(mission, false), path, file)),
        ),
      async exportPlan({ mission, ending }) {
        const name = `${mission.name.slice(0, 50)}${ending}`;
        const { text, notes } = writePlan(library.validated(mission, false), name);
        return { address: await fileStore.offer(name, async (file) => writeWhole(file, text)), notes };
      },
      missionOnMap: async ({ id }) =>
        library.admit(await jobQueue.run('missionOnMap', { db, id, file: fileStore.keep(`run-${id}.bt`) })),
      deleteRun: ({ id }) => jobQueue.run('deleteRun', { db, id }),
      backUp: () =>
        fileStore.offer(`searoom ${new Date().toISOString().slice(0, 10)}.db`, (file) =>
          jobQueue.run('backUp', { db, file }),
        ),
      cancelTransfer: () => jobQueue.cancel(),
    };
  }

  async close(): Promise<void> {
    await this.jobQueue.finish();
    this.fileStore.close();
  }

  /** Works on a batch's main file. What it says names files as the operator knows them, without the station's folder. */
  private async fromBatch<Result extends { notes: string[]; used: string[] }>(
    batch: string,
    name: string | undefined,
    work: (file: string) => Promise<Result>,
  ): Promise<Result> {
    const files = this.fileStore.filesOf(batch);
    const plain = (text: string): string => text.replaceAll(dirname(files[0]) + sep, '');
    const rank = (file: string): number =>
      [...LEADING, ...MAP_ENDINGS, extname(file).toLowerCase()].indexOf(extname(file).toLowerCase());
    try {
      const main = files.find((file) => plain(file) === name) ?? files.toSorted((a, b) => rank(a) - rank(b))[0];
      const result = await work(main);
      // What the main file names is read with it. Anything else that was sent must not be thought imported.
      const others = LEADING.includes(extname(main).toLowerCase())
        ? []
        : files.filter((file) => file !== main && !/\.(prj|aux\.xml)$/i.test(file));
      if (others.length > 0) result.notes.push(`only ${main} was read; import ${listed(others)} separately`);
      return { ...result, notes: result.notes.map(plain).map(inScreenWords), used: result.used.map(plain) };
    } catch (error) {
      this.fileStore.discard(batch);
      throw new InputError(plain((error as Error).message));
    }
  }
}
