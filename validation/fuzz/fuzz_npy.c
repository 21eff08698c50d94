#include "validation/fuzz/promises.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Anything else is read as text, which has its own targets. */
    if (size < 6 || memcmp(data, "\x93NUMPY", 6) != 0)
        return 0;
    try_points(data, size, 0);
    try_points(data, size, 1);
    try_sources(data, size, "sources.npy");
    try_material(data, size, "material.npy", (material_options){.unit = SPECTRUM_NM});
    return 0;
}
