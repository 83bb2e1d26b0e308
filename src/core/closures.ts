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

const closures = new WeakMap<object, () => Closure>();

/** The code of the script files that were compiled before any task or stage was in sight. */
export const undescribedCode: string[] = [];

export function closureOf(value: object): Closure | undefined {
  return closures.get(value)?.();
}

/** Describes a function, a method by its key, or else those functions of an object that are not described yet. */
export function describe<Value extends object>(value: Value, closure: () => Closure, key?: keyof Value): Value {
  const described = key === undefined ? value : value[key];
  if (typeof described === 'function') closures.set(described, closure);
  else if (key === undefined) describeMembers(value, closure);
  return value;
}

export function describeClass(made: {prototype: object}, closure: () => Closure): void {
  describeWhole(made, closure);
  describeMembers(made.prototype, closure);
}

/** Also for a value of the runtime's own whose properties do not show what it stands for. */
export function describeWhole(value: object, closure: () => Closure): void {
  closures.set(value, closure);
  describeMembers(value, closure);
}

function describeMembers(holder: object, closure: () => Closure): void {
  for (const key of Reflect.ownKeys(holder)) {
    const {value, get, set} = Object.getOwnPropertyDescriptor(holder, key)!;
    for (const fn of [value, get, set]) if (typeof fn === 'function' && !closures.has(fn)) closures.set(fn, closure);
  }
}
