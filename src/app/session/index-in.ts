// Finds numbers in long lists that do not change.

/** A few searches are quicker than a table of hundreds of thousands, and many are not. */
const FEW_SEARCHES = 100;
const searched = new WeakMap<Int32Array, number | Int32Array>();

const slotOf = (item: number, slots: Int32Array): number =>
  Math.imul(item, 0x9e3779b1) >>> (Math.clz32(slots.length) + 1);

/** A hash table of indices plus 1. A Map of a million takes twenty times as long to fill. */
function tableOf(list: Int32Array): Int32Array {
  const slots = new Int32Array(2 ** (33 - Math.clz32(list.length)));
  for (let at = 0; at < list.length; at++) {
    let slot = slotOf(list[at], slots);
    while (slots[slot] && list[slots[slot] - 1] !== list[at]) slot = (slot + 1) & (slots.length - 1);
    slots[slot] ||= at + 1;
  }
  return slots;
}

/** What `list.indexOf(item)` gives. */
export function indexIn(list: Int32Array, item: number): number {
  const slots = searched.get(list) ?? 0;
  if (typeof slots === 'number') {
    searched.set(list, slots < FEW_SEARCHES ? slots + 1 : tableOf(list));
    return list.indexOf(item);
  }
  let slot = slotOf(item, slots);
  while (slots[slot] && list[slots[slot] - 1] !== item) slot = (slot + 1) & (slots.length - 1);
  return slots[slot] - 1;
}
