import { type Fields, gatherFields, isRecord } from '../base/values.js';

/** A file as multer or formidable (behind koa-body) describes it: in memory, or on disk. */
interface Upload {
  fieldname?: string;
  originalname?: string;
  originalFilename?: string | null;
  mimetype?: string | null;
  buffer?: Uint8Array<ArrayBuffer>;
  path?: string;
  filepath?: string;
}

/**
 * The files that an upload middleware has left on a request, as web Files by field name. A file on
 * disk is not read: `openAsBlob` is that of node:fs.
 */
export function uploadsOf(
  request: object,
  openAsBlob: (path: string) => Promise<unknown>,
): Promise<Fields<File>> | undefined {
  const { file, files } = request as { file?: Upload; files?: Upload[] | Fields<Upload> };
  const groups = isRecord(files) ? Object.entries(files) : [['', files ?? []] as const];
  const uploads = [...groups, ['', file ?? []] as const].flatMap(([key, group]) =>
    [group].flat().map((upload: Upload) => ({ name: upload.fieldname ?? key, upload })),
  );
  if (uploads.length === 0) return undefined;
  const entries = uploads.map(async ({ name, upload }): Promise<[string, File]> => {
    const path = upload.filepath ?? upload.path;
    const content = upload.buffer ?? (path ? ((await openAsBlob(path)) as Blob) : undefined);
    if (!content)
      throw new TypeError(
        `The upload "${name}" is neither in memory nor on disk, so it cannot be validated`,
      );
    const filename = upload.originalname ?? upload.originalFilename ?? '';
    return [name, new File([content], filename, { type: upload.mimetype ?? '' })];
  });
  return Promise.all(entries).then(gatherFields);
}
