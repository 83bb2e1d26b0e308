import type {NodePath} from '@babel/core';

/** Both numbers start at 1. */
export interface Position {
  line: number;
  column?: number;
}

export interface Finding extends Position {
  level: 'error' | 'warning';
  message: string;
  /** Another file may turn out to define it. */
  undefinedName?: string;
}

export interface LiteralCommand extends Position {
  /** The text between the values. */
  parts: string[];
  /** The parts are the raw text of a tagged template. */
  isTagged: boolean;
  /** How many lines of the script it goes on for. */
  extraLines: number;
}

export interface Inspection {
  findings: Finding[];
  commands: LiteralCommand[];
  imports: Array<Position & {specifier: string}>;
  /** The names that it puts on `globalThis`, for every file to use. */
  madeGlobals: string[];
}

export function positionOf(path: NodePath): Required<Position> {
  const {line, column} = path.find(({node}) => Boolean(node.loc))!.node.loc!.start;
  return {line, column: column + 1};
}
