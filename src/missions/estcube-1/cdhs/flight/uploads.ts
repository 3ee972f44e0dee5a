import {
  bool,
  bytes,
  isSequence,
  NO_BYTES,
  type Outcome,
  record,
  type Refusal,
  type Sequence,
  text,
  u8,
  u16,
  type ValueOf,
} from '../../../../core/index.js';
import {
  type Destination,
  type FileManifest,
  PageReceiver,
  type StoredTransfer,
  StoredValue,
} from '../../../../flight/index.js';
import {
  isSameManifest,
  manifestFields,
  missingPages,
  pageCountOf,
} from '../../../../protocol/index.js';
import { checksumOf, type Readable } from '../../flight/downloads.js';
import { MAP_WINDOW_BYTES, uploadCommands } from '../commands/files.js';
import type { Cdhs } from './cdhs.js';
import { SYSTEM_FILES } from './files.js';
import { isRaw, rawStretchOf } from './memories.js';

/** The map is written whole with each page. At the usual page size this is 1.5 MiB. */
const MOST_PAGES = 8192;

/** `lacking` has a bit for each page, top bit first, which is 1 until it has come. */
const layout = record({ path: text(u8), ...manifestFields, isComplete: bool, lacking: bytes(u16) });
type Upload = ValueOf<typeof layout>;

const NONE: Upload = {
  ...{ path: '/', sizeBytes: 0, pageBytes: 0, checksum: 0 },
  ...{ isComplete: false, lacking: NO_BYTES },
};

/** Pages go straight into raw memory, or an image file that is emptied first. Their map is kept in FRAM. */
class ImageDestination implements Destination<FileManifest> {
  upload = NONE;
  private readonly stored: StoredValue<Upload>;

  constructor(private readonly cdhs: Cdhs) {
    this.stored = new StoredValue(cdhs.files.system, { path: '/upload', version: 1, layout });
  }

  recall(): StoredTransfer<FileManifest> | undefined {
    const stored = this.stored.load();
    const file = typeof stored === 'string' ? stored : this.targetOf(stored);
    this.upload = NONE;
    if (typeof stored === 'string' || typeof file === 'string') return undefined;
    const { lacking: bitmap, isComplete, ...manifest } = stored;
    // A finished upload counts only while its file is still as it was sent.
    if (isComplete && checksumOf(file) !== manifest.checksum) return undefined;
    this.upload = stored;
    const pages = missingPages({ firstPage: 0, bitmap }, pageCountOf(manifest));
    return { manifest, isComplete, pages };
  }

  *open(manifest: FileManifest): Sequence<Outcome> {
    const pageCount = pageCountOf(manifest);
    if (pageCount > MOST_PAGES) return 'full';
    const lacking = new Uint8Array(Math.ceil(pageCount / 8)).fill(0xff);
    const refusal = isRaw(manifest.path)
      ? yield* this.writeRaw(manifest, 0, NO_BYTES)
      : yield* this.renewFile(manifest);
    return refusal ?? (yield* this.keep({ ...manifest, isComplete: false, lacking }));
  }

  /** The page goes first, so that the map never claims one that is not there. */
  *write(manifest: FileManifest, page: number, data: Uint8Array): Sequence<Outcome> {
    const { upload } = this;
    const { files } = this.cdhs;
    const [place, offset] = [files.placeOf(manifest.path), page * manifest.pageBytes];
    const refusal =
      typeof place === 'string'
        ? yield* this.writeRaw(manifest, offset, data)
        : yield* files.write(place, offset, data);
    const byte = (upload.lacking[page >> 3] ?? 0) & ~(0x80 >> (page % 8));
    return (
      refusal ?? (yield* this.keep({ ...upload, lacking: upload.lacking.with(page >> 3, byte) }))
    );
  }

  read(manifest: FileManifest): Uint8Array | Refusal {
    const target = this.targetOf(manifest);
    return typeof target === 'string' ? target : target.read(0, target.sizeBytes);
  }

  commit(): Sequence<Outcome> {
    return this.keep({ ...this.upload, isComplete: true });
  }

  discard(): Sequence<Outcome> {
    return this.keep(NONE);
  }

  private targetOf({ path, sizeBytes }: FileManifest): Readable | Refusal {
    return isRaw(path) ? rawStretchOf(this.cdhs, path, sizeBytes) : this.cdhs.files.open(path);
  }

  private *writeRaw(
    { path, sizeBytes }: FileManifest,
    offset: number,
    data: Uint8Array,
  ): Sequence<Outcome> {
    const isAllowed = this.cdhs.node.parameters.isDebugEnabled.get();
    const stretch = isAllowed ? rawStretchOf(this.cdhs, path, sizeBytes) : 'protected';
    const work = typeof stretch === 'string' ? stretch : stretch.write(offset, data);
    return isSequence(work) ? yield* work : work;
  }

  /** All is checked first, so that an upload which is refused costs no file. */
  private *renewFile({ path, sizeBytes }: FileManifest): Sequence<Outcome> {
    const place = SYSTEM_FILES.has(path) ? 'protected' : this.cdhs.files.placeOf(path);
    if (typeof place === 'string') return place;
    const { volume, number } = place;
    const former = volume.find(number, 'image');
    if (typeof former === 'string' && former !== 'unknown-id') return former;
    const heldBytes = typeof former === 'string' ? 0 : former.capacityBytes;
    if (sizeBytes > heldBytes + volume.freeBytes) return 'full';
    return (
      (yield* this.discard()) ??
      (heldBytes > 0 ? yield* volume.remove(number) : undefined) ??
      (yield* volume.create(number, 'image', Math.max(1, sizeBytes, heldBytes)))
    );
  }

  private *keep(upload: Upload): Sequence<Outcome> {
    const refusal = yield* this.stored.save(upload);
    if (!refusal) this.upload = upload;
    return refusal;
  }
}

export function serveUploads(cdhs: Cdhs): void {
  const destination = new ImageDestination(cdhs);
  const receiver = new PageReceiver(
    destination,
    undefined,
    (left, right) => left.path === right.path && isSameManifest(left, right),
  );
  cdhs.serve(uploadCommands, {
    beginUpload: (manifest) => receiver.begin(manifest),
    uploadPage: ({ page, data }) => receiver.put(page, data),
    finishUpload: () => receiver.finish(),
    abortUpload: () => receiver.abort(),
    *reportUploadMap(_, request) {
      // Other commands may have changed the file, and the memories may have been off.
      receiver.forget();
      const report = yield* receiver.report(MAP_WINDOW_BYTES);
      if (report === 'busy') return report;
      request.reply({ ...report, path: destination.upload.path });
      return undefined;
    },
  });
}
