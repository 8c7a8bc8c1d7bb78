import fc from 'fast-check';
import { zipSync } from 'fflate';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { signedDistanceToPolygon } from '../../core/autonomy/geometry/polygon.ts';
import { readMission } from '../../core/formats/mission-file.ts';
import { addAreas } from '../../core/formats/plans/add-areas.ts';
import { addArea } from '../../core/formats/plans/areas.ts';
import { readPlan } from '../../core/formats/plans/read-plan.ts';
import { zonesOf } from '../../core/formats/plans/route.ts';
import { writePlan } from '../../core/formats/plans/write-plan.ts';
import { toGeographic } from '../../core/mission/local-frame.ts';
import { vehicleOfProfile } from '../../core/mission/profiles.ts';
import { searoom } from '../support/cli.ts';
import { openWater, scratch, scratchFile, shared } from '../support/fixtures.ts';
import { GPX_ROUTE, KML_FENCE } from '../support/surveys.ts';

const ORIGIN = { lat: 60, lon: 5 };
const near = (values) => values.map((value) => expect.closeTo(value, 0));
const isAllowed = ({ keep_out }, x, y) => keep_out.every(({ polygon }) => signedDistanceToPolygon(x, y, polygon) > 0);
const onEarth = (place) => Object.values(toGeographic(place, ORIGIN));
const square = (x, y, half) => [-1, 1, 1, -1].map((u, i) => [x + u * half, y + (i < 2 ? -half : half)]);

function open(file, options) {
  const notes = [];
  const mission = readPlan(file, { warn: (text) => notes.push(text), ...options });
  const places = mission.goals.map(({ position }) => position);
  return { ...mission, notes: notes.join('\n'), places, heights: places.map((place) => place[2]) };
}
const read = (name, content, options) =>
  open(scratchFile(name, typeof content === 'string' || content.length ? content : JSON.stringify(content)), options);

