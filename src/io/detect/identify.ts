import { InputError } from '../../field/errors.ts';
import { sampleBytes } from '../../field/samples.ts';
import { countOf } from '../arrays/crop.ts';
import { guarded, inBatches } from '../reader.ts';
import { HDF5_SIGNATURE } from '../readers/hdf5/signature.ts';
import { decompressed, withClaimedSize } from '../sources/compressed.ts';
import { baseName } from '../sources/paths.ts';
import { bytesSource, readAll, unshared } from '../sources/source.ts';
import { foldStores } from '../sources/store.ts';
import { isZip, openZip } from '../sources/zip.ts';
import { ascii } from '../text.ts';
import type { ReadOptions, Source } from '../types.ts';
import { whyForeign } from './foreign.ts';
import { type Format, formatNamed, HDF5, HEAD_BYTES, type Head, identify, makeHead, RAW, ZARR } from './formats.ts';
import { describedByName } from './names.ts';

/** A file that was given or found in an archive, and what it turned out to be. */
export interface IdentifiedFile {
  /** As it is stored: a header that names it says itself whether it is compressed. */
  stored: Source;
  /** Without gzip or bzip2, and with UTF-16 turned into UTF-8. */
  source: Source;
  format?: Format;
  /** Kept only where the format is unknown, to say why. */
  head?: Head;
  /** Why it could not even be looked at. */
  error?: InputError;
}

/** What operating systems and PACS leave beside the data. */
const isLitter = ({ name }: Source): boolean =>
  name.includes('__MACOSX/') || /^(\._.*|\.DS_Store|Thumbs\.db|desktop\.ini|DICOMDIR)$/i.test(baseName(name));

async function headOf(source: Source): Promise<Head> {
  const bytes = await source.read(0, HEAD_BYTES);
  return makeHead(bytes, bytes.length < HEAD_BYTES ? bytes.length : (source.claimedSize ?? source.size));
}

/** A file of just the size that its name or the options describe is raw, whatever its first samples spell. */
function isDescribedRaw({ name, size }: Source, options: ReadOptions): boolean {
  const named = describedByName(name);
  const [dims, type] = [options.dims ?? named.dims, options.type ?? named.type];
  return !!dims && !!type && (options.offset ?? 0) + countOf(dims) * sampleBytes(type) === size;
}

function utf16Of({ text }: Head): TextDecoder | undefined {
  if (/^(\xff\xfe)?([\t-~]\0){4}/.test(text)) return new TextDecoder('utf-16le');
  return /^(\xfe\xff)?(\0[\t-~]){4}/.test(text) ? new TextDecoder('utf-16be') : undefined;
}

/** The block before HDF5's signature may have any power of two as its size. */
async function hasLateSignature(source: Source): Promise<boolean> {
  for (let at = HEAD_BYTES; at < Math.min(source.size, 2 ** 26); at *= 2)
    if (ascii(await source.read(at, at + 8)) === HDF5_SIGNATURE) return true;
  return false;
}

export async function inspect(stored: Source, options: ReadOptions): Promise<IdentifiedFile> {
  if (isDescribedRaw(stored, options)) return { stored, source: stored, format: RAW };
  const storedHead = await headOf(stored);
  const source = await decompressed(stored, storedHead.bytes);
  const head = source === stored ? storedHead : await headOf(source);
  const utf16 = utf16Of(head);
  if (utf16) {
    const toUtf8 = (bytes: Uint8Array): Uint8Array => new TextEncoder().encode(utf16.decode(unshared(bytes)));
    const format = identify(source.name, makeHead(toUtf8(head.bytes), head.size));
    if (format && format !== RAW)
      return { stored, source: bytesSource(source.name, toUtf8(await readAll(source))), format };
  }
  const format = head.bytes.length === 0 ? undefined : identify(source.name, head);
  if (format?.signed?.(head)) return { stored, source, format };
  if (formatNamed(source.name) === HDF5 && (await hasLateSignature(source))) return { stored, source, format: HDF5 };
  const { dims, type } = describedByName(source.name);
  const saidRaw = options.dims || options.type || (!format && dims && type);
  // A foreign signature outranks likeness, and likeness a foreign name.
  const error = saidRaw ? undefined : whyForeign(source.name, head, !format?.resembles?.(head));
  if (error) return { stored, source, error };
  return format === RAW || (saidRaw && head.bytes.length > 0 && !format?.resembles?.(head))
    ? { stored, source: await withClaimedSize(source), format: RAW }
    : { stored, source, format, head: format ? undefined : head };
}

/** Looks at every file, and into archives. A file that cannot be looked at spoils nothing unless it is needed. */
export async function gatherInputs(
  sources: Source[],
  options: ReadOptions,
  withinArchive = false,
): Promise<IdentifiedFile[]> {
  async function open(stored: Source): Promise<IdentifiedFile[]> {
    if (stored.store) return [{ stored, source: stored, format: ZARR }];
    try {
      return await guarded(stored.name, options.signal, async () => {
        const isArchive = !withinArchive && isZip(await stored.read(0, 4)) && !isDescribedRaw(stored, options);
        return isArchive
          ? gatherInputs(await openZip(stored, options), options, true)
          : [await inspect(stored, options)];
      });
    } catch (error) {
      if (error instanceof InputError) return [{ stored, source: stored, error }];
      throw error;
    }
  }
  const files = sources.length > 1 ? sources.filter((source) => !isLitter(source)) : sources;
  return (await inBatches(foldStores(files), open)).flat();
}
