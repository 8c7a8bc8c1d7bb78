/** What the app calls each option that a message may advise. */
const ON_SCREEN = {
  areas: 'the choice “Its areas are”',
  columns: 'the field “Columns” or “Its values are”',
  crs: 'the field “Coordinate system”',
  into: 'the choice “A fence or keep-out zones for this mission”',
  origin: 'an origin in Plan',
  'prior.file': 'the choice “Obstacles that the vehicle knows before launch”',
  profile: 'the choice “Vehicle”',
  resolution: 'the field “Cell size”',
  system: 'the field “System”',
  topic: 'the field “Pose topic”',
  unit: 'the choice “Unit”',
};

type OptionName = keyof typeof ON_SCREEN;

/**
 * Names an option in a note or an error, by its key in a mission file and in the library. A reader does not know who
 * called it, so each surface puts its own name in place of this with `withOptionNames`.
 */
export function option(name: OptionName): string {
  return `the option "${name}"`;
}

export function withOptionNames(text: string, names: Record<string, string>): string {
  return text.replace(/the option "([\w.]+)"/g, (plain, name: string) =>
    Object.hasOwn(names, name) ? names[name] : plain,
  );
}

export function inScreenWords(text: string): string {
  return withOptionNames(text, ON_SCREEN);
}
