import { join } from 'node:path';
import ts from 'typescript';

const isPublic = ({ valueDeclaration: declared }) =>
  !declared || !(ts.getCombinedModifierFlags(declared) & ts.ModifierFlags.NonPublicAccessibilityModifier);

/**
 * What TypeScript finds in each of `modules`, given by path without `ending`. A value is listed as `name`, a type as
 * `type Name`, and a public member of a class or interface as `Name.member`.
 */
export function exportedNames(folder, modules, ending) {
  const files = modules.map((path) => join(folder, path + ending));
  const program = ts.createProgram(files, {
    target: ts.ScriptTarget.ESNext,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    types: [],
  });
  const checker = program.getTypeChecker();
  const namesOf = (exported) => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const type = checker.getDeclaredTypeOfSymbol(symbol);
    const members = type.isClassOrInterface() ? type.getProperties().filter(isPublic) : [];
    return [
      symbol.flags & ts.SymbolFlags.Value ? exported.name : `type ${exported.name}`,
      ...members.filter(({ name }) => !name.startsWith('__')).map(({ name }) => `${exported.name}.${name}`),
    ];
  };
  return Object.fromEntries(
    modules.map((path, i) => {
      const file = program.getSourceFile(files[i]);
      const module = file && checker.getSymbolAtLocation(file);
      return [path, module ? checker.getExportsOfModule(module).flatMap(namesOf) : []];
    }),
  );
}
