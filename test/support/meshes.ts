/** The corners of a box, and its twelve triangles. */
export function boxMesh(min, max) {
  const corners = Array.from({ length: 8 }, (_, i) => [0, 1, 2].map((axis) => ((i >> axis) & 1 ? max : min)[axis]));
  const quads = [
    [0, 1, 3, 2],
    [4, 5, 7, 6],
    [0, 1, 5, 4],
    [2, 3, 7, 6],
    [0, 2, 6, 4],
    [1, 3, 7, 5],
  ];
  return {
    corners,
    faces: quads.flatMap(([a, b, c, d]) => [
      [a, b, c],
      [a, c, d],
    ]),
  };
}

const floats = (values) => Buffer.from(Float32Array.from(values.flat(2)).buffer);

/** For each ending, a file of that mesh as it is given. */
export const MESH_FILES = {
  obj: ({ corners, faces }) =>
    [...corners.map((c) => `v ${c.join(' ')}`), ...faces.map((f) => `f ${f.map((i) => i + 1).join(' ')}`)].join('\r\n'),
  stl: ({ corners, faces }) =>
    `solid box\n${faces.map((f) => `facet normal 0 0 0\nouter loop\n${f.map((i) => `vertex ${corners[i].join(' ')}\n`).join('')}endloop\nendfacet\n`).join('')}endsolid box\n`,
  'binary.stl': ({ corners, faces }) =>
    Buffer.concat([
      Buffer.from('solid, though binary'.padEnd(80)),
      Buffer.of(faces.length, 0, 0, 0),
      ...faces.flatMap((f) => [floats([[0, 0, 0], ...f.map((i) => corners[i])]), Buffer.alloc(2)]),
    ]),
  ply: ({ corners, faces }) =>
    `ply\nformat ascii 1.0\nelement vertex 8\nproperty float x\nproperty float y\nproperty float z\nelement face 12\nproperty list uchar int vertex_indices\nend_header\n${[...corners, ...faces.map((f) => [3, ...f])].map((row) => row.join(' ')).join('\n')}\n`,
  gltf: (mesh, node = {}) =>
    JSON.stringify({
      ...gltfOf(node),
      buffers: [{ uri: `data:application/octet-stream;base64,${bufferOf(mesh).toString('base64')}` }],
    }),
  glb(mesh) {
    const [json, data] = [Buffer.from(JSON.stringify({ ...gltfOf({}), buffers: [{}] }).padEnd(1000)), bufferOf(mesh)];
    const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
    return Buffer.concat([
      Buffer.from('glTF'),
      words(2, 1028 + data.length, 1000),
      Buffer.from('JSON'),
      json,
      words(data.length),
      Buffer.from('BIN\0'),
      data,
    ]);
  },
  dae: ({ corners, faces }, asset = '<up_axis>Z_UP</up_axis>', nodes = '') => `<?xml version="1.0"?>
<COLLADA version="1.4.1"><asset>${asset}</asset><library_geometries><geometry id="g"><mesh>
<source id="p"><float_array id="a" count="24">${corners.flat().join(' ')}</float_array><technique_common><accessor source="#a" count="8" stride="3"/></technique_common></source>
<vertices id="v"><input semantic="POSITION" source="#p"/></vertices>
<triangles count="12"><input semantic="VERTEX" source="#v" offset="0"/><p>${faces.flat().join(' ')}</p></triangles></mesh></geometry></library_geometries>
<library_visual_scenes><visual_scene id="s"><node id="n"><instance_geometry url="#g"/></node>${nodes}</visual_scene></library_visual_scenes>
<scene><instance_visual_scene url="#s"/></scene></COLLADA>`,
};

const bufferOf = ({ corners, faces }) => Buffer.concat([floats(corners), Buffer.from(faces.flat())]);
const gltfOf = (node) => ({
  asset: { version: '2.0' },
  scenes: [{ nodes: [0] }],
  nodes: [{ children: [1], ...node }, { mesh: 0 }],
  meshes: [{ primitives: [{ attributes: { POSITION: 0 }, indices: 1 }] }],
  accessors: [
    { bufferView: 0, componentType: 5126, count: 8, type: 'VEC3' },
    { bufferView: 0, byteOffset: 96, componentType: 5121, count: 36, type: 'SCALAR' },
  ],
  bufferViews: [{ buffer: 0 }],
});
