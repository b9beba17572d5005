import asc from 'assemblyscript/asc';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';

let module: WebAssembly.Module;

beforeAll(async () => {
  const files = new Map();
  const flags = '--noAssert --runtime stub --enable threads --importMemory --initialMemory 2 --use abort=';
  const { error, stderr } = await asc.main(
    ['assembly/heap-harness.ts', '--config', 'none', '-o', 'heap.wasm', ...flags.split(' ')],
    {
      writeFile: (name, bytes) => void files.set(name, bytes),
    },
  );
  if (error) throw new Error(stderr.toString());
  module = new WebAssembly.Module(files.get('heap.wasm'));
}, 120_000);

/** Fresh kernels, and a view of their nodes as they are laid out in heap.ts. */
function openHeaps() {
  const memory = new WebAssembly.Memory({ initial: 2 });
  const fail = () => expect.fail('The heap called the host.');
  const host = { stopped: fail, outOfMemory: fail, now: fail };
  const kernels = new WebAssembly.Instance(module, { env: { memory }, host }).exports;
  kernels.openArena(1000);
  kernels.openHeaps();
  const node = (address) => {
    const [key, vertex, next, child, degree] = new Int32Array(memory.buffer, address, 5);
    return { key, vertex, next, child, degree };
  };
  /** Checks the order and the shape of a tree, and returns its keys. */
  const keysBelow = (address) => {
    const root = node(address);
    const keys = [root.key];
    let children = 0;
    for (let child = root.child; child; child = node(child).next, children++) {
      expect(node(child).key).toBeGreaterThanOrEqual(root.key);
      keys.push(...keysBelow(child));
    }
    expect([children, keys.length]).toEqual([root.degree, 2 ** root.degree]);
    return keys;
  };
  const roots = (heap) => {
    const ring = [];
    for (let root = heap; root && (root !== heap || !ring.length); root = node(root).next) ring.push(root);
    return ring;
  };
  return { ...kernels, memory, node, roots, keysOf: (heap) => roots(heap).flatMap(keysBelow) };
}

const ascending = (a, b) => a - b;

test('pushes, pops and melds keep every key, with the least first', () => {
  const index = fc.nat(2);
  const key = fc.oneof(fc.integer({ min: -3, max: 3 }), fc.integer());
  const operation = fc.tuple(fc.constantFrom('push', 'push', 'push', 'pop', 'meld'), index, key);
  const property = fc.property(fc.array(operation, { maxLength: 150, size: 'max' }), (operations) => {
    const { push, pop, meld, node, keysOf } = openHeaps();
    const heaps = [0, 0, 0];
    const models = [[], [], []];
    for (const [name, i, key] of operations) {
      if (name === 'push') {
        heaps[i] = push(heaps[i], key, ~key);
        models[i].push(key);
      } else if (name === 'meld') {
        const other = (i + 1) % 3;
        heaps[i] = meld(heaps[i], heaps[other]);
        heaps[other] = 0;
        models[i].push(...models[other].splice(0));
      } else if (heaps[i]) {
        heaps[i] = pop(heaps[i]);
        models[i].shift();
      }
      models[i].sort(ascending);
      if (models[i].length) expect(node(heaps[i])).toMatchObject({ key: models[i][0], vertex: ~models[i][0] });
    }
    expect(heaps.map((heap) => keysOf(heap).sort(ascending))).toEqual(models);
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

test('melding only splices the rings, and the next pop leaves one root of each degree', () => {
  const { push, pop, meld, node, roots } = openHeaps();
  let [odd, even] = [0, 0];
  for (let key = 0; key < 500; key++) [odd, even] = [push(odd, 2 * key + 1, 0), push(even, 2 * key, 0)];
  const both = meld(odd, even);
  expect(roots(both)).toHaveLength(1000);
  // 999 is 1111100111 in binary.
  const degrees = roots(pop(both)).map((root) => node(root).degree);
  expect(degrees.sort(ascending)).toEqual([0, 1, 2, 5, 6, 7, 8, 9]);
});

test('popped nodes are used again', () => {
  const { push, pop, node, memory } = openHeaps();
  let heap = push(0, 0, 0);
  const bytes = memory.buffer.byteLength;
  for (let key = 1; key <= 300_000; key++) heap = pop(push(heap, key, 0));
  expect([node(heap).key, memory.buffer.byteLength]).toEqual([300_000, bytes]);
});
