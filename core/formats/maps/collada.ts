import type { Object3D } from 'three';
import { InputError } from '../../mission/input-error.ts';
import { lazily } from '../lazily.ts';
import { decodeText } from '../text.ts';
import type { Shape } from './source.ts';
import { parseWith, TriangleSoup } from './three.ts';

const MAX_NODES = 100_000;

/** The little of the DOM that is used here. */
interface XmlNode {
  textContent: string;
  getAttribute(name: string): string | null;
  querySelector(selector: string): XmlNode | null;
  querySelectorAll(selector: string): XmlNode[];
  remove(): void;
}

export function readCollada(bytes: Buffer, file: string): Shape {
  const { DOMParser } = lazily('linkedom') as {
    DOMParser: new () => { parseFromString(text: string, type: string): XmlNode };
  };
  const text = decodeText(bytes);
  if (!/<\/COLLADA>\s*$/.test(text.slice(-1000)))
    throw new InputError(`${file}: it does not end with </COLLADA>; it is cut short, or is not Collada`);
  const xml = new DOMParser().parseFromString(text, 'text/xml');
  // Only shapes matter, and a texture would be fetched.
  for (const part of xml.querySelectorAll(
    'library_images, library_effects, library_materials, bind_material, library_animations, library_animation_clips',
  ))
    part.remove();
  if (countNodes(xml) > MAX_NODES)
    throw new InputError(`${file}: its scene has more than the limit of ${MAX_NODES} nodes`);
  checkCounts(xml, file);
  const before = Reflect.get(globalThis, 'DOMParser') as unknown;
  Reflect.set(
    globalThis,
    'DOMParser',
    class {
      parseFromString = (): XmlNode => xml;
    },
  );
  try {
    const { scene } = parseWith<{ scene: Object3D }>('ColladaLoader', text);
    // The loader applies the file's unit and axis. They are taken off again, so that the user can override them.
    const metres = scene.scale.x;
    scene.scale.setScalar(1);
    scene.rotation.set(0, 0, 0);
    const up = xml.querySelector('up_axis')?.textContent.trim()[0]?.toLowerCase();
    const { points, triangles } = new TriangleSoup(file).addScene(scene);
    return { points, triangles, metres, up: up === 'x' || up === 'z' ? up : 'y' };
  } finally {
    Reflect.set(globalThis, 'DOMParser', before);
  }
}

/** The loader loops as far as these say, whatever the file holds. */
function checkCounts(xml: XmlNode, file: string): void {
  const check = (what: string, given: string | null, least: number, most: number): number => {
    if (given === null || (/^\s*\d+\s*$/.test(given) && Number(given) >= least && Number(given) <= most))
      return Number(given);
    throw new InputError(
      `${file}: ${what} is "${given.slice(0, 20)}", and must be a whole number from ${least} to ${most}`,
    );
  };
  const wordsOf = (node: XmlNode | null): string[] => node?.textContent.match(/\S+/g) ?? [];
  for (const accessor of xml.querySelectorAll('accessor'))
    check('an accessor’s stride', accessor.getAttribute('stride'), 1, 16);
  for (const input of xml.querySelectorAll('input')) check('an input’s offset', input.getAttribute('offset'), 0, 16);
  for (const primitive of xml.querySelectorAll('triangles, polylist, polygons, lines, linestrips, vertex_weights')) {
    const indices = wordsOf(primitive.querySelector('p, v'));
    let left = indices.length;
    check('a primitive’s count', primitive.getAttribute('count'), 0, left + primitive.querySelectorAll('p').length);
    for (const corners of wordsOf(primitive.querySelector('vcount')))
      left -= check('a polygon’s count of corners', corners, 0, left);
    for (const index of indices) if (index !== '-1') check('an index', index, 0, 2 ** 31);
    if (!primitive.querySelector('input[offset]')) throw new InputError(`${file}: a primitive has no input`);
  }
}

/** With every instance expanded. Nodes that instance each other can stand for billions. */
function countNodes(xml: XmlNode): number {
  const nodes = new Map(xml.querySelectorAll('node[id]').map((node) => [`#${node.getAttribute('id')}`, node]));
  const counts = new Map<XmlNode, number>();
  const count = (node: XmlNode | undefined): number => {
    if (!node || counts.has(node)) return node ? counts.get(node)! : 0;
    counts.set(node, Infinity);
    const instances = node
      .querySelectorAll('instance_node')
      .map((each) => count(nodes.get(each.getAttribute('url') ?? '')));
    return counts
      .set(
        node,
        instances.reduce((a, b) => a + b, 1 + node.querySelectorAll('node').length),
      )
      .get(node)!;
  };
  return count(xml);
}
