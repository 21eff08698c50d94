#include "validation/fuzz/promises.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    try_points(data, size, 0);
    try_points(data, size, 1);
    try_sources(data, size, "sources.npy");
    try_material(data, size, "material.npy", (material_options){.unit = SPECTRUM_NM});
    return 0;
}
