import { isMap, isScalar, isSeq, LineCounter, parseDocument, visit, type Document, type Node } from 'yaml';
import { describeFault, type Fault, type KeyPath } from '../mission/fault.ts';
import { InputError } from '../mission/input-error.ts';

const MAX_FAULTS_SHOWN = 10;

export interface YamlText {
  data: Record<string, unknown>;
  /** Throws an error that gives each fault's line. */
  refuse(faults: Fault[]): never;
}

/** Reads YAML or JSON as people type it. `shape` says what was wanted, should it not be a set of keys. */
export function parseYaml(text: string, file: string, shape: string): YamlText {
  const lineCounter = new LineCounter();
  const document = parseDocument(plainSpacing(text), { lineCounter, prettyErrors: false, merge: true });
  const at = (offset: number): string => `${file}: line ${lineCounter.linePos(offset).line}`;
  const refuse = (faults: Fault[]): never => {
    const lines = faults.map((fault) => `${at(offsetOf(document, fault.path))}: ${describeFault(fault)}`);
    const more = lines.length > MAX_FAULTS_SHOWN ? [`and ${lines.length - MAX_FAULTS_SHOWN} more`] : [];
    throw new InputError([...lines.slice(0, MAX_FAULTS_SHOWN), ...more].join('\n'));
  };
  const [error] = document.errors;
  if (error) throw new InputError(`${at(error.pos[0])}: ${error.message}`);
  if (!isMap(document.contents)) throw new InputError(`${at(0)}: ${shape}`);
  foldKeys(document, at);
  return { data: plainData(document, file) as YamlText['data'], refuse };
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
