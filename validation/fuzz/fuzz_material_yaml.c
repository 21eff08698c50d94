#include "validation/fuzz/promises.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    try_material(data, size, "material.yml", (material_options){.interpolation = size % 2});
    return 0;
}
