import { dirname, resolve } from 'node:path';
import { Document, isMap, isScalar, isSeq, LineCounter, parseDocument, visit, type Node } from 'yaml';
import { InputError } from '../mission/input-error.ts';
import type { Mission } from '../mission/schema.ts';
import { describeFault, type Fault, type KeyPath } from '../mission/fault.ts';
import { startFaults, validateMission } from '../mission/validate.ts';
import { loadPrior } from './scenery.ts';
import { decodeText, readBytes } from './text.ts';

const LARGEST_MISSION_FILE = 2 * 2 ** 20;
const MOST_FAULTS_SHOWN = 10;

export interface MissionFileOptions {
  /** Accept a start inside the prior, for commands that do not start there. */
  anyStart?: boolean;
}

/** Reads and checks a YAML or JSON mission. The files that it names come back as absolute paths. */
export function readMission(file: string, options: MissionFileOptions = {}): Mission {
  return parseMission(decodeText(readBytes(file, LARGEST_MISSION_FILE)), file, options);
}

/** As `readMission`, for a file that came without its folder. Such a mission cannot name other files. */
export function parseMissionBytes(bytes: Uint8Array, name: string): Mission {
  if (bytes.length > LARGEST_MISSION_FILE) throw new InputError(`${name}: is larger than the limit of 2 MiB`);
  return parseMission(decodeText(bytes), name, { detached: true });
}

export function writeMission(mission: Mission): string {
  const document = new Document(mission, { aliasDuplicateObjects: false });
  visit(document, { Seq: (_, list) => void (list.flow = list.items.every(isScalar)) });
  return document.toString({ flowCollectionPadding: false });
}

function parseMission(
  text: string,
  file: string,
  { anyStart, detached }: MissionFileOptions & { detached?: boolean },
): Mission {
  const lineCounter = new LineCounter();
  const document = parseDocument(plainSpacing(text), { lineCounter, prettyErrors: false, merge: true });
  const at = (offset: number): string => `${file}: line ${lineCounter.linePos(offset).line}`;
  const refuse = (faults: Fault[]): never => {
    const lines = faults.map((fault) => `${at(offsetOf(document, fault.path))}: ${describeFault(fault)}`);
    const more = lines.length > MOST_FAULTS_SHOWN ? [`and ${lines.length - MOST_FAULTS_SHOWN} more`] : [];
    throw new InputError([...lines.slice(0, MOST_FAULTS_SHOWN), ...more].join('\n'));
  };
  const [error] = document.errors;
  if (error) throw new InputError(`${at(error.pos[0])}: ${error.message}`);
  if (!isMap(document.contents))
    throw new InputError(`${at(0)}: a mission is a set of keys, such as bounds, start and goals`);
  foldKeys(document, at);
  const { mission, faults } = validateMission(plainData(document, file));
  if (!mission || faults.length > 0) return refuse(faults);
  const linked = (['prior', 'world'] as const).find((part) => mission[part].file !== undefined);
  if (detached && linked)
    refuse([{ path: [linked, 'file'], message: 'a mission with a map file is added with "searoom import"' }]);
  for (const part of [mission.prior, mission.world])
    if (part.file !== undefined) part.file = resolve(dirname(file), part.file.replaceAll('\\', '/'));
  const blocked = anyStart ? [] : startFaults(mission, loadPrior(mission));
  return blocked.length > 0 ? refuse(blocked) : mission;
}

/** Undoes what editors and web pages leave: tabs in indentation, no-break spaces and code fences. Lines keep their numbers. */
function plainSpacing(text: string): string {
  return text
    .replaceAll('\u00a0', ' ')
    .replace(/^```.*$/gm, '')
    .replace(/^[ \t]+/gm, (indent) => indent.replaceAll('\t', '  '));
}

/** Keys are read in any letter case. */
function foldKeys(document: Document, at: (offset: number) => string): void {
  visit(document, {
    Map(_, map) {
      const seen = new Set<string>();
      for (const { key } of map.items) {
        if (!isScalar(key) || typeof key.value !== 'string') continue;
        const folded = (key.value = key.value.trim().toLowerCase());
        if (seen.has(folded)) throw new InputError(`${at(key.range?.[0] ?? 0)}: the key "${folded}" is given twice`);
        seen.add(folded);
      }
    },
  });
}

function plainData(document: Document, file: string): unknown {
  try {
    return document.toJS({
      maxAliasCount: 1000,
      reviver: revive,
    });
  } catch (error) {
    throw new InputError(`${file}: ${(error as Error).message}`);
  }
}

/** A key with nothing after it, such as a bare `keep_out:`, counts as left out. A number in quotes is a number. */
function revive(key: unknown, value: unknown): unknown {
  if (value === null && isNaN(Number(key))) return undefined;
  const isNumeric = typeof value === 'string' && /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i.test(value);
  return isNumeric && key !== 'name' && key !== 'file' ? Number(value) : value;
}

/** Where in the text the key at `path` stands, or its nearest parent if it is absent. */
function offsetOf(document: Document, path: KeyPath): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const key of path) {
    const pair = isMap(node)
      ? node.items.find((item) => isScalar(item.key) && String(item.key.value) === key)
      : undefined;
    const marker = pair?.key ?? (isSeq(node) ? node.items[key as number] : undefined);
    if (!marker) break;
    offset = (marker as Node).range?.[0] ?? offset;
    node = pair ? pair.value : marker;
  }
  return offset;
}
