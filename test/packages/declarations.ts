import { join } from 'node:path';
import ts from 'typescript5';
import { PACKAGES } from './manifests.js';

const entryOf = (path) => join(path, 'dist/index.d.ts');
const program = ts.createProgram(
  PACKAGES.map(({ path }) => entryOf(path)),
  { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const original = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

/** A built package's exports, and the text of every declaration of its own that they lead to. */
export function publicApiOf(path) {
  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(entryOf(path))),
  );
  const statements = new Set();

  function reach(symbol) {
    for (const declaration of original(symbol).declarations ?? []) {
      const statement = ts.findAncestor(
        declaration,
        (node) => node.parent && ts.isSourceFile(node.parent),
      );
      if (!statement?.getSourceFile().fileName.startsWith(path) || statements.has(statement))
        continue;
      statements.add(statement);
      visit(statement);
    }
  }

  function visit(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) reach(symbol);
    ts.forEachChild(node, visit);
  }

  exported.forEach(reach);
  const texts = [...statements].map((node) =>
    printer
      .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
      .replace(/^(export )?(declare )?/, ''),
  );
  return {
    exports: exported
      .map((symbol) => ({
        name: symbol.name,
        target: original(symbol).name,
        documented: original(symbol).getDocumentationComment(checker).length > 0,
      }))
      .sort((a, b) => (a.name < b.name ? -1 : 1)),
    declarations: texts.sort(),
  };
}
