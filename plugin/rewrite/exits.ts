// A generator costs far more than a call. So a function whose steps are all in branches starts in its ordinary body,
// and makes a generator of the rest of itself only when it takes such a branch.
//
//     a(); if (b) sh(c); d();  →  a(); if (b) return leave(function* () { sh(c); d(); }()); d();
import {types as t} from '@babel/core';
import type {Site} from '../analyse';
import {contains} from '../syntax';
import {placed, store} from '../build';
import {canStay} from './parameters';
import type {Plan} from './plan';

const MOST_EXITS = 3;

interface Fork {
  test: t.Expression;
  yes: t.Statement;
  no?: t.Statement | null;
}

interface Builders {
  /** The site that an expression of the waiting body stands for. */
  sites: Map<t.Node, Site>;
  temp: string;
  anyHolds(sites: Site[]): t.Expression;
  /** Leaves for a generator of these statements, which takes over these variables. */
  exit(waiting: t.Statement[], variables: string[]): t.Statement;
  /** Whether the ordinary statements stay behind an exit, for a function that is sent as text. */
  keepsAll: boolean;
}

export interface WithExits {
  body: t.Statement[];
  /** The calls that the ordinary body still makes. */
  direct: Site[];
}

/** The variables are handed over by value, so each must be declared before its use and be seen by no closure. */
export function mayLeaveEarly({frame, sites}: Plan): boolean {
  const {body} = frame.path.node as t.Function;
  const statements = t.isBlockStatement(body) ? body.body : [t.returnStatement(body)];
  if (!sites.some(isLikely) || !statements.some((statement) => forkOf(statement))) return false;
  const isHoisting = contains(body, (node) =>
    t.isVariableDeclaration(node) ? !['let', 'const'].includes(node.kind) : t.isFunctionDeclaration(node),
  );
  const bindings = Object.values(frame.path.scope.bindings);
  const assignsConstant = bindings.some(({kind, constant}) => ['const', 'local'].includes(kind) && !constant);
  return (
    !isHoisting && !assignsConstant && !frame.lexical.has('arguments') && !frame.lexical.has('super') && canStay(frame)
  );
}

const isSure = (site: Site): boolean => site.chance === 'sure';
const isLikely = (site: Site): boolean => site.chance !== 'possible';

/** Both lists have the same statements, before and after their calls were rewritten. */
export function addExits(ordinary: t.Statement[], waiting: t.Statement[], build: Builders): WithExits | undefined {
  const direct: Site[] = [];
  const variables: string[] = [];
  let [exits, hasClosure] = [0, false];

  function sitesIn(root: t.Node): Site[] {
    const found: Site[] = [];
    t.traverseFast(root, (node) => void (build.sites.has(node) && found.push(build.sites.get(node)!)));
    return found;
  }

  function exit(plain: t.Statement[], rest: t.Statement[]): t.Statement[] {
    exits++;
    return [build.exit(rest, variables), ...(build.keepsAll ? plain : [])];
  }

  function withExits(plain: t.Statement, twin: t.Statement, rest: t.Statement[], isBranch: boolean): t.Statement {
    const sites = sitesIn(twin);
    const fork = sites.some(isLikely) && forkOf(plain, build.temp);
    if (fork && !holdsFunction(fork.test)) {
      const twinFork = forkOf(twin, build.temp)!;
      direct.push(...sitesIn(twinFork.test));
      const [yes, no] = (['yes', 'no'] as const).map(
        (key) => fork[key] && withExits(fork[key], twinFork[key]!, rest, true),
      );
      return t.ifStatement(fork.test, yes!, no);
    }
    if (isBranch && sites.some(isSure)) return t.blockStatement(exit([plain], [twin, ...rest]));
    // Whether an import reaches a step shows only at run time.
    const guarded =
      isBranch && sites.some(isLikely) && t.ifStatement(build.anyHolds(sites), exit([], [twin, ...rest])[0]!);
    if (!guarded) direct.push(...sites);
    hasClosure ||= holdsFunction(plain);
    return guarded ? t.blockStatement([guarded, plain]) : plain;
  }

  const body: t.Statement[] = [];
  let mayHaveReturned = false;
  for (const [index, plain] of ordinary.entries()) {
    const twin = waiting[index]!;
    if (hasClosure) {
      direct.push(...sitesIn(twin));
      body.push(plain);
    } else if (mayHaveReturned && !forkOf(plain) && sitesIn(twin).some(isSure)) {
      body.push(...exit(ordinary.slice(index), waiting.slice(index)));
      break;
    } else {
      body.push(withExits(plain, twin, waiting.slice(index + 1), false));
      mayHaveReturned ||= t.isIfStatement(plain);
      if (t.isDeclaration(plain)) variables.push(...Object.keys(t.getOuterBindingIdentifiers(plain)));
    }
  }
  const isWorthIt = exits > 0 && exits <= MOST_EXITS && !direct.some(isSure);
  return isWorthIt ? {body, direct} : undefined;
}

function holdsFunction(root: t.Node): boolean {
  return contains(root, (node) => t.isFunction(node) || t.isClass(node));
}

/** An `if`, or `?:`, `&&` or `||` as the whole of a statement. */
function forkOf(statement: t.Statement, temp = 'value'): Fork | undefined {
  if (t.isIfStatement(statement)) return {test: statement.test, yes: statement.consequent, no: statement.alternate};
  const returns = t.isReturnStatement(statement);
  const value = returns ? statement.argument : t.isExpressionStatement(statement) ? statement.expression : undefined;
  const end = (part: t.Expression): t.Statement =>
    placed(returns ? t.returnStatement(part) : t.expressionStatement(part), part);
  if (t.isConditionalExpression(value)) return {test: value.test, yes: end(value.consequent), no: end(value.alternate)};
  if (!t.isLogicalExpression(value) || value.operator === '??') return undefined;
  const left = returns ? store(temp, value.left) : value.left;
  const test = value.operator === '&&' ? left : t.unaryExpression('!', left);
  return {test, yes: end(value.right), no: returns ? end(t.identifier(temp)) : undefined};
}
