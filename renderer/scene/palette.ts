import type { Theme } from '../stores/shell.ts';

export type Rgb = [number, number, number];

const DARK = {
  lead: [255, 60, 60],
  tree: [240, 70, 240],
  trajectory: [50, 225, 110],
  funnel: [255, 214, 40],
  track: [240, 245, 250],
  truth: [255, 170, 190],
  vehicle: [255, 125, 20],
  trim: [255, 255, 255],
  goal: [150, 220, 255],
  fence: [140, 165, 190],
  keepOut: [255, 120, 110],
  traffic: [215, 175, 255],
  map: [50, 165, 220],
  mapLow: [55, 115, 230],
  mapHigh: [175, 240, 240],
  blurred: [165, 125, 240],
  mostBlurred: [255, 140, 165],
  floor: [66, 66, 64],
  old: [120, 126, 132],
  prior: [145, 155, 215],
  world: [126, 146, 170],
  free: [70, 130, 150],
  beams: [120, 220, 235],
  riskSlice: [255, 110, 70],
  covered: [45, 200, 165],
  doubtful: [200, 215, 130],
  missed: [255, 95, 80],
  left: [95, 110, 128],
  grid: [30, 48, 65],
  text: [233, 240, 246],
  ground: [10, 21, 32],
  water: [13, 40, 62],
  surface: [35, 120, 175],
  land: [44, 52, 54],
} satisfies Record<string, Rgb>;

export type Palette = Record<keyof typeof DARK, Rgb>;

export const PALETTES: Record<Theme, Palette> = {
  dark: DARK,
  daylight: {
    lead: [215, 15, 15],
    tree: [200, 20, 200],
    trajectory: [0, 155, 60],
    funnel: [245, 185, 0],
    track: [15, 25, 35],
    truth: [170, 50, 100],
    vehicle: [235, 90, 0],
    trim: [30, 40, 50],
    goal: [0, 90, 170],
    fence: [60, 80, 100],
    keepOut: [185, 30, 30],
    traffic: [105, 45, 180],
    map: [25, 135, 205],
    mapLow: [55, 110, 225],
    mapHigh: [70, 200, 205],
    blurred: [140, 90, 220],
    mostBlurred: [235, 85, 130],
    floor: [214, 208, 196],
    old: [140, 145, 150],
    prior: [120, 130, 200],
    world: [128, 148, 172],
    free: [70, 170, 190],
    beams: [0, 135, 160],
    riskSlice: [225, 70, 20],
    covered: [20, 160, 120],
    doubtful: [190, 205, 100],
    missed: [215, 48, 30],
    left: [165, 177, 190],
    grid: [208, 217, 224],
    text: [11, 23, 33],
    ground: [238, 243, 246],
    water: [204, 229, 243],
    surface: [150, 205, 235],
    land: [232, 228, 214],
  },
};

export function faded([r, g, b]: Rgb, opacity: number): [number, number, number, number] {
  return [r, g, b, Math.round(255 * opacity)];
}

export function css(colour: Rgb): string {
  return `rgb(${colour.join(' ')})`;
}
