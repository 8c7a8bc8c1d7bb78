import type { Object3D } from 'three';
import { InputError } from '../../mission/input-error.ts';
import { lazily } from '../lazily.ts';
import { decodeText } from '../text.ts';
import type { Shape } from './source.ts';
import { parseWith, Soup } from './three.ts';

const MOST_NODES = 100_000;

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
  for (const part of xml.querySelectorAll('library_images, library_effects, library_materials, bind_material'))
    part.remove();
  if (countNodes(xml) > MOST_NODES)
    throw new InputError(`${file}: its scene has more than the limit of ${MOST_NODES} nodes`);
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
    const { points, triangles } = new Soup(file).addScene(scene);
    return { points, triangles, metres, up: up === 'x' || up === 'z' ? up : 'y' };
  } finally {
    Reflect.set(globalThis, 'DOMParser', before);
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