describe('areas', () => {
  const ring = (...args) => square(...args).map((corner) => onEarth(corner).reverse());
  const geoJson = (...features) => ({
    type: 'FeatureCollection',
    features: [[{ type: 'Point', coordinates: [5, 60] }], ...features].map(([geometry, role]) => ({
      geometry,
      properties: { role },
    })),
  });

  test('a point is allowed just if it lies in a part of a fence and in none of its holes, or the reverse for a zone', () => {
    const parts = fc.uniqueArray(fc.record({ slot: fc.nat(8), holes: fc.subarray([-4, 0, 4]), flip: fc.boolean() }), {
      minLength: 1,
      selector: ({ slot }) => slot,
    });
    const place = fc.integer({ min: -90, max: 490 }).map((tenths) => tenths / 10 + 0.05);
    fc.assert(
      fc.property(
        parts,
        fc.boolean(),
        fc.array(fc.tuple(place, place), { minLength: 30 }),
        (drawn, isFence, points) => {
          const shapes = drawn.map(({ slot, holes, flip }) => {
            const [x, y] = [20 * (slot % 3), 20 * Math.floor(slot / 3)];
            return [[x, y, 8], ...holes.map((dx) => [x + dx, y + (flip ? dx : 0), 1])].map((box) => ({ box, flip }));
          });
          const areas = { fences: [], keepOut: [] };
          const rings = shapes.map((part) =>
            part.map(({ box, flip }) => (flip ? square(...box).reverse() : square(...box))),
          );
          addArea(areas, rings, isFence, 'a');
          const keep_out = zonesOf(areas, { min: [-10, -10, 0], max: [50, 50, 0] }, 'a');
          for (const [x, y] of points) {
            const holds = ({ box: [cx, cy, half] }) => Math.max(Math.abs(x - cx), Math.abs(y - cy)) < half;
            const isIn = shapes.some(([outline, ...holes]) => holds(outline) && !holes.some(holds));
            expect(isAllowed({ keep_out }, x, y)).toBe(isIn === isFence);
          }
        },
      ),
      { seed: 1, numRuns: 60 },
    );
  });

  test('GeoJSON keeps every part and hole, within a collection too', () => {
    const lakes = { type: 'MultiPolygon', coordinates: [[ring(0, 0, 50), ring(20, 0, 5)], [ring(200, 0, 20)]] };
    const mission = read('a.geojson', geoJson([{ type: 'GeometryCollection', geometries: [lakes] }, 'Geofence']));
    expect([0, 20, 100, 200].map((x) => isAllowed(mission, x, 1))).toEqual([true, false, false, true]);
  });

  test.for([
    ['a.geojson', geoJson([null, 'fence']), 'has no outline'],
    [
      'a.geojson',
      geoJson([{ type: 'Polygon', coordinates: [ring(0, 0, 9), ring(3, 0, 1).slice(0, 2)] }, 'fence']),
      'needs three corners',
    ],
    ['a.geojson', geoJson([{ type: 'Point', coordinates: [5, 60] }, 'keep-out']), 'only if it has a radius'],
    ['a.poly', '6O.1 5.2\n60 5\n60 5.1\n60.1 5', 'line 1: "6O.1 5.2" is not a position'],
    ['a.poly', '60 5\n60 5.1\n60.1 5\n6O 5O', 'line 4: "6O 5O" is not a position'],
    ['a.poly', '60 5\n60 5.1\n62 5.1\n62 5', 'it reaches 223 km from its origin'],
    ['a.poly', '60.1 5.2\n'.repeat(60_000), '500 kB at most'],
    ['a.kml', KML_FENCE.slice(0, -80), 'not valid XML'],
    ['a.kml', KML_FENCE.replace('5.0012,', '5.0O12,'), 'line 8: "5.0O12,59.9999" is not longitude'],
    ['a.kml', KML_FENCE.replace('<Folder>', '<Folder><NetworkLink/>'), 'links to another file'],
    ['a.kmz', zipSync({ 'doc.kml': new Uint8Array(17 * 2 ** 20) }, { level: 1 }), 'past the limit'],
    ['a.txt', 'QGC WPL 110\n0 0 0 5001 4 0 0 0 60 5 0 1\n1 0 0 5001 4 0 0 0 60 6 0 1', 'claims 4 corners'],
  ])('%s does not import without an area that it cannot keep (%#)', ([name, content, cause]) => {
    expect(() => read(name, content)).toThrow(cause);
  });

  test.for([
    ['a.kml', KML_FENCE, -3, /by its name/],
    ['a.kmz', zipSync({ 'doc.kml': Buffer.from(KML_FENCE), 'logo.png': new Uint8Array(1) }), -3, /logo\.png/],
    ['a.gpx', GPX_ROUTE, -2, /left out 1 waypoint/],
  ])('%s gives its route, its names and its island', ([name, content, z, said]) => {
    const mission = read(name, content);
    expect([mission.places, mission.goals[1].name]).toEqual([[near([0, 0, -2]), near([111.6, 0, z])], 'Pier']);
    expect([isAllowed(mission, 56, 0), isAllowed(mission, 56, 40), mission.notes]).toEqual([
      false,
      true,
      expect.stringMatching(said),
    ]);
  });

  test('a zone is found by its name, its folder’s name, or in another file of a KMZ', () => {
    const named = (name, geometry, radius) => ({
      type: 'FeatureCollection',
      features: [...geoJson().features, { geometry, properties: { name, radius } }],
    });
    const zone = `<kml><Folder><name>No-fly zones</name><Placemark><LinearRing><coordinates>${ring(20, 0, 5).join(' ')}</coordinates></LinearRing></Placemark></Folder></kml>`;
    const linking = KML_FENCE.replace(
      '<Folder>',
      '<Folder><NetworkLink><Link><href>more/a.kml</href></Link></NetworkLink>',
    );
    const missions = [
      read('a.geojson', named('Keep-out', { type: 'LineString', coordinates: ring(20, 0, 5) })),
      read('a.geojson', named('No-go buoy', { type: 'Point', coordinates: onEarth([20, 0]).reverse() }, 5)),
      read('a.kmz', zipSync({ 'doc.kml': Buffer.from(linking), 'more/a.kml': Buffer.from(zone) })),
    ];
    for (const mission of missions) expect([20, 30].map((x) => isAllowed(mission, x, 0))).toEqual([false, true]);
    const route = read('a.geojson', named('Fence inspection', { type: 'LineString', coordinates: ring(20, 0, 5) }));
    expect([route.goals.length, route.notes]).toEqual([5, expect.stringContaining('its name suggests a fence')]);
  });

  const corners = square(10, 0, 15).map((corner) => onEarth(corner).join(' '));
  const FENCES = {
    'a.poly': `#saved by a planner\n${[...corners, corners[0]].join('\n')}`,
    'a.fen': `60 5\n${[...corners, corners[0]].join('\n')}`,
    'a.txt': `QGC WPL 110\n${corners.map((corner, i) => `${i} 0 0 5001 4 0 0 0 ${corner} 0 1`).join('\n')}`,
    'a.json': JSON.stringify({ type: 'Polygon', coordinates: [ring(10, 0, 15)] }),
  };
  test.for(Object.keys(FENCES))('the fence of %s is added to a mission, or makes one', (name) => {
    const [file, notes] = [scratchFile(name, FENCES[name]), []];
    const mission = addAreas(openWater({ origin: ORIGIN }), file, { warn: (text) => notes.push(text) });
    const places = [
      [24, 14],
      [-4, -14],
      [26, 0],
      [0, 16],
    ];
    expect(places.map((place) => isAllowed(mission, ...place))).toEqual([true, true, false, false]);
    expect(notes.join()).toContain('goals[0].position: lies in a keep-out zone');
    const alone = open(file);
    expect([isAllowed(alone, ...alone.start.position), alone.bounds.max[0] - alone.bounds.min[0]]).toEqual([
      true,
      expect.closeTo(30),
    ]);
  });

  test('a geofence comes back from a .plan as it went, with no zone round it', () => {
    const mission = openWater({ origin: ORIGIN });
    const { bounds, keep_out } = read('a.plan', writePlan(mission, 'a.plan').text);
    expect([bounds, keep_out]).toEqual([{ min: near(mission.bounds.min), max: near(mission.bounds.max) }, []]);
  });

  test('the command line adds a zone to a mission file, tells what it used, and replaces nothing unasked', () => {
    const [db, out] = ['a.db', 'out.yaml'].map((name) => join(scratch(), name));
    const into = scratchFile('m.yaml', openWater({ origin: ORIGIN, start: { position: [-8, 0, -2] } }));
    const args = [
      'import',
      scratchFile('a.poly', FENCES['a.poly']),
      '--into',
      into,
      '--areas',
      'keep-out',
      '--out',
      out,
      '--db',
      db,
    ];
    expect(searoom(...args)).toMatchObject({ status: 0, stderr: expect.stringContaining('used 1 keep-out zone') });
    expect(isAllowed(readMission(out), 10, 0)).toBe(false);
    expect(searoom(...args)).toMatchObject({ status: 2, stderr: expect.stringContaining('--force') });
  });
});

