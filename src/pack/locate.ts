import { latin1 } from '../io/bytes.js';
import { attempt, type Findings, type Locator, type Stretch } from './findings.js';

/** So many bytes tell a file's kind. */
const START_BYTES = 1024;

/** Those whose mark a file has are tried in turn. That of MRC is weak: older files have none but a known mode. */
const KINDS: readonly [mark: RegExp, load: () => Promise<Locator>][] = [
  // The preamble of a DICOM file is free, and may be a TIFF's header. Old files begin with group 8 instead.
  [/^.{128}DICM|^[\b]\0.\0/s, async () => (await import('./locators/dicom.js')).locateDicom],
  [/^\x89PNG\r\n/, async () => (await import('./locators/png.js')).locatePng],
  [/^(II[*+]\0|MM\0[*+])/, async () => (await import('./locators/tiff.js')).locateTiff],
  [/^BM/, async () => (await import('./locators/bmp.js')).locateBmp],
  [/^P[4-7][\s#]/, async () => (await import('./locators/pnm.js')).locatePnm],
  [/^\x93NUMPY/, async () => (await import('./locators/npy.js')).locateNpy],
  [/^SIMPLE {2}=/, async () => (await import('./locators/fits.js')).locateFits],
  [/^.{344}n\+1\0|^.{4}n\+2\0/s, async () => (await import('./locators/nifti.js')).locateNifti],
  [/^.{12}(.\0\0\0|\0\0\0.)/s, async () => (await import('./locators/mrc.js')).locateMrc],
];

function kindsOf(start: Uint8Array): (() => Promise<Locator>)[] {
  const text = latin1(start);
  return KINDS.filter(([mark]) => mark.test(text)).map(([, load]) => load);
}

/** Adds to the findings whatever samples it can find. */
export async function locate(findings: Findings): Promise<void> {
  const { file } = findings;
  const isGzip = latin1(file.bytes.readAt(0, 3)) === '\x1f\x8b\x08';
  await attempt(async () => {
    const wanted = (start: Uint8Array): boolean => kindsOf(start).length > 0;
    const stretch = isGzip
      ? await (await import('./locators/gzip.js')).openGzip(file, findings, wanted)
      : file;
    await locateIn(stretch, findings);
  });
}

async function locateIn(stretch: Stretch, findings: Findings): Promise<void> {
  for (const load of kindsOf(stretch.bytes.readAt(0, START_BYTES))) {
    const locator = await load();
    await attempt(() => locator(stretch, findings));
    if (findings.pageCount > 0) return;
  }
}
