import { EVEN, Octree, SUREST_FREE, SUREST_OCCUPIED, UNKNOWN } from '../autonomy/mapping/octree.ts';
import { InputError } from '../mission/input-error.ts';

const MAGIC = '# Octomap OcTree binary file';
/** How the files that we write begin. */
export const OWN_BT_HEADER = `${MAGIC}\n# Written by Searoom\n`;
/** OctoMap's tree is 16 levels deep and centred on the origin. */
const ROOT_SIZE = 1 << 16;
/** The most that a map read or built from a file may have, at 16 KiB each. */
export const MOST_LEAVES = 30_000;
/** A child's two bits. */
const [ABSENT, FREE, OCCUPIED, INNER] = [0, 1, 2, 3];

/** Reads an OctoMap `.bt` file. With `occupiedOnly`, free space is skipped, which is all that a world or prior needs. */
export function readBt(bytes: Uint8Array, file: string, occupiedOnly: boolean = false): Octree {
  const head = new TextDecoder('latin1').decode(bytes.subarray(0, 4096));
  if (!head.startsWith(MAGIC))
    throw new InputError(`${file}: line 1: not an OctoMap .bt file, which starts "${MAGIC}"`);
  const data = /^data\r?\n/m.exec(head);
  const resolution = Number(/^res\s+(\S+)/m.exec(head)?.[1]);
  if (!data || !(resolution > 0 && resolution < Infinity))
    throw new InputError(`${file}: header: it needs a "res" above zero and then a "data" line`);
  const tree = new Octree(resolution);
  let at = data.index + data[0].length;
  const fail = (cause: string): never => {
    throw new InputError(`${file}: byte ${at}: ${cause}`);
  };

  function fill(x: number, y: number, z: number, size: number, value: number): void {
    if (tree.leaves.length + (size / 16) ** 3 > MOST_LEAVES)
      fail(`the map exceeds ${MOST_LEAVES} blocks of 16^3 cells`);
    for (let k = z; k < z + size; k++)
      for (let j = y; j < y + size; j++) for (let i = x; i < x + size; i++) tree.setCell(i, j, k, value);
  }

  function readNode(x: number, y: number, z: number, size: number): void {
    if (at + 2 > bytes.length) fail('the file ends in the middle of the tree');
    if (size === 1) fail('the tree is deeper than 16 levels');
    const children = bytes[at++] | (bytes[at++] << 8);
    const half = size / 2;
    for (let child = 0; child < 8; child++) {
      const kind = (children >> (2 * child)) & 3;
      const corner = [x + (child & 1) * half, y + ((child >> 1) & 1) * half, z + (child >> 2) * half] as const;
      if (kind === INNER) readNode(...corner, half);
      else if (kind === OCCUPIED) fill(...corner, half, SUREST_OCCUPIED);
      else if (kind === FREE && !occupiedOnly) fill(...corner, half, SUREST_FREE);
    }
  }

  if (!/^size\s+0\s*$/m.test(head.slice(0, data.index)))
    readNode(-ROOT_SIZE / 2, -ROOT_SIZE / 2, -ROOT_SIZE / 2, ROOT_SIZE);
  return tree;
}

/** Writes an octree as an OctoMap `.bt` file, with uniform branches pruned. */
export function writeBt(tree: Octree): Buffer {
  const { min, max } = tree.extent;
  if (tree.leaves.length > 0 && Math.max(...max, ...min.map((value) => -value)) > (ROOT_SIZE / 2) * tree.resolution)
    throw new InputError(`the map reaches beyond the ${ROOT_SIZE / 2} cells from the origin that a .bt file can hold`);
  const body: number[] = [];
  let nodes = 0;

  /** Appends a node's subtree unless it is uniform, and returns its two bits. `keys` are the leaves within it. */
  function writeNode(x: number, y: number, z: number, size: number, keys: readonly (readonly number[])[]): number {
    if (keys.length === 0) return ABSENT;
    if (size === 1) {
      const value = tree.logOddsAt(x, y, z);
      return value === UNKNOWN ? ABSENT : value >= EVEN ? OCCUPIED : FREE;
    }
    const start = body.push(0, 0) - 2;
    const half = size / 2;
    let [children, present] = [0, 0];
    for (let child = 0; child < 8; child++) {
      const corner = [x + (child & 1) * half, y + ((child >> 1) & 1) * half, z + (child >> 2) * half] as const;
      const within =
        half < 16
          ? keys
          : keys.filter((key) => key.every((v, axis) => v * 16 >= corner[axis] && v * 16 < corner[axis] + half));
      const kind = writeNode(...corner, half, within);
      children |= kind << (2 * child);
      if (kind !== ABSENT) present++;
    }
    if (children === 0 || children === 0x5555 || children === 0xaaaa) {
      body.length = start;
      return children & 3;
    }
    [body[start], body[start + 1]] = [children & 255, children >> 8];
    nodes += present;
    return INNER;
  }

  const corner = -ROOT_SIZE / 2;
  if (
    writeNode(
      corner,
      corner,
      corner,
      ROOT_SIZE,
      tree.leaves.map((leaf) => leaf.key),
    ) !== ABSENT
  )
    nodes++;
  return Buffer.concat([
    Buffer.from(`${OWN_BT_HEADER}id OcTree\nsize ${nodes}\nres ${tree.resolution}\ndata\n`),
    Buffer.from(body),
  ]);
}
