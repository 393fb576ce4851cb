"""Takes pairs of TIFFs as JSON, and prints for each what tifffile and GDAL see differently in the second."""
import hashlib
import json
import logging
import sys

import numpy as np
import tifffile
from osgeo import gdal

gdal.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")
logging.disable()

# How the samples are stored, and tags whose values are offsets.
STORAGE = {254, 258, 259, 266, 273, 277, 278, 279, 284, 317, 324, 325, 330, 339, 347, 32998, 50674}
VOLUME_TILES = {322, 323}
JPEG = {262, 529, 530, 531, 532}


def digest(array):
    native = np.ascontiguousarray(array, array.dtype.newbyteorder("="))
    return f"{native.dtype} {native.shape} {hashlib.sha256(native.tobytes()).hexdigest()[:16]}"


def plain(value):
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return digest(value) if isinstance(value, np.ndarray) else repr(value)


def directories(pages, path=""):
    for index, page in enumerate(pages):
        page = page.aspage()
        yield f"{path}{index}", page
        yield from directories(page.pages or [], f"{path}{index}.")


def see_with_tifffile(path):
    with tifffile.TiffFile(path) as file:
        for name, page in directories(file.pages):
            yield f"page {name}", (page.shape, page.axes, str(page.dtype), int(page.subfiletype))
            unseen = STORAGE | (JPEG if page.compression == 7 else set()) | (VOLUME_TILES if page.imagedepth > 1 else set())
            for code in {tag.code for tag in page.tags} - unseen:
                yield f"page {name} tag {code}", [plain(tag.value) for tag in page.tags.getall(code)]
        yield "MetaMorph", plain(file.stk_metadata)
    with tifffile.TiffFile(path) as file:
        yield "series", [(series.kind, series.axes, [level.shape for level in series.levels]) for series in file.series]
        for index, level in enumerate(level for series in file.series for level in series.levels):
            # Most compressions need a further package. GDAL sees those samples.
            page = level.keyframe
            if page.compression in (1, 8, 32946) and page.predictor != 3 and page.bitspersample in (1, 8, 16, 32, 64):
                yield f"array {index}", digest(level.asarray())


def see_with_gdal(path):
    whole = gdal.Open(path)
    for index, raster in enumerate([gdal.Open(name) for name, _ in whole.GetSubDatasets()] or [whole]):
        yield f"raster {index}", (raster.GetGeoTransform(), raster.GetProjection(), raster.GetMetadata())
        for number in range(1, raster.RasterCount + 1):
            band = raster.GetRasterBand(number)
            levels = [band, *(band.GetOverview(level) for level in range(band.GetOverviewCount()))]
            facts = (repr(band.GetNoDataValue()), band.GetColorInterpretation(), band.GetMaskFlags())
            arrays = [digest(part.ReadAsArray()) for level in levels for part in (level, level.GetMaskBand())]
            yield f"raster {index} band {number}", (facts, arrays)


def differences(source, copy):
    with tifffile.TiffFile(source) as file:
        # GDAL takes no notice of ImageDepth.
        readers = [see_with_tifffile] + ([] if file.pages[0].imagedepth > 1 else [see_with_gdal])
    for see in readers:
        try:
            before, after = dict(see(source)), dict(see(copy))
        except Exception as error:
            yield f"{see.__name__} fails: {error!r}"
            continue
        yield from (f"{key}: {value} became {after.get(key)}" for key, value in before.items() if value != after.get(key))


json.dump([f"{source}: {line}" for source, copy in json.load(sys.stdin) for line in differences(source, copy)], sys.stdout)
