import { Layer, project32, type UpdateParameters } from '@deck.gl/core';
import { Geometry, Model } from '@luma.gl/engine';
import type { Vec3 } from '../../core/autonomy/geometry/vector.ts';
import { VERTEX_SIZE } from './mesher.ts';

/** The values of the shader's uniform block. Colours run from 0 to 1. */
export interface ChunkStyle {
  /** The world position of cell (0, 0, 0), then the cell's size. */
  placement: [...Vec3, number];
  /** A face's colour lies between these two. */
  near: [...Vec3, number];
  far: [...Vec3, number];
  /** How far toward `far`: this, dotted with (z, submap, log-odds, 1). */
  blend: [number, number, number, number];
}

const uniforms = {
  name: 'chunk',
  vs: `layout(std140) uniform chunkUniforms {
  vec4 placement;
  vec4 near;
  vec4 far;
  vec4 blend;
} chunk;`,
  uniformTypes: { placement: 'vec4<f32>', near: 'vec4<f32>', far: 'vec4<f32>', blend: 'vec4<f32>' },
} as const;

const vs = `#version 300 es
in vec3 corner;
in vec3 tags;
out vec4 colour;
const float LIGHT[6] = float[6](0.7, 0.78, 0.86, 0.62, 0.5, 1.0);
void main() {
  vec3 position = chunk.placement.xyz + chunk.placement.w * corner;
  gl_Position = project_position_to_clipspace(position, vec3(0.0), vec3(0.0));
  colour = mix(chunk.near, chunk.far, clamp(dot(chunk.blend, vec4(position.z, tags.yz, 1.0)), 0.0, 1.0));
  colour.rgb *= LIGHT[int(tags.x)];
}`;

const fs = `#version 300 es
precision mediump float;
in vec4 colour;
out vec4 fragColor;
void main() { fragColor = colour; }`;

/** Draws one chunk of a map. Colours come from uniforms, so ageing or recolouring the map meshes nothing. */
export class ChunkLayer extends Layer<{ vertices: Float32Array; style: ChunkStyle }> {
  static override layerName = 'ChunkLayer';
  static override defaultProps = { parameters: { cullMode: 'back' } };
  declare state: { model?: Model };

  override initializeState(): void {}

  override updateState({ props, oldProps }: UpdateParameters<this>): void {
    if (this.state.model && props.vertices === oldProps.vertices) return;
    const count = props.vertices.length / VERTEX_SIZE;
    const column = (first: number): Float32Array =>
      new Float32Array(3 * count).map((_, i) => props.vertices[Math.floor(i / 3) * VERTEX_SIZE + first + (i % 3)]);
    const indices = new Uint32Array(1.5 * count).map((_, i) => 4 * Math.floor(i / 6) + [0, 1, 2, 0, 2, 3][i % 6]);
    const attributes = { corner: { size: 3, value: column(0) }, tags: { size: 3, value: column(3) } };
    const old = this.state.model;
    this.state.model = new Model(this.context.device, {
      ...this.getShaders({ vs, fs, modules: [project32, uniforms] }),
      id: props.id,
      geometry: new Geometry({ topology: 'triangle-list', attributes, indices }),
      isInstanced: false,
    });
    // After the new one exists, so that their shared shader program is not compiled again.
    old?.destroy();
  }

  override draw(): void {
    this.state.model!.shaderInputs.setProps({ chunk: { ...this.props.style } });
    this.state.model!.draw(this.context.renderPass);
  }
}
