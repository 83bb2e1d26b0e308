// What each function is made of. Compiled code says so as it makes one, and the keys of tasks and stages read it.

/** Compiled code holds these, so their shape must stay. */
export interface Closure {
  /** Differs when the code does. */
  code: string;
  /** How to read each outer variable, then its name and the keys that follow. An import has an empty name. */
  names: Array<[read: () => unknown, ...path: string[]]>;
  usesThis?: boolean;
  /** How to read each private field of a class. */
  privates?: Array<(instance: object) => unknown>;
  /** Its properties say nothing more. */
  isWhole?: boolean;
  /** What it uses that `names` cannot cover. */
  unknown?: string;
}

/** What its constructor returns is the `this` of a subclass, which adds its fields to that. */
class Adopted {
  constructor(value: object) {
    return value;
  }
}

/** A private field on the function itself. A WeakMap is a hundred times slower where a loop makes functions. */
class Described extends Adopted {
  #closure: () => Closure;

  private constructor(value: object, closure: () => Closure) {
    super(value);
    this.#closure = closure;
  }

  static get(value: object): (() => Closure) | undefined {
    return #closure in value ? value.#closure : undefined;
  }

  static set(value: object, closure: () => Closure): void {
    if (#closure in value) value.#closure = closure;
    else new Described(value, closure);
  }
}

/** The code of the script files that were compiled before any task or stage was in sight. */
export const undescribedCode: string[] = [];

export function closureOf(value: object): Closure | undefined {
  return Described.get(value)?.();
}

/** Describes a function, a method by its key, or else those functions of an object that are not described yet. */
export function describe<Value extends object>(value: Value, closure: () => Closure, key?: keyof Value): Value {
  const described = key === undefined ? value : value[key];
  if (typeof described === 'function') Described.set(described, closure);
  else if (key === undefined) describeMembers(value, closure);
  return value;
}

export function describeClass(made: {prototype: object}, closure: () => Closure): void {
  describeWhole(made, closure);
  describeMembers(made.prototype, closure);
}

/** Also for a value of the runtime's own whose properties do not show what it stands for. */
export function describeWhole(value: object, closure: () => Closure): void {
  Described.set(value, closure);
  describeMembers(value, closure);
}

function describeMembers(holder: object, closure: () => Closure): void {
  for (const key of Reflect.ownKeys(holder)) {
    const {value, get, set} = Object.getOwnPropertyDescriptor(holder, key)!;
    for (const fn of [value, get, set])
      if (typeof fn === 'function' && !Described.get(fn) && Object.isExtensible(fn)) Described.set(fn, closure);
  }
}