describe('heights', () => {
  const item = (altitude, frame = 3) => ({
    type: 'SimpleItem',
    command: 16,
    frame,
    params: [0, 0, 0, null, 60.001, 5, altitude],
  });
  const plan = (items, keys) =>
    read('a.plan', {
      fileType: 'Plan',
      version: 1,
      mission: { firmwareType: 3, vehicleType: 2, plannedHomePosition: [60, 5, 10], items, ...keys },
    });
  const wpl = (version, ...rows) =>
    `QGC WPL ${version}\n${rows.map(([frame, z], i) => `${i} 0 ${frame} 16 0 0 0 0 60.00${i} 5 ${z} 1`).join('\n')}`;

  test('0 keeps the present height for ArduPilot, and none does for anyone', () => {
    const items = [item(30), item(0), item(20), item(null)];
    expect([plan(items).heights, plan(items, { firmwareType: 12 }).heights]).toEqual([
      [30, 30, 20, 20],
      [30, 0, 20, 20],
    ]);
  });

  test.for(['a.plan', 'a.waypoints'])('so a return to the surface is written to %s as not quite 0', (name) => {
    const goals = [-3, 0].map((z, i) => ({ position: [10 * i, 0, z], radius: 1 }));
    const { text } = writePlan(openWater({ origin: ORIGIN, goals, vehicle: { profile: 'rov' } }), name);
    expect(read(name, text.replace('"Searoom"', '"QGroundControl"')).heights).toEqual([-3, -0.01]);
  });

  test('a boat or a rover ignores altitude, in any format', () => {
    const vehicle = vehicleOfProfile('blueboat');
    const all = [
      plan([item(50)], { vehicleType: 10 }),
      read('a.txt', wpl(110, [0, 9], [3, 100]), { vehicle }),
      read('a.csv', 'x,y,z\n1,2,7', { vehicle }),
    ];
    for (const { heights, notes } of all) expect([heights, notes]).toEqual([[0], expect.stringContaining('ignores')]);
  });

  test('a height above the seabed is never taken for one above the surface', () => {
    const { goals, heights } = plan([{ ...item(10, 10), AMSLAltAboveTerrain: 10 }], { vehicleType: 12 });
    expect([goals[0].altitude, heights[0] <= 0]).toEqual([10, true]);
    expect(() => read('a.txt', wpl(110, [0, 0], [3, -5], [10, 10]))).toThrow(/line 4: .*seabed/);
    expect(() => read('a.kml', KML_FENCE.replace('absolute', 'relativeToSeaFloor'))).toThrow('seabed');
  });

  test('a null depth keeps the one before, and a null home matters only above sea level', () => {
    const features = [4, null].map((depth, i) => ({
      geometry: { type: 'Point', coordinates: [5, 60 + i / 1e3] },
      properties: { depth },
    }));
    for (const { heights, notes } of [
      read('a.geojson', { type: 'FeatureCollection', features }),
      read('a.csv', 'x,y,depth\n0,0,4\n9,9,null'),
    ])
      expect([heights, notes]).toEqual([[-4, -4], expect.stringContaining('goal 2: it has no height')]);
    const plannedHomePosition = [60, 5, null];
    expect(plan([item(20)], { plannedHomePosition }).heights).toEqual([20]);
    expect(() => plan([item(20, 0)], { plannedHomePosition })).toThrow("home's is not given");
  });

  test('home is no goal, whatever its frame, and version 120 need not have one', () => {
    const lists = [wpl(110, [3, 0], [3, 20]), wpl(120, [0, 12], [3, 20]), wpl(120, [3, 20])];
    expect(lists.map((text) => read('a.waypoints', text).heights)).toEqual([[20], [20], [20]]);
    expect(plan([{ ...item(10, 0), params: [0, 0, 0, 0, 60, 5, 10] }, item(20)]).heights).toEqual([20]);
  });

  test('patterns that were saved without waypoints are laid from their settings, or named', () => {
    const [polygon, type] = [square(50, 0, 10).map(onEarth), 'ComplexItem'];
    const scan = {
      type,
      complexItemType: 'StructureScan',
      polygon,
      Layers: 2,
      StructureHeight: 20,
      CameraCalc: { DistanceToSurface: 5 },
    };
    const { places, heights } = plan([scan]);
    expect([heights, places[2]]).toEqual([[...Array(5).fill(15), ...Array(5).fill(5)], near([65, 15, 15])]);
    const style = { CameraCalc: { AdjustedFootprintSide: 5, DistanceToSurface: 30 } };
    const survey = plan([{ type, complexItemType: 'survey', polygon, angle: 0, TransectStyleComplexItem: style }]);
    expect([survey.heights, survey.surveys.length]).toEqual([Array(8).fill(30), 1]);
    expect(() => plan([{ ...scan, CameraCalc: {} }])).toThrow('item 1: left out a structure scan');
  });
});

