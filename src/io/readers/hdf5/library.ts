// The HDF5 library, as h5wasm compiles it, reading from our sources. Its WebAssembly lies within its script.
/// <reference path="./modules.d.ts" />
import type { Module } from 'h5wasm';
// h5wasm exports one instance for all files, which a damaged one would leave broken and a large one large.
import instantiate from '../../../../node_modules/h5wasm/dist/esm/hdf5_util.js';
import { InputError } from '../../../field/errors.ts';
import { damaged, truncated, unsupported } from '../../reader.ts';
import { baseName } from '../../sources/paths.ts';
import { inMemory } from '../../sources/source.ts';
import type { Source } from '../../types.ts';
import { bytesOfFile, type Hdf5Bytes, type RandomAccess } from './records.ts';

export type Calls = typeof Module;

/** The library reads its bookkeeping a few bytes at a time, and a browser takes long over each read. */
const [PAGE, PAGES] = [2 ** 16, 32];

/** Deep enough for the names of other files to lead upward. */
const FOLDER = '/a/b/c/d';

/** The library's own limit on links in a row. */
const MOST_LINKS = 16;

/** The parts of an Emscripten file that stand for its bytes. */
interface FileNode {
  usedBytes: number;
  stream_ops: { read(stream: unknown, heap: Int8Array, to: number, length: number, at: number): number };
}

export interface Hdf5File {
  name: string;
  /** Runs some calls on the file. Whatever the library complains of meanwhile is thrown as damage. */
  call<T>(step: (calls: Calls, id: bigint) => T): T;
  /** The bytes that a call writes at the address that it is given. */
  fetch(length: number, write: (calls: Calls, id: bigint, address: bigint) => void): Uint8Array;
  /** Lets the library find another file that this one names. Throws if it is not to be had. */
  need(name: string): Promise<void>;
  /** Another HDF5 file that this one names, in the same instance of the library. */
  open(name: string): Promise<Hdf5File>;
  beside(name: string): Promise<Source>;
  /** The file that holds an object, after all links, and the address of its header. */
  locate(path: string, links?: number): Promise<{ holder: Hdf5File; bytes: Hdf5Bytes; address: number }>;
}

function paged(readNow: NonNullable<Source['readNow']>): typeof readNow {
  const pages = new Map<number, Uint8Array>();
  return (start, end) => {
    const first = start - (start % PAGE);
    if (end > first + PAGE) return readNow(start, end);
    const page = pages.get(first) ?? readNow(first, first + PAGE);
    pages.delete(first);
    if (pages.set(first, page).size > PAGES) pages.delete(pages.keys().next().value as number);
    return page.subarray(start - first, end - first);
  };
}

/** A file that has an instance of the library to itself, so that nothing needs closing. */
export async function openHdf5(source: Source, beside: (name: string) => Promise<Source>): Promise<Hdf5File> {
  const ownName = baseName(source.name) || 'data';
  const complaints: string[] = [];
  const calls = (await instantiate({ print() {}, printErr: (line: string) => complaints.push(line) })) as Calls;
  const { FS } = calls;
  FS.mkdirTree(FOLDER);

  // Where an absolute path leads nowhere, the library looks for its last part beside this file.
  const pathOf = (name: string): string => `${FOLDER}/${name.replace(/^([/\\]|\w:).*[/\\]|^\//, '')}`;
  const files = new Map<unknown, RandomAccess>();

  async function need(name: string): Promise<void> {
    const path = pathOf(name);
    if (FS.analyzePath(path).exists) return;
    const given = name === ownName ? source : await beside(name);
    const whole = (given.readNow ? given : await inMemory(given)) as Required<Source>;
    const { size, readNow } = whole;
    // There may be thousands of other files.
    const read = given === source ? paged(readNow) : readNow;
    FS.mkdirTree(path.slice(0, path.lastIndexOf('/')));
    FS.writeFile(path, '');
    const node = FS.lookupPath(path, {}).node as unknown as FileNode;
    files.set(node, whole);
    node.usedBytes = size;
    node.stream_ops = {
      ...node.stream_ops,
      read(_, heap, to, length, at) {
        const bytes = at < size ? read(at, Math.min(size, at + length)) : [];
        heap.set(bytes, to);
        return bytes.length;
      },
    };
  }

  function checked<T>(step: () => T): T {
    complaints.length = 0;
    try {
      const result = step();
      if (complaints.length === 0) return result;
    } catch (error) {
      if (error instanceof InputError) throw error;
    }
    if (complaints.some((line) => line.includes('truncated file')))
      throw truncated(source.name, 'it is shorter than its HDF5 header says');
    if (complaints.some((line) => line.includes('already open for write')))
      throw new InputError(source.name, 'its writer has not closed it', 'Wait for that, or run h5clear -s on it');
    if (complaints.some((line) => /filter.*is not registered/.test(line))) {
      const what = 'a virtual dataset that interleaves or converts arrays that a plugin compressed';
      throw unsupported(source.name, what, 'Open the files of its parts, or give --array one of those');
    }
    const cause = complaints.findLast((line) => /^\s*#\d+:/.test(line))?.replace(/^.*?\(\): /, '');
    throw damaged(source.name, `the HDF5 library cannot read it${cause ? ` (${cause.slice(0, 120)})` : ''}`);
  }

  const views = new Map<string, Hdf5File>();
  /** This file, or one that it names. */
  async function open(name: string): Promise<Hdf5File> {
    await need(name);
    const view = views.get(name) ?? viewOfFile(name);
    views.set(name, view);
    return view;
  }

  function viewOfFile(name: string): Hdf5File {
    const id = checked(() => calls.open(pathOf(name), calls.H5F_ACC_RDONLY, false, -1, -1));
    const call: Hdf5File['call'] = (step) => checked(() => step(calls, id));
    const fetch: Hdf5File['fetch'] = (length, write) =>
      call(() => {
        const address = calls._malloc(length);
        if (address === 0) throw new RangeError('out of memory');
        write(calls, id, BigInt(address));
        const bytes = calls.HEAPU8.slice(address, address + length);
        calls._free(address);
        return bytes;
      });

    async function locate(path: string, links = 0): ReturnType<Hdf5File['locate']> {
      if (links > MOST_LINKS) throw damaged(source.name, 'its links lead in a circle');
      const parts = path.split('/').filter((part) => part && part !== '.');
      for (let depth = 0; depth < parts.length; depth++) {
        const [group, rest] = [parts.slice(0, depth).join('/'), parts.slice(depth + 1).join('/')];
        const link = `/${parts.slice(0, depth + 1).join('/')}`;
        const [soft, other] = call(
          () => [calls.get_symbolic_link(id, link), calls.get_external_link(id, link)] as const,
        );
        if (soft) return locate(`${soft.startsWith('/') ? '' : group}/${soft}/${rest}`, links + 1);
        if (other.filename) return (await open(other.filename)).locate(`${other.obj_path}/${rest}`, links + 1);
      }
      const reference = call(() => calls.create_object_reference(id, `/${parts.join('/')}`));
      const own = files.get(FS.lookupPath(pathOf(name), {}).node) as RandomAccess;
      const bytes = bytesOfFile({ ...own, readNow: paged(own.readNow) });
      return { holder: view, bytes, address: Array.from(reference).reduceRight((sum, byte) => 256 * sum + byte, 0) };
    }
    const view: Hdf5File = { name: source.name, call, fetch, need, open, beside, locate };
    return view;
  }
  return open(ownName);
}
