#include "io/binary.h"

#include <math.h>

size_t tp_scalar_size(tp_scalar type) {
    static const size_t SIZES[] = {1, 2, 4, 8, 1, 2, 4, 8, 4, 8, 4};
    return SIZES[type];
}

/* VAX F: two little-endian words, the high one first; the fraction is 0.1f, in excess 128. */
static double vax_float(uint32_t bits) {
    bits = bits << 16 | bits >> 16;
    const int exponent = (int)(bits >> 23 & 0xff);
    const double size = ldexp(0x800000 | (bits & 0x7fffff), exponent - 152);
    return exponent == 0 ? 0 : bits >> 31 ? -size : size;
}

double tp_load(const unsigned char *at, tp_scalar type, bool big_endian) {
    const size_t size = tp_scalar_size(type);
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++)
        bits = bits << 8 | at[big_endian ? i : size - 1 - i];
    switch (type) {
    case TP_INT8:
        return (int8_t)bits;
    case TP_INT16:
        return (int16_t)bits;
    case TP_INT32:
        return (int32_t)bits;
    case TP_INT64:
        return (double)(int64_t)bits;
    case TP_FLOAT32:
        return (union {
                   uint32_t bits;
                   float value;
               }){(uint32_t)bits}
            .value;
    case TP_FLOAT64:
        return (union {
                   uint64_t bits;
                   double value;
               }){bits}
            .value;
    case TP_VAX_FLOAT:
        return vax_float((uint32_t)bits);
    default:
        return (double)bits;
    }
}
