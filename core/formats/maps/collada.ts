import type { Matrix4, Vector3 } from 'three';
import { InputError } from '../../mission/input-error.ts';
import type { Account } from '../account.ts';
import { lazily } from '../lazily.ts';
import { childrenOf, nameOf, parseXml, within, type Element } from '../plans/xml.ts';
import type { Shape } from './source.ts';
import { linesLeftOut, TriangleSoup } from './three.ts';

const MAX_NODES = 100_000;
/** Each polygon may be an element of its own. */
const MAX_ELEMENTS = 2_000_000;
const FACES = ['triangles', 'polylist', 'polygons', 'trifans', 'tristrips'];

/** The surfaces of a Collada scene, as they stand before any animation. */
export function readCollada(bytes: Buffer, file: string, { warn }: Account): Shape {
  const root = parseXml(bytes, file, ['collada'], MAX_ELEMENTS);
  if (within(root, ['lines', 'linestrips']).length > 0) warn?.(linesLeftOut(file));
  const [asset] = childrenOf(root, 'asset');
  const up = asset && childrenOf(asset, 'up_axis')[0]?.textContent?.trim()[0]?.toLowerCase();
  const metres = Number(asset && childrenOf(asset, 'unit')[0]?.getAttribute('meter')) || 1;
  const { points, triangles } = new Scene(root, file).soup;
  return { points, triangles, metres, up: up === 'x' || up === 'z' ? up : 'y' };
}

class Scene {
  readonly soup: TriangleSoup;
  private readonly file: string;
  private readonly three = lazily('three/src/math/Matrix4.js') as { Matrix4: typeof Matrix4 };
  /** By kind and id, since some programs give a node the id of its geometry. */
  private readonly named = new Map<string, Element>();
  private readonly meshes = new Map<Element, { points: number[]; triangles: number[] }>();

  constructor(root: Element, file: string) {
    this.file = file;
    this.soup = new TriangleSoup(file);
    for (const kind of ['visual_scene', 'node', 'geometry', 'controller', 'source'])
      for (const element of root.getElementsByTagNameNS('*', kind))
        this.named.set(`${kind}#${element.getAttribute('id')}`, element);
    const [shown] = within(root, ['instance_visual_scene']);
    const scene = shown ? this.find('visual_scene', shown) : within(root, ['visual_scene'])[0];
    if (!scene) throw new InputError(`${file}: it has no <visual_scene>`);
    // Nodes that instance each other can stand for billions, so they are counted before any mesh is placed.
    const placed = [{ node: scene, place: new this.three.Matrix4() }];
    for (const { node, place } of placed)
      for (const child of childrenOf(node)) {
        const kind = nameOf(child);
        if (kind === 'node' || kind === 'instance_node')
          placed.push({ node: kind === 'node' ? child : this.find('node', child), place: place.clone() });
        else if (['matrix', 'translate', 'rotate', 'scale'].includes(kind)) place.multiply(this.transformOf(child));
        if (placed.length > MAX_NODES)
          throw new InputError(`${file}: its scene has more than the limit of ${MAX_NODES} nodes`);
      }
    for (const { node, place } of placed)
      for (const child of childrenOf(node))
        if (nameOf(child) === 'instance_geometry') this.add(this.find('geometry', child), place);
        else if (nameOf(child) === 'instance_controller') this.addSkin(this.find('controller', child), place);
  }

  private find(kind: string, referrer: Element, attribute: string = 'url'): Element {
    const name = referrer.getAttribute(attribute) ?? '';
    const found = this.named.get(`${kind}#${name.replace(/^#/, '')}`);
    if (!found) throw this.fault(referrer, `there is no <${kind}> "${name.slice(0, 60)}"`);
    return found;
  }

  private fault(element: Element, cause: string): InputError {
    return new InputError(`${this.file}: line ${element.lineNumber}: ${cause}`);
  }

  private transformOf(element: Element): Matrix4 {
    const { Matrix4 } = this.three;
    const values = numbersIn(element);
    const [x, y, z, degrees] = values;
    const kind = nameOf(element);
    const wanted = { translate: 3, scale: 3, rotate: 4 }[kind] ?? 16;
    if (values.length !== wanted || !values.every(Number.isFinite))
      throw this.fault(element, `<${kind}> must hold ${wanted} numbers`);
    if (kind === 'translate') return new Matrix4().makeTranslation(x, y, z);
    if (kind === 'scale') return new Matrix4().makeScale(x, y, z);
    if (kind !== 'rotate') return new Matrix4().fromArray(values).transpose();
    const length = Math.hypot(x, y, z) || 1;
    const axis = { x: x / length, y: y / length, z: z / length } as Vector3;
    return new Matrix4().makeRotationAxis(axis, (degrees * Math.PI) / 180);
  }

