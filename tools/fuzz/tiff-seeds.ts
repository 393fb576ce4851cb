import { readdirSync, readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { cameraTiff, makerNote, metaMorphTiff, pyramidTiff, ramp, simpleTiff } from '../fixtures/tiff.js';

const COMPRESSED = new URL('../../fixtures/tiff/', import.meta.url);

/** TIFFs of the kinds that iwt does not write from a plain image. */
export function foreignTiffs(): Uint8Array[] {
  const tiles = { StripOffsets: undefined, StripByteCounts: undefined, TileWidth: 2, TileLength: 2 };
  const floats = deflateSync(Buffer.from(ramp(32)));
  return [
    ...readdirSync(COMPRESSED).map((name) => readFileSync(new URL(name, COMPRESSED))),
    pyramidTiff(),
    metaMorphTiff(3),
    cameraTiff((offset) => makerNote(offset, 'OLYMP\0\x01\0')),
    simpleTiff({ ImageDescription: 'ImageJ=1.53\nimages=3\nslices=3\n' }, ramp(24)),
    simpleTiff({ ImageDescription: '{"shape": [2, 2, 4], "truncated": true}' }, ramp(16)),
    simpleTiff({ ImageDescription: '<OME><Pixels SizeZ="2"/></OME>' }, ramp(16)),
    simpleTiff(
      { ...tiles, ImageDepth: 2, TileDepth: 2, TileOffsets: [8, 16], TileByteCounts: [8, 8] },
      ramp(16),
    ),
    simpleTiff({ ...tiles, TileOffsets: [8, 0], TileByteCounts: [4, 0], GDALNoData: '7' }, ramp(4)),
    simpleTiff({ BitsPerSample: 32, SampleFormat: 3, Compression: 8, Predictor: 3 }, floats, floats.length),
    simpleTiff({ BitsPerSample: 20, SampleFormat: 2, Compression: 32773 }, [237, 9]),
    simpleTiff(
      {
        SamplesPerPixel: 3,
        PlanarConfiguration: 2,
        ExtraSamples: [1, 0],
        StripOffsets: [8, 16, 24],
        StripByteCounts: [8, 8, 8],
      },
      ramp(24),
    ),
  ];
}
