// What the plugin hands to `parallel` and `task` for the arguments whose meaning depends on their value.

/** `items.map(fn)` */
export class Each {
  constructor(
    readonly items: unknown,
    readonly fn: unknown,
    readonly receiver?: unknown,
  ) {}
}

/** A variable, which may hold options, a list or a body. */
export class Variable {
  constructor(readonly read: () => unknown) {}
}
