import type { Vec3 } from '../autonomy/geometry/vector.ts';
import { EVEN, VoxelBlockMap, SUREST_FREE, SUREST_OCCUPIED, UNKNOWN } from '../autonomy/mapping/voxel-block-map.ts';
import { InputError } from '../mission/input-error.ts';

const MAGIC = '# Octomap OcTree binary file';
/** How the files that we write begin. */
export const OWN_BT_HEADER = `${MAGIC}\n# Written by Searoom\n`;
/** OctoMap's tree is 16 levels deep and centred on the origin. */
const ROOT_SIZE = 1 << 16;
/** The most that a map read or built from a file may have, at 16 KiB each. */
export const MAX_LEAVES = 30_000;
/** A child's two bits. */
const [ABSENT, FREE, OCCUPIED, INNER] = [0, 1, 2, 3];

/** The body of a `.bt` or `.ot` file, read from its root down. */
class TreeReader {
  readonly tree: VoxelBlockMap;
  readonly header: string;
  private readonly bytes: Buffer;
  private readonly file: string;
  private readonly occupiedOnly: boolean;
  private at: number;

  constructor(bytes: Uint8Array, file: string, magic: string, occupiedOnly: boolean) {
    this.bytes = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    [this.file, this.occupiedOnly] = [file, occupiedOnly];
    const head = this.bytes.toString('latin1', 0, 4096);
    if (!head.startsWith(magic))
      throw new InputError(
        `${file}: line 1: not an OctoMap ${magic === MAGIC ? '.bt' : '.ot'} file, which starts "${magic}"`,
      );
    const data = /^data\r?\n/m.exec(head);
    this.header = head.slice(0, data?.index);
    const resolution = Number(/^res\s+(\S+)/m.exec(this.header)?.[1]);
    if (!data || !(resolution > 0 && resolution < Infinity))
      throw new InputError(`${file}: header: it needs a "res" above zero and then a "data" line`);
    this.tree = new VoxelBlockMap(resolution);
    this.at = data.index + data[0].length;
  }

  read(readNode: (corner: Vec3, size: number) => void): VoxelBlockMap {
    if (!/^size\s+0\s*$/m.test(this.header)) readNode([-ROOT_SIZE / 2, -ROOT_SIZE / 2, -ROOT_SIZE / 2], ROOT_SIZE);
    return this.tree;
  }

  take(length: number): Buffer {
    if (this.at + length > this.bytes.length) this.fail('the file ends in the middle of the tree');
    return this.bytes.subarray(this.at, (this.at += length));
  }

  cornerOf([x, y, z]: Vec3, size: number, child: number): Vec3 {
    if (size === 1) this.fail('the tree is deeper than 16 levels');
    return [x + ((child & 1) * size) / 2, y + (((child >> 1) & 1) * size) / 2, z + ((child >> 2) * size) / 2];
  }

  fill([x, y, z]: Vec3, size: number, isOccupied: boolean): void {
    if (this.occupiedOnly && !isOccupied) return;
    const [{ tree }, value] = [this, isOccupied ? SUREST_OCCUPIED : SUREST_FREE];
    if (tree.leaves.length + (size / 16) ** 3 > MAX_LEAVES)
      this.fail(`the map exceeds ${MAX_LEAVES} blocks of 16^3 cells`);
    for (let k = z; k < z + size; k++)
      for (let j = y; j < y + size; j++) for (let i = x; i < x + size; i++) tree.setCell(i, j, k, value);
  }

  private fail(cause: string): never {
    throw new InputError(`${this.file}: byte ${this.at}: ${cause}`);
  }
}

/** Reads an OctoMap `.bt` file. With `occupiedOnly`, free space is skipped, which is all that a world or prior needs. */
export function readBt(bytes: Uint8Array, file: string, occupiedOnly: boolean = false): VoxelBlockMap {
  const reader = new TreeReader(bytes, file, MAGIC, occupiedOnly);
  return reader.read(function readNode(corner: Vec3, size: number): void {
    const children = reader.take(2).readUInt16LE();
    for (let child = 0; child < 8; child++) {
      const kind = (children >> (2 * child)) & 3;
      if (kind === INNER) readNode(reader.cornerOf(corner, size, child), size / 2);
      else if (kind !== ABSENT) reader.fill(reader.cornerOf(corner, size, child), size / 2, kind === OCCUPIED);
    }
  });
}

/** As `readBt`, for the full form. Each node is its log-odds, a colour if the tree has them, and a bit for each child. */
export function readOt(bytes: Uint8Array, file: string, occupiedOnly: boolean = false): VoxelBlockMap {
  const reader = new TreeReader(bytes, file, '# Octomap OcTree file', occupiedOnly);
  const kind = /^id\s+(\S+)/m.exec(reader.header)?.[1] ?? '';
  if (!['OcTree', 'OcTreeStamped', 'ColorOcTree'].includes(kind))
    throw new InputError(
      `${file}: header: it is a "${kind}", and only OcTree, OcTreeStamped and ColorOcTree can be read`,
    );
  return reader.read(function readNode(corner: Vec3, size: number): void {
    const node = reader.take(kind === 'ColorOcTree' ? 8 : 5);
    const children = node[node.length - 1];
    if (children === 0) reader.fill(corner, size, !(node.readFloatLE() < 0));
    for (let child = 0; child < 8; child++)
      if ((children >> child) & 1) readNode(reader.cornerOf(corner, size, child), size / 2);
  });
}

/** Writes a map as an OctoMap `.bt` file, with uniform branches pruned. */
export function writeBt(tree: VoxelBlockMap, comments: string[] = []): Buffer {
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
    Buffer.from(
      `${OWN_BT_HEADER}${comments.map((text) => `# ${text}\n`).join('')}id OcTree\nsize ${nodes}\nres ${tree.resolution}\ndata\n`,
    ),
    Buffer.from(body),
  ]);
}
