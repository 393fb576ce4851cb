"""Writes the TIFFs that tifffile and GDAL make in their many ways, into the folder named on standard input."""
import struct
import sys
from pathlib import Path

import numpy as np
import tifffile
from osgeo import gdal, gdal_array, osr

gdal.UseExceptions()
folder = Path(sys.stdin.read())
random = np.random.default_rng(1)


def noise(shape, dtype="u2"):
    """Any bit pattern, so floats have NaNs with payloads."""
    dtype = np.dtype(dtype)
    return np.frombuffer(random.bytes(int(np.prod(shape)) * dtype.itemsize), dtype).reshape(shape).copy()


def write(name, data, **options):
    options.setdefault("photometric", "minisblack")
    tifffile.imwrite(folder / f"{name}.tif", data, **options)


def writer(name, **options):
    return tifffile.TiffWriter(folder / f"{name}.tif", **options)


for dtype in "u1 i1 u2 i2 u4 i4 f2 f4 f8".split():
    write(f"{dtype}-stack", noise((3, 19, 21), dtype), rowsperstrip=4)
    write(f"{dtype}-planes-big-endian", noise((3, 19, 21), dtype), planarconfig="separate", tile=(16, 16), byteorder=">")
write("bilevel-pages", noise((2, 9, 13), "u1") > 99, photometric="miniswhite")
write("white-is-zero-floats", noise((9, 13), "f4"), photometric="miniswhite")
write("bigtiff", noise((2, 9, 13, 3)), photometric="rgb", bigtiff=True, compression="zlib", predictor=True)
write("lzma", noise((2, 9, 13)), compression="lzma")
write("200-bands", noise((5, 7, 200)), planarconfig="contig")
write("premultiplied", noise((9, 13, 4), "u1"), photometric="rgb", extrasamples=["assocalpha"])
write("alpha-last", noise((9, 13, 5), "u1"), photometric="rgb", extrasamples=["unspecified", "unassalpha"])
write("lab", noise((9, 13, 3), "u1"), photometric="cielab")
write("ycbcr", noise((9, 13, 3), "u1"), photometric="ycbcr", subsampling=(1, 1))
write("two-descriptions", noise((2, 9, 13)), description="a note", metadata={"axes": "TYX"})
write("volume", noise((5, 19, 21)), volumetric=True, rowsperstrip=4, compression="zlib")
write("volume-in-tiles", noise((5, 19, 21, 3), "u1"), volumetric=True, tile=(2, 16, 16), photometric="rgb")
write("volumes-in-planes", noise((2, 3, 4, 9, 13)), volumetric=True, planarconfig="separate", photometric="rgb")
write("truncated", noise((4, 9, 13), "u1"), truncate=True)
write("truncated-planes", noise((4, 3, 9, 13)), truncate=True, planarconfig="separate", photometric="rgb")
write("truncated-black", np.zeros((4, 9, 13), "u2"), truncate=True)
hyperstack = {"axes": "TZCYX", "spacing": 0.5, "unit": "um", "Labels": list("abcdefghijkl")}
write("imagej", noise((2, 3, 2, 9, 13)), imagej=True, metadata=hyperstack, resolution=(4, 4))
write("imagej-truncated", noise((2, 3, 2, 9, 13), "f4"), imagej=True, metadata=hyperstack, truncate=True, byteorder=">")
write("grey-with-colour-map", noise((9, 13)), extratags=[(320, "H", 768, noise(768), True)])

with writer("two-truncated-series") as file:
    file.write(noise((5, 9, 13), "u1"), truncate=True, photometric="minisblack")
    file.write(noise((2, 7, 5)), truncate=True, photometric="minisblack")

with writer("pages-with-own-tags") as file:
    for page in range(3):
        tags = [(65000, "s", 0, f"page {page}", True), (285, "s", 0, f"name {page}", True)]
        file.write(noise((9 + page, 13), ["u1", "f4", "i2"][page]), metadata=None, extratags=tags, subfiletype=2)

with writer("ome-pyramid", ome=True, bigtiff=True) as file:
    options = {"tile": (16, 16), "photometric": "minisblack"}
    file.write(noise((2, 3, 40, 48)), subifds=2, metadata={"axes": "CZYX", "PhysicalSizeX": 0.3}, **options)
    file.write(noise((2, 3, 20, 24)), subfiletype=1, **options)
    file.write(noise((2, 3, 10, 12)), subfiletype=1, **options)
    file.write(noise((9, 13, 3), "u1"), photometric="rgb", metadata={"Name": "thumbnail"})


