#include "validation/fuzz/promises.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    try_sources(data, size, size % 4 == 0 ? "atoms.txt" : "atoms.pqr");
    return 0;
}
