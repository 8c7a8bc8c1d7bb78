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
import { FileStore } from './file-store.ts';
import type { MissionLibrary } from './mission-library.ts';
import { TransferThreads } from './transfer-threads.ts';

type Method =
  | 'importFiles'
  | 'importMap'
  | 'importAreas'
  | 'exportMission'
  | 'exportRun'
  | 'exportPreview'
  | 'exportPlan'
  | 'missionOnMap'
  | 'restOfRun'
  | 'emptyBin'
  | 'backUp'
  | 'cancelTransfer';

/** Of several files, the one with the first of these endings names the others. */
const LEADING = ['.db', '.yaml', '.yml', '.json', '.gltf'];

/** The API's work on files, done on other threads with progress and cancelling. */
export class Transfers {
  readonly fileStore: FileStore;
  readonly handlers: Pick<Handlers, Method>;
  private readonly threads: TransferThreads;

  constructor(store: Store, library: MissionLibrary, push: (push: Push) => void) {
    const threads = (this.threads = new TransferThreads(push));
    const [fileStore, db] = [(this.fileStore = new FileStore(store.file)), store.file];
    this.handlers = {
      importFiles: ({ ticket, batch, name, ...options }) =>
        this.fromBatch(batch, name, (file) => threads.run(ticket, 'import', { db, file, ...options })),
      importMap: ({ ticket, batch, name, options }) =>
        this.fromBatch(batch, name, (file) => threads.run(ticket, 'keepMap', { db, file, ...options })),
      importAreas: ({ ticket, batch, name, ...options }) =>
        this.fromBatch(batch, name, (file) => threads.run(ticket, 'addAreas', { file, ...options })),
      exportMission({ ticket, id }) {
        const { mission } = library.get(id);
        const ending = mission.prior.file || mission.world.file ? '.zip' : '.yaml';
        return fileStore.offer(`${mission.name.slice(0, 50)}${ending}`, (file) =>
          threads.run(ticket, 'exportMission', { mission, file }),
        );
      },
      exportRun: ({ ticket, id, ending }) =>
        fileStore.offer(`${store.runs.require(id).summary.name.slice(0, 40)} run ${id}${ending}`, (file) =>
          threads.run(ticket, 'export', { db, id, file }),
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
      missionOnMap: async ({ ticket, id }) => library.admit(await threads.run(ticket, 'missionOnMap', { db, id })),
      restOfRun: async ({ ticket, id }) => library.admit(await threads.run(ticket, 'restOfRun', { db, id })),
      emptyBin: ({ ticket }) => threads.run(ticket, 'emptyBin', { db }),
      backUp: ({ ticket }) =>
        fileStore.offer(`searoom ${new Date().toISOString().slice(0, 10)}.db`, (file) =>
          threads.run(ticket, 'backUp', { db, file }),
        ),
      cancelTransfer: ({ ticket }) => threads.cancel(ticket),
    };
  }

  async close(): Promise<void> {
    await this.threads.close();
    this.fileStore.close();
  }

  /** Works on a batch's main file. What it says names files as the operator knows them, without the station's folder. */
  private async fromBatch<Result extends { notes: string[]; used: string[] }>(
    batch: string,
    name: string | undefined,
    work: (file: string) => Promise<Result>,
  ): Promise<Result> {
    const files = this.fileStore.filesOf(batch);
    const plain = (text: string): string =>
      text
        .split(dirname(dirname(files[0])) + sep)
        .map((part, i) => (i > 0 ? part.replace(/^[\w-]+[\\/]/, '') : part))
        .join('');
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
      throw new InputError(plain((error as Error).message));
    } finally {
      this.fileStore.discard(batch);
    }
  }
}
