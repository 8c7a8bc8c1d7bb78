import type { LeafPicture } from '../../core/events/events.ts';

/** Numbers a vertex: x, y, z in cells, then the face's direction (0 to 5), the submap and the log-odds. */
export const VERTEX_SIZE = 6;

const cells = new Int32Array(16 ** 3);
const mask = new Int32Array(16 * 16);
const STRIDES = [1, 16, 256];

/**
 * A leaf's exposed faces, merged into rectangles, four vertices each. Cells from z = `top` up are left out, and
 * `step` (1, 2, 4 or 8) cells along each axis are drawn as one.
 */
export function meshLeaf({ key, boxes }: LeafPicture, step: number, top: number): Float32Array {
  const highest = Math.min(15, top - 1 - 16 * key[2]);
  cells.fill(0);
  for (let i = 0; i < boxes.length; i += 2) {
    const nibble = (n: number): number => (boxes[i] >> (4 * n)) & 15;
    const scaled = (value: number): number => Math.floor(value / step);
    if (nibble(2) > highest) continue;
    // Log-odds are rounded, so that neighbours more often merge.
    const tag = 1 + ((boxes[i + 1] << 7) | ((boxes[i] >> 24) & 0x70));
    for (let z = scaled(nibble(2)); z <= scaled(Math.min(nibble(5), highest)); z++)
      for (let y = scaled(nibble(1)); y <= scaled(nibble(4)); y++)
        cells.fill(tag, scaled(nibble(0)) + 16 * y + 256 * z, scaled(nibble(3)) + 1 + 16 * y + 256 * z);
  }
  const vertices: number[] = [];
  const size = 16 / step;
  for (let face = 0; face < 6; face++)
    for (let layer = 0; layer < size; layer++) {
      const axis = face >> 1;
      if (!findExposed(face, layer, size)) continue;
      mergeRectangles(size, (corners, tag) => {
        for (const [u, v] of face & 1 ? corners : corners.reverse()) {
          const point = [0, 0, 0];
          [point[axis], point[(axis + 1) % 3], point[(axis + 2) % 3]] = [layer + (face & 1), u, v];
          vertices.push(...point.map((value, n) => 16 * key[n] + step * value), face, (tag - 1) >> 7, (tag - 1) & 127);
        }
      });
    }
  return Float32Array.from(vertices);
}

/** Fills `mask` with the cells of one layer whose neighbour across `face` is empty. */
function findExposed(face: number, layer: number, size: number): boolean {
  const axis = face >> 1;
  const outward = face & 1 ? 1 : -1;
  const atEdge = layer + outward < 0 || layer + outward >= size;
  let any = 0;
  for (let v = 0; v < size; v++)
    for (let u = 0; u < size; u++) {
      const cell = layer * STRIDES[axis] + u * STRIDES[(axis + 1) % 3] + v * STRIDES[(axis + 2) % 3];
      any |= mask[u + 16 * v] = atEdge || cells[cell + outward * STRIDES[axis]] === 0 ? cells[cell] : 0;
    }
  return any !== 0;
}

function mergeRectangles(size: number, emit: (corners: number[][], tag: number) => void): void {
  for (let v = 0; v < size; v++)
    for (let u = 0; u < size; u++) {
      const tag = mask[u + 16 * v];
      if (tag === 0) continue;
      let [endU, endV] = [u + 1, v + 1];
      while (endU < size && mask[endU + 16 * v] === tag) endU++;
      while (endV < size && mask.subarray(u + 16 * endV, endU + 16 * endV).every((other) => other === tag)) endV++;
      for (let row = v; row < endV; row++) mask.fill(0, u + 16 * row, endU + 16 * row);
      emit(
        [
          [u, v],
          [endU, v],
          [endU, endV],
          [u, endV],
        ],
        tag,
      );
    }
}
