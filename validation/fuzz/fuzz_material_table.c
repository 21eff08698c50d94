#include "validation/fuzz/promises.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    try_material(data, size, "material.csv", (material_options){0});
    try_material(data, size, "material.dat",
                 (material_options){size % 4, size % 3, INTERPOLATION_SPLINE});
    return 0;
}
