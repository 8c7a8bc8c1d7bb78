// Runs in the browser: draws one map with the app's own layers, and as instanced cubes.
import { Deck } from '@deck.gl/core';
import { SimpleMeshLayer } from '@deck.gl/mesh-layers';
import { CubeGeometry } from '@luma.gl/engine';
import { cornersOfBox, framing, viewOf } from '../../renderer/scene/camera.ts';
import { detailStep, MapChunks } from '../../renderer/scene/map-chunks.ts';
import { chunkLayers } from '../../renderer/scene/map-layers.ts';
import { plainShading } from '../../renderer/scene/map-shading.ts';
import { PALETTES } from '../../renderer/scene/palette.ts';
import { sectionsAlong } from '../../renderer/scene/section.ts';

const [WIDTH, HEIGHT] = [1050, 620];

window.frameTimes = async ({ leaves, resolution, centres, bounds, frames }) => {
  const camera = framing(cornersOfBox(bounds), 'orbit', WIDTH, HEIGHT);
  const meshes = (step) =>
    chunkLayers(
      `map${step}`,
      new MapChunks().update(leaves, step, sectionsAlong([camera.target], resolution, Infinity)),
      resolution,
      { offset: [0, 0, 0] },
      plainShading(PALETTES.dark.map, PALETTES.dark, bounds),
    );
  const cubes = new SimpleMeshLayer({
    id: 'cubes',
    data: centres,
    mesh: new CubeGeometry(),
    getPosition: (centre) => centre,
    sizeScale: resolution / 2,
    getColor: [50, 165, 220],
  });
  const step = detailStep(resolution, 2 ** camera.zoom);
  const results = [];
  for (const [way, layers] of [
    [`Searoom (${step} cells as one)`, meshes(step)],
    ['Searoom at full detail', meshes(1)],
    ['instanced cubes', [cubes]],
  ]) {
    let deck;
    const gl = await new Promise(
      (resolve) =>
        (deck = new Deck({
          width: WIDTH,
          height: HEIGHT,
          views: viewOf('orbit'),
          viewState: camera,
          layers,
          onAfterRender: (context) => resolve(context.gl),
        })),
    );
    const pixels = new Uint8Array(4 * WIDTH * HEIGHT);
    // Reading the pixels back waits for the frame to be finished.
    const taken = Array.from({ length: frames + 1 }, () => {
      const began = performance.now();
      deck.redraw('benchmark');
      gl.readPixels(0, 0, WIDTH, HEIGHT, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
      return performance.now() - began;
    });
    results.push({ way, taken: taken.slice(1), covered: pixels.filter((value, i) => i % 4 === 3 && value > 0).length });
    deck.finalize();
  }
  return results;
};
