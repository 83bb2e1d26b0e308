// Which item or entry of the file each one of the new value continues, and so takes its text and comments from.
import type {Data} from './text';

export interface Placed {
  /** None for an entry that has no key of its own, as a YAML merge. */
  key: string | undefined;
  /** Its index in the file, unless it is new. */
  old?: number;
}

const likeness = (value: Data): string =>
  JSON.stringify(value, (_, each) => (typeof each === 'bigint' ? Number(each) : each));

/** For each new item, the index of an equal old one, or else of the one whose place it takes. */
export function pairItems(olds: Data[], news: Data[]): Array<number | undefined> {
  const [before, after] = [olds.map(likeness), news.map(likeness)];
  const pairs = Array.from<number | undefined>({length: after.length});
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  for (; head < most && before[head] === after[head]; head++) pairs[head] = head;
  for (; head + tail < most && before.at(-1 - tail) === after.at(-1 - tail); tail++)
    pairs[after.length - 1 - tail] = before.length - 1 - tail;
  const unpaired = new Map<string, number[]>();
  for (let old = before.length - tail - 1; old >= head; old--) {
    if (!unpaired.get(before[old]!)?.push(old)) unpaired.set(before[old]!, [old]);
  }
  for (let index = head; index < after.length - tail; index++) pairs[index] = unpaired.get(after[index]!)?.pop();
  const left = new Set([...unpaired.values()].flat());
  let next = 0;
  return pairs.map((pair) => {
    const old = pair ?? (left.delete(next) ? next : undefined);
    if (old !== undefined) next = old + 1;
    return old;
  });
}

/**
 * The entries to write, in the order of `wanted`. But an object does not keep every order, as of keys that are numbers:
 * so the order of the file stands as long as the script has left its keys in the order in which it got them.
 */
export function placeKeys(inFile: Array<string | undefined>, asRead: string[], wanted: string[]): Placed[] {
  const [read, kept] = [new Set(asRead), new Set<string | undefined>([undefined, ...wanted])];
  const olds = inFile.map((key, old) => ({key, old})).filter(({key}) => kept.has(key));
  const byKey = new Map<string | undefined, Placed[]>();
  for (const entry of olds) if (!byKey.get(entry.key)?.push(entry)) byKey.set(entry.key, [entry]);
  const common = wanted.filter((key) => read.has(key));
  if (asRead.filter((key) => kept.has(key)).some((key, index) => key !== common[index]))
    return [...(byKey.get(undefined) ?? []), ...wanted.flatMap((key) => byKey.get(key) ?? {key})];
  const addedBefore = new Map<Placed, Placed[]>();
  const added: Placed[] = [];
  for (const key of wanted) {
    if (byKey.has(key)) addedBefore.set(byKey.get(key)![0]!, added.splice(0));
    else added.push({key});
  }
  return [...olds.flatMap((entry) => [...(addedBefore.get(entry) ?? []), entry]), ...added];
}
