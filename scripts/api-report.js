// Writes docs/api-report.md: every export with the types that it reaches, and every command and flag.
// `--print` only prints it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import { COMMANDS, createProgram } from '../dist/src/cli/program.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = Object.entries(exports)
  .filter(([, target]) => target.types)
  .map(([path, { types }]) => [`metamine${path.slice(1)}`, join(root, types)]);

const program = ts.createProgram(
  entries.map(([, file]) => file),
  { module: ts.ModuleKind.NodeNext, types: [], noLib: true },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const resolved = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

/** The top-level statements of this package that declare a symbol. */
function statementsOf(symbol) {
  return (symbol.declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter(
      ({ parent }) =>
        parent && ts.isSourceFile(parent) && parent.fileName.startsWith(join(root, 'dist')),
    );
}

const declarations = new Map();

function reach(symbol) {
  if (declarations.has(symbol)) return;
  const statements = statementsOf(symbol);
  if (statements.length === 0) return;
  const texts = statements.map((node) =>
    printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()),
  );
  declarations.set(
    symbol,
    texts
      .join('\n')
      .replace(/^export /gm, '')
      .replace(/^\s*#private;\n/gm, ''),
  );
  const visit = (node) => {
    const named = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (named) reach(resolved(named));
    ts.forEachChild(node, visit);
  };
  statements.forEach(visit);
}

const sections = entries.map(([name, file]) => {
  const exported = checker.getExportsOfModule(
    checker.getSymbolAtLocation(program.getSourceFile(file)),
  );
  exported.map(resolved).forEach(reach);
  return `## \`${name}\`\n\n${exported
    .map((symbol) => `\`${symbol.name}\``)
    .sort()
    .join(', ')}`;
});

function usagesOf(command, above = '') {
  const name = `${above}${command.name()}`;
  const args = command.registeredArguments.map((arg) => {
    const text = `${arg.name()}${arg.variadic ? '...' : ''}`;
    return arg.required ? `<${text}>` : `[${text}]`;
  });
  const own = [name, ...args, ...command.options.map(({ flags }) => `[${flags}]`)].join(' ');
  return [own, ...command.commands.flatMap((sub) => usagesOf(sub, `${name} `))];
}

const sorted = [...declarations].sort(([a], [b]) => a.name.localeCompare(b.name, 'en'));
const report = [
  '# API report',
  'All that a release promises to keep working. `npm run api-report` writes this page. A line may be\nadded or widened, and never removed or narrowed.',
  `## Commands\n\n\`\`\`text\n${usagesOf(await createProgram(Object.keys(COMMANDS))).join('\n')}\n\`\`\``,
  ...sections,
  `## Declarations\n\nThose not listed above cannot be imported, but are reached through what can.\n\n\`\`\`ts\n${sorted.map(([, text]) => text).join('\n')}\n\`\`\``,
].join('\n\n');

const file = join(root, 'docs/api-report.md');
const text = await format(report, { ...(await resolveConfig(file)), filepath: file });
if (process.argv.includes('--print')) process.stdout.write(text);
else writeFileSync(file, text);