  /** A skin may be laid on a morph, and that on a geometry. */
  private addSkin(controller: Element, place: Matrix4): void {
    const [bound] = within(controller, ['bind_shape_matrix']);
    const partOf = (whole: Element): Element => within(whole, ['skin', 'morph'])[0] ?? whole;
    const morph = this.named.get(`controller${partOf(controller).getAttribute('source')}`);
    const geometry = this.find('geometry', partOf(morph ?? controller), 'source');
    this.add(geometry, bound ? place.clone().multiply(this.transformOf(bound)) : place);
  }

  private add(geometry: Element, place: Matrix4): void {
    const [mesh] = childrenOf(geometry, 'mesh');
    if (!mesh) return;
    if (!this.meshes.has(mesh)) {
      const points = this.pointsOf(mesh);
      const triangles = within(mesh, FACES).flatMap((faces) => this.trianglesOf(faces, points.length / 3));
      this.meshes.set(mesh, { points, triangles });
    }
    const { points, triangles } = this.meshes.get(mesh)!;
    if (triangles.length > 0) this.soup.add(points, triangles, place);
  }

  private pointsOf(mesh: Element): number[] {
    const source = this.find('source', this.inputOf(childrenOf(mesh, 'vertices')[0] ?? mesh, 'POSITION'), 'source');
    const [accessor] = within(source, ['accessor']);
    const stride = accessor ? this.countIn(accessor, 'stride', 3) : 3;
    return numbersIn(childrenOf(source, 'float_array')[0]).filter((_, i) => i % stride < 3);
  }

  /** A polygon is cut into a fan, which may cover more than it does but never less. */
  private trianglesOf(faces: Element, vertices: number): number[] {
    const width = 1 + Math.max(...childrenOf(faces, 'input').map((input) => this.countIn(input, 'offset', 0)));
    const offset = this.countIn(this.inputOf(faces, 'VERTEX'), 'offset', 0);
    const lists = within(faces, ['p']).map((list) => numbersIn(list).filter((_, i) => i % width === offset));
    const kind = nameOf(faces);
    const all = lists.flat();
    const stray = all.find((index) => !(Number.isInteger(index) && index >= 0 && index < vertices));
    if (stray !== undefined) throw this.fault(faces, `it names vertex ${stray}, and there are ${vertices}`);
    if (kind === 'triangles' && all.length < 3 * Number(faces.getAttribute('count')))
      throw this.fault(faces, `it claims ${faces.getAttribute('count')} triangles, and has ${all.length} corners`);
    if (kind === 'triangles') return all;
    const triangles: number[] = [];
    for (const corners of lists) {
      let first = 0;
      for (const count of kind === 'polylist' ? numbersIn(childrenOf(faces, 'vcount')[0]) : [corners.length]) {
        if (!(count >= 0 && first + count <= corners.length))
          throw this.fault(faces, `a polygon’s count of corners is ${count}, and ${corners.length - first} are left`);
        for (let i = first + 2; i < first + count; i++)
          triangles.push(corners[kind === 'tristrips' ? i - 2 : first], corners[i - 1], corners[i]);
        first += count;
      }
      if (first < corners.length)
        throw this.fault(faces, `<vcount> accounts for ${first} of its ${corners.length} corners`);
    }
    return triangles;
  }

  private inputOf(parent: Element, semantic: string): Element {
    const input = childrenOf(parent, 'input').find((each) => each.getAttribute('semantic') === semantic);
    if (!input) throw this.fault(parent, `<${nameOf(parent)}> has no ${semantic} input`);
    return input;
  }

  /** A whole number from `least` to 16, and `least` if it is not given. */
  private countIn(element: Element, attribute: string, least: number): number {
    const given = element.getAttribute(attribute) ?? String(least);
    if (/^\s*\d+\s*$/.test(given) && Number(given) >= least && Number(given) <= 16) return Number(given);
    throw this.fault(
      element,
      `${attribute} is "${given.slice(0, 20)}", and must be a whole number from ${least} to 16`,
    );
  }
}

function numbersIn(element: Element | undefined): number[] {
  return element?.textContent?.match(/\S+/g)?.map(Number) ?? [];
}