describe('coordinates', () => {
  test.for([
    'lat,lon\n-42.88,-70.5',
    'lat,lon\n-42.88,289.5',
    'lat,lon\n42.88-,70.5-',
    'lat,lon\n42.88 S,70.5w',
    'lat,N/S,lon,E/W\n42.88,S,70.5,W',
    'lat,lon,lat_hem,lon_hem\n42.88,70.5,S,W',
    'Latitude (°S),Longitude (°W)\n42.88,70.5',
    '42.88,S,70.5,W',
  ])('%j is one place', (text) => {
    expect(read('a.csv', text).origin).toEqual({ lat: -42.88, lon: -70.5 });
  });

  test('longitudes up to 360 are read in every plan', () => {
    const files = {
      'a.geojson': '{"type":"Point","coordinates":[289.5,1]}',
      'a.kml': '<kml><Placemark><Point><coordinates>289.5,1</coordinates></Point></Placemark></kml>',
      'a.gpx': '<gpx><wpt lat="1" lon="289.5"/></gpx>',
      'a.txt': 'QGC WPL 120\n0 0 3 16 0 0 0 0 1 289.5 5 1',
    };
    for (const [name, text] of Object.entries(files)) expect(read(name, text).origin.lon).toBe(-70.5);
  });

  test('projected goals keep their shape, and with a coordinate system their place', () => {
    const text = 'easting,northing,speed\n500000 E,4982950.4 N,1\n500100 E,4982950.4 N,1';
    expect(read('a.csv', text)).toMatchObject({
      places: [
        [0, 0, 0],
        [100, 0, 0],
      ],
      notes: expect.stringMatching(/columns speed[^]*projected/),
    });
    // On its meridian, UTM's scale is 0.9996.
    expect(read('a.csv', text, { crs: 'utm 31n' })).toMatchObject({
      origin: { lat: expect.closeTo(45, 6), lon: expect.closeTo(3, 6) },
      places: [
        [0, 0, 0],
        [expect.closeTo(100.04, 2), expect.closeTo(0, 2), 0],
      ],
    });
    // The Ordnance Survey's worked example, at Caister, which lies 130 m from where the same numbers fall on WGS 84.
    expect(read('a.csv', 'x,y\n651409.804,313177.450', { crs: '27700' }).origin).toEqual({
      lat: expect.closeTo(52.658008, 4),
      lon: expect.closeTo(1.716074, 4),
    });
    // Long Island's state plane counts in feet. The place is PROJ's.
    expect(read('a.csv', 'x,y\n988000,190000', { crs: 'EPSG:2263' }).origin).toEqual({
      lat: expect.closeTo(40.688182, 5),
      lon: expect.closeTo(-73.986478, 5),
    });
    for (const crs of ['26711', '28407', '2100', '3405'])
      expect(() => read('a.csv', text, { crs })).toThrow('may lie hundreds of metres out');
    for (const crs of ['99999', '2050', '6843', '5641'])
      expect(() => read('a.csv', text, { crs })).toThrow('not a coordinate system that is known');
  });
});

test('the acceptance plans give their right values', (context) => {
  const plan = (name) => open(shared(context, `data/faults/${name}`));
  expect(isAllowed(plan('lake-with-island.geojson'), 40, 0)).toBe(false);
  expect(plan('alt-zero.waypoints').heights).toEqual([30, 30, 30, 30]);
  expect(plan('boat-default-altitude.plan').heights).toEqual([0, 0, 0]);
  expect(plan('lon360.csv').places.at(-1)).toEqual(near([-50, -60, -3]));
  const names = ['goals-utm.csv', 'null-home-altitude.plan', 'v120.waypoints', 'structure-scan.plan', 'route.kml'];
  expect([...names.map((name) => plan(name).goals.length), plan('area.poly').keep_out.length]).toEqual([
    2, 1, 3, 14, 2, 1,
  ]);
});