def metamorph(name, planes):
    """As MetaMorph lays a stack out: the planes, the directory, and then the values of its UIC tags."""
    data = b"II*\0" + struct.pack("<I", 8 + planes * 48) + noise((planes, 4, 6)).tobytes()
    start = len(data) + 2 + 11 * 12 + 4
    uic2 = b"".join(struct.pack("<6I", 1, 2, 2460000, plane, 2460000, plane) for plane in range(planes))
    uic3 = struct.pack("<2I", 488, 1) * planes
    uic4 = struct.pack(f"<H{4 * planes}IH", 28, *range(1, 4 * planes + 1), 0)
    values = struct.pack("<2I", 13, 100) + struct.pack("<I6s", 6, b"cells\0")
    at2, at3, at4, at_values, at1 = np.cumsum([start, len(uic2), len(uic3), len(uic4), len(values)])
    uic1 = struct.pack("<8I", 1, 77, 7, at_values + 8, 4, at_values, 28, at4 + 2)
    entries = [(256, 4, 1, 6), (257, 4, 1, 4), (258, 3, 1, 16), (262, 3, 1, 1), (273, 4, 1, 8), (278, 4, 1, 4)]
    entries += [(279, 4, 1, 48), (33628, 4, 4, at1), (33629, 5, planes, at2), (33630, 5, planes, at3), (33631, 4, planes, at4)]
    table = struct.pack("<H", len(entries)) + b"".join(struct.pack("<2H2I", *entry) for entry in entries) + bytes(4)
    (folder / f"{name}.tif").write_bytes(data + table + uic2 + uic3 + uic4 + values + uic1)


metamorph("metamorph-stack", 5)
metamorph("metamorph-plane", 1)


def placed(data, nodata=None):
    raster = gdal.GetDriverByName("MEM").CreateCopy("", gdal_array.OpenArray(data))
    raster.SetGeoTransform([500000, 30, 0, 4000000, 0, -30])
    system = osr.SpatialReference()
    system.ImportFromEPSG(32633)
    raster.SetSpatialRef(system)
    for band in range(raster.RasterCount if nodata is not None else 0):
        raster.GetRasterBand(band + 1).SetNoDataValue(nodata)
    return raster


def geo(name, raster, options="", driver="GTiff"):
    return gdal.GetDriverByName(driver).CreateCopy(str(folder / f"{name}.tif"), raster, options=options.split())


TILES = "TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=16"
for dtype in "u1 i2 u4 f4 f8".split():
    data = noise((3, 37, 41), dtype)
    predictor = 3 if dtype[0] == "f" else 2
    geo(f"{dtype}-lzw", placed(data, 7), f"COMPRESS=LZW PREDICTOR={predictor} ENDIANNESS=LITTLE")
    geo(f"{dtype}-zstd", placed(data), f"COMPRESS=ZSTD PREDICTOR=2 INTERLEAVE=BAND ENDIANNESS=BIG {TILES}")
    geo(f"{dtype}-lzma", placed(data), "COMPRESS=LZMA BLOCKYSIZE=10")
    smooth = random.normal(100, 20, data.shape).astype(dtype)
    geo(f"{dtype}-lerc", placed(smooth), "COMPRESS=LERC BLOCKYSIZE=10")
    geo(f"{dtype}-lerc-zstd", placed(smooth), f"COMPRESS=LERC_ZSTD INTERLEAVE=BAND {TILES}")
for bits, dtype in [(1, "u1"), (5, "u1"), (12, "u2"), (20, "u4"), (24, "u4"), (31, "u4")]:
    data = noise((2, 37, 41), dtype) >> (8 * np.dtype(dtype).itemsize - bits)
    geo(f"{bits}-bits", placed(data), f"NBITS={bits} COMPRESS=PACKBITS {TILES}")

slope = np.add.outer(np.arange(300), np.arange(400))
for compression in "LZW ZSTD LZMA".split():
    geo(f"long-strip-{compression}", placed((slope // 7 + noise(slope.shape, "u1") // 64).astype("u2")), f"COMPRESS={compression} BLOCKYSIZE=300")
heights = random.normal(100, 20, (37, 41)).astype("f4")
heights[5:20, 3:30] = np.nan
geo("lerc-with-nan", placed(heights, float("nan")), f"COMPRESS=LERC_DEFLATE {TILES}")
geo("lossy-lerc", placed(heights), "COMPRESS=LERC MAX_Z_ERROR=0.1")
geo("half-floats", placed(heights), "NBITS=16 COMPRESS=DEFLATE PREDICTOR=3")
picture = np.stack([slope[:37, :41] * step for step in (1, 2, 3, 0)]).astype("u1")
picture[3, 10:] = 255
geo("lerc-with-alpha", placed(picture), "COMPRESS=LERC PHOTOMETRIC=RGB ALPHA=YES")
geo("webp", placed(picture[:3]), f"COMPRESS=WEBP WEBP_LOSSLESS=YES {TILES}")
geo("lossy-webp", placed(picture), "COMPRESS=WEBP PHOTOMETRIC=RGB ALPHA=YES")
geo("lossy-jpeg", placed(picture[:3]), f"COMPRESS=JPEG PHOTOMETRIC=RGB {TILES}")

for dtype, nodata in [("u1", None), ("i2", -9999), ("f4", float("nan")), ("f8", -1e300)]:
    data = np.full((2, 37, 41), nodata or 0, dtype)
    data[:, 20:30, 20:30] = 5
    geo(f"{dtype}-sparse", placed(data, nodata), f"SPARSE_OK=YES COMPRESS=DEFLATE {TILES}")

masked = placed(noise((3, 300, 280), "u1") // 128)
masked.CreateMaskBand(gdal.GMF_PER_DATASET)
masked.GetRasterBand(1).GetMaskBand().WriteArray((slope[:, :280] > 99).astype("u1") * 255)
geo("cog-with-mask", masked, "BLOCKSIZE=128 COMPRESS=DEFLATE", "COG")
