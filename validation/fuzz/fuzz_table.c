#include "validation/fuzz/promises.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    try_points(data, size, size % 3);
    try_sources(data, size, "sources.csv");
    return 0;
}
