// Babel 7 publishes no types for this package. These are the parts that the plugin uses.
declare module '@babel/helper-module-transforms' {
  import type {NodePath, types as t} from '@babel/core';

  interface Source {
    name: string;
    loc: t.SourceLocation | null;
    imports: Map<string, string>;
    reexports: Map<string, string>;
    reexportNamespace: Set<string>;
    reexportAll: object | null;
  }

  interface Metadata {
    hasExports: boolean;
    local: Map<string, {names: string[]}>;
    source: Map<string, Source>;
  }

  export function rewriteModuleStatementsAndPrepareHeader(
    program: NodePath<t.Program>,
    options: {exportName: string; importInterop: 'none'},
  ): {meta: Metadata; headers: t.Statement[]};

  export function buildNamespaceInitStatements(meta: Metadata, source: Source): t.Statement[];
}
