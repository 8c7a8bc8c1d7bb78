import type { Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { FLOOR } from './mesher.ts';
import { QuadLayer, type Program } from './quad-layer.ts';
import { lightOn } from './surface.ts';

type Vec4 = [number, number, number, number];

/** Entries of `ChunkStyle.table`. */
export const TABLE_SIZE = 16;

/** The values of the shader's uniform block. Colours run from 0 to 1. */
export interface ChunkStyle {
  /** The world position of cell (0, 0, 0), then the cell's size. */
  placement: [...Vec3, number];
  /** The cosine and sine of the map's turn about that cell. */
  turn: Vec4;
  /** A face's place in `table`, from 0 to 1: this, dotted with (z, submap, log-odds, 1). */
  blend: Vec4;
  /** Each entry is a place on the ramp, from 0 to 1. */
  table: number[];
  /** The ramp's three colours. */
  low: Vec4;
  middle: Vec4;
  high: Vec4;
  /** A floor is mixed with this colour, by the share that its last number gives. */
  floorTint: Vec4;
  /** The colour of forgotten submaps, then the first submap that is not one. */
  forgotten: Vec4;
}

const NORMALS: Vec3[] = [[-1, 0, 0], [1, 0, 0], [0, -1, 0], [0, 1, 0], [0, 0, -1], [0, 0, 1], [0, 0, 1]]; // prettier-ignore

const PROGRAM: Program = {
  attributes: { corner: 3, tags: 3 },
  uniforms: {
    placement: 'vec4',
    turn: 'vec4',
    blend: 'vec4',
    table: 'mat4',
    low: 'vec4',
    middle: 'vec4',
    high: 'vec4',
    floorTint: 'vec4',
    forgotten: 'vec4',
  },
  vs: `#version 300 es
in vec3 corner;
in vec3 tags;
out vec3 colour;
out vec2 cell;
const float LIGHT[7] = float[7](${NORMALS.map((normal) => lightOn(normal).toFixed(3))});
float entry(int i) { return style.table[i >> 2][i & 3]; }
void main() {
  vec2 level = mat2(style.turn.x, style.turn.y, -style.turn.y, style.turn.x) * corner.xy;
  vec3 position = style.placement.xyz + style.placement.w * vec3(level, corner.z);
  gl_Position = style.matrix * vec4(position, 1.0);
  int face = int(tags.x);
  cell = face < 2 ? corner.yz : face < 4 ? corner.xz : corner.xy;
  float at = ${TABLE_SIZE - 1}.0 * clamp(dot(style.blend, vec4(position.z, tags.yz, 1.0)), 0.0, 0.9999);
  float ramp = 2.0 * mix(entry(int(at)), entry(int(at) + 1), fract(at));
  colour = mix(mix(style.low.rgb, style.middle.rgb, min(ramp, 1.0)), style.high.rgb, max(ramp - 1.0, 0.0));
  if (tags.y < style.forgotten.w) colour = style.forgotten.rgb;
  if (face == ${FLOOR}) colour = mix(colour, style.floorTint.rgb, style.floorTint.a);
  colour *= LIGHT[face];
}`,
  // The seams between cells are a pixel wide, and fade out as the cells shrink to a few pixels.
  fs: `#version 300 es
precision highp float;
in vec3 colour;
in vec2 cell;
out vec4 fragColor;
void main() {
  vec2 pixel = fwidth(cell);
  vec2 seam = clamp(1.0 - (0.5 - abs(fract(cell) - 0.5)) / (pixel + 1e-6), 0.0, 1.0) * clamp(1.3 - 4.0 * pixel, 0.0, 1.0);
  fragColor = vec4(colour * (1.0 - 0.3 * max(seam.x, seam.y)), 1.0);
}`,
};

/** Draws one chunk of a map. Colours come from uniforms, so ageing or recolouring the map meshes nothing. */
export class ChunkLayer extends QuadLayer<{ style: ChunkStyle }> {
  static override layerName = 'ChunkLayer';

  protected override get program(): Program {
    return PROGRAM;
  }

  protected override style(): object {
    return this.props.style;
  }
}
